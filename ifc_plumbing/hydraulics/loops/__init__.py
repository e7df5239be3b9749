"""Rings, grids, parallel pumps and several sources."""
