"""JSON files, through .NET, which keeps accented text whole where IronPython's own files may not."""

from __future__ import absolute_import, division, unicode_literals

import json
import os

from System.IO import File
from System.Text import UTF8Encoding

PACKAGE = os.path.dirname(os.path.abspath(__file__))
EXTENSION = os.path.dirname(os.path.dirname(PACKAGE))


def write_text(path, text):
    # type: (str, str) -> None
    File.WriteAllText(path, text, UTF8Encoding(False))


def write_json(path, content):
    # type: (str, dict) -> None
    # IronPython fails on accented text unless it is left as it is.
    write_text(path, json.dumps(content, ensure_ascii=False, sort_keys=True))


def read_json(path):
    # type: (str) -> dict
    """The JSON object in a file. It is empty if the file is missing or holds anything else."""
    return parse_json(File.ReadAllText(path)) if File.Exists(path) else {}


def parse_json(text):
    # type: (str) -> dict
    try:
        content = json.loads(text)
    except ValueError:
        return {}
    return content if isinstance(content, dict) else {}


def read_data(name):
    # type: (str) -> dict
    return read_json(os.path.join(PACKAGE, "data", name))
