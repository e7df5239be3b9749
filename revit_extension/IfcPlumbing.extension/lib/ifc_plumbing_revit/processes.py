"""Other programs, started through .NET."""

from __future__ import absolute_import, division, unicode_literals

import subprocess

import clr
from pyrevit import forms
from System.Text import UTF8Encoding

from ifc_plumbing_revit.words import Cancelled, Refusal, text_of

try:
    clr.AddReference("System.Diagnostics.Process")
except Exception:  # Only .NET 8 and later have the class in an assembly of its own.
    pass

from System.Diagnostics import Process, ProcessStartInfo

POLL_MS = 100


def open_file(path):
    # type: (str) -> None
    start = ProcessStartInfo(path)
    start.UseShellExecute = True
    Process.Start(start)


def wait_for(title, python, arguments):
    # type: (str, str, list[str]) -> tuple[int, str]
    """Run Python under a progress bar. Returns the exit status, and what was written to standard error."""
    start = ProcessStartInfo(python, subprocess.list2cmdline(arguments))
    start.UseShellExecute = False
    start.CreateNoWindow = True
    start.RedirectStandardOutput = start.RedirectStandardError = True
    start.StandardErrorEncoding = UTF8Encoding(False)
    try:
        process = Process.Start(start)
    except Exception as error:
        raise Refusal("engine.unstarted", path=python, message=text_of(error))
    try:
        # Both are drained while waiting, since a full pipe would stall the engine.
        process.StandardOutput.ReadToEndAsync()
        complaint = process.StandardError.ReadToEndAsync()
        with forms.ProgressBar(title=title, cancellable=True, indeterminate=True) as bar:
            while not process.WaitForExit(POLL_MS):
                bar.update_progress(0, 1)
                if bar.cancelled:
                    raise Cancelled()
        return int(process.ExitCode), complaint.Result
    finally:
        if not process.HasExited:
            process.Kill()
        process.Dispose()
