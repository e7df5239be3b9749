"""Tests that each setting and table reaches the figure that it should, in a run of a whole model.

A test lays a few pipes, writes them as an IFC file with a project file, and runs the public API on those. Its expected
values are closed forms or published tables, and nothing private is imported.
"""
