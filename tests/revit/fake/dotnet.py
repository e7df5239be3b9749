"""The few classes of .NET that the extension uses, and IronPython's json. Under IronPython they are the real ones."""

from __future__ import absolute_import, division, unicode_literals

import io
import os
import sys

IRONPYTHON = ".NET" in sys.version or "Mono" in sys.version
String = type("")


class Int64(object):
    """Not an int: it cannot be written as JSON."""

    def __init__(self, number):
        self.number = number

    def __int__(self):
        return self.number


class Guid(object):
    def __init__(self, text):
        self.text = text

    def ToString(self):
        return self.text


class Generic(object):
    """A generic class or method, which IronPython cannot call until it is given a type."""

    def __init__(self, concrete):
        self.concrete = concrete

    def __getitem__(self, item_type):
        return self.concrete


class _TypedList(list):
    """What a method that takes an ICollection needs; IronPython does not convert a Python list."""


List = Generic(_TypedList)


class UTF8Encoding(object):
    def __init__(self, byte_order_mark):
        self.codec = "utf-8-sig" if byte_order_mark else "utf-8"


class File(object):
    Exists = staticmethod(os.path.isfile)
    Delete = staticmethod(os.remove)

    @staticmethod
    def WriteAllText(path, text, encoding):
        with io.open(path, "w", encoding=encoding.codec) as file:
            file.write(text)

    @staticmethod
    def ReadAllText(path):
        with io.open(path, encoding="utf-8-sig", errors="replace") as file:
            return file.read()


def ironpython_dumps(dumps):
    def fussy(content, **options):
        text = dumps(content, **dict(options, ensure_ascii=False))
        if options.get("ensure_ascii", True):
            text.encode("ascii")
        return text

    return fussy


if IRONPYTHON:
    from System import Guid, Int64, String  # noqa: F401
    from System.Collections.Generic import List  # noqa: F401
    from System.IO import File  # noqa: F401
    from System.Text import UTF8Encoding  # noqa: F401
