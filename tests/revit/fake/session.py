# -*- coding: utf-8 -*-
"""What one run of the fake is told to do, and what it has seen."""

from __future__ import absolute_import, division, unicode_literals

import os

YEAR = int(os.environ.get("FAKE_REVIT_YEAR", "2027"))
LOGS = "dialogs output calls misuse commands opened undo killed borrowed progress"


class ApplicationException(Exception):
    def __init__(self, message):
        Exception.__init__(self, message)
        self.Message = message


class ArgumentException(ApplicationException):
    pass


class InvalidOperationException(ApplicationException):
    pass


class RegenerationFailedException(InvalidOperationException):
    pass


class OperationCanceledException(ApplicationException):
    pass


class Session(object):
    def begin(self, click):
        self.click = click
        self.answers = list(click.get("answers", []))
        self.log = {key: [] for key in LOGS.split()}
        self.log["regenerations"] = 0

    def answer(self, default):
        return self.answers.pop(0) if self.answers else default

    def fails(self, call):
        """Count a call that changes something, and say whether the click has been told to fail there."""
        self.log["calls"].append(call)
        index = len(self.log["calls"]) - 1
        return index == self.click.get("fail_at") or index >= self.click.get("fail_from", float("inf"))

    def step(self, call):
        if self.fails(call):
            failure = RegenerationFailedException if call == "Regenerate" else InvalidOperationException
            raise failure("Operación no válida")

    def forbid(self, happened, what):
        if happened:
            self.log["misuse"].append(what)
            raise InvalidOperationException(what)


session = Session()
session.begin({})


def refuse(happened, message):
    """Throw where Revit is documented to."""
    if happened:
        raise InvalidOperationException(message)
