"""System.Diagnostics.Process, with a log of what is started. Under IronPython, .NET's own class runs the engine."""

from __future__ import absolute_import, division, unicode_literals

import os
import shlex
import subprocess
import sys
import tempfile
import time

from .dotnet import IRONPYTHON, File, UTF8Encoding
from .session import session


class ProcessStartInfo(object):
    def __init__(self, name, arguments=""):
        self.FileName = name
        self.Arguments = arguments
        self.UseShellExecute = False  # as in .NET 8


class _Stream(object):
    def __init__(self):
        self.file = tempfile.TemporaryFile()  # noqa: SIM115

    def ReadToEndAsync(self):
        return self

    @property
    def Result(self):
        self.file.seek(0)
        return self.file.read().decode("utf-8")


def _command(start):
    """Split as Windows does: only double quotes hold an argument together."""
    legacy = sys.version_info[0] == 2 and not IRONPYTHON
    words = shlex.shlex(start.Arguments.encode("utf-8") if legacy else start.Arguments, posix=True)
    words.whitespace_split, words.commenters, words.quotes, words.escape = True, str(""), str('"'), str("")  # noqa: UP018
    return [start.FileName] + [word.decode("utf-8") if legacy else word for word in words]


class _CPythonProcess(object):
    """A real process, unless the engine has already answered the very same question."""

    answered = {}

    def __init__(self, start):
        command = _command(start)
        self.StandardOutput, self.StandardError = _Stream(), _Stream()
        self.results = os.path.join(command[command.index("--out") + 1], "results.json")
        self.question = (tuple(command), File.ReadAllText(command[command.index("--out") - 1]))
        self.child = None
        if self.question in self.answered:
            self.ExitCode, results = self.answered[self.question]
            File.WriteAllText(self.results, results, UTF8Encoding(False))
        else:
            self.child = subprocess.Popen(command, stdout=self.StandardOutput.file, stderr=self.StandardError.file)

    @property
    def HasExited(self):
        return self.child is None or self.child.poll() is not None

    def WaitForExit(self, milliseconds):
        deadline = time.time() + milliseconds / 1000
        while not self.HasExited:
            if time.time() > deadline:
                return False
            time.sleep(0.01)
        if self.child:
            self.ExitCode = self.child.returncode
            if File.Exists(self.results):
                self.answered[self.question] = (self.ExitCode, File.ReadAllText(self.results))
        return True

    def Kill(self):
        self.child.kill()

    def Dispose(self):
        pass


_launch = _CPythonProcess
if IRONPYTHON:
    import clr

    clr.AddReference("System.Diagnostics.Process")
    from System import Diagnostics

    ProcessStartInfo = Diagnostics.ProcessStartInfo
    _launch = Diagnostics.Process.Start


class Process(object):
    @staticmethod
    def Start(start):
        if start.UseShellExecute:
            session.forbid(not os.path.isfile(start.FileName), "opened a file that is not there")
            return session.log["opened"].append(start.FileName)
        session.log["commands"].append(_command(start))
        return Process(_launch(start))

    def __init__(self, running):
        self.running = running

    def __getattr__(self, name):
        return getattr(self.running, name)

    def Kill(self):
        self.running.Kill()
        session.log["killed"].append(self.running.WaitForExit(10000))

    def Dispose(self):
        session.forbid(not self.running.HasExited, "left the engine running")
        self.running.Dispose()
