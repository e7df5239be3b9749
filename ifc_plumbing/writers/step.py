"""The spelling of values and entities in a STEP physical file (ISO 10303-21)."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable
from functools import cache
from hashlib import blake2s

_NOT_PRINTABLE_ASCII = re.compile(r"[^ -~]+")
_IFC_DIGITS = bytes.maketrans(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$",
)


def string(text: str) -> str:
    r"""A string literal in plain ASCII.

    Some viewers reject the \X4\ escape, so a character beyond 16 bits becomes the replacement character.

    >>> print(string("Owner's ½ bath"))
    'Owner''s \X2\00BD\X0\ bath'
    """
    return "'" + _NOT_PRINTABLE_ASCII.sub(_escape, text.replace("\\", "\\\\").replace("'", "''")) + "'"


def _escape(match: re.Match[str]) -> str:
    codes = (code if code < 0xD800 or 0xDFFF < code <= 0xFFFF else 0xFFFD for code in map(ord, match[0]))
    return "\\X2\\" + "".join(f"{code:04X}" for code in codes) + "\\X0\\"


def real(value: float, digits: int = 12) -> str:
    """A real, which always has its decimal point.

    >>> real(3), real(-0.0), real(1e-5), real(1 / 3, 4)
    ('3.', '0.', '1.E-05', '0.3333')
    """
    text = f"{value + 0.0:.{digits}G}"
    if "." in text:
        return text
    return text.replace("E", ".E") if "E" in text else text + "."


def aggregate(members: Iterable[str]) -> str:
    return f"({','.join(members)})"


def global_id(seed: str) -> str:
    """A GlobalId that depends on `seed` alone.

    >>> len(global_id("riser")), global_id("riser")[0] in "0123"
    (22, True)
    """
    digest = blake2s(seed.encode(errors="replace"), digest_size=16).digest()
    return b64encode(b"\0\0" + digest)[2:].translate(_IFC_DIGITS).decode()


class Entities:
    """Numbers entities and hands their lines to `write`."""

    def __init__(self, write: Callable[[str], object], last_number: int = 0, newline: str = "\n") -> None:
        self._write = write
        self._number = last_number
        self._newline = newline
        self.share = cache(self.add)  # as `add`, but equal entities are written once

    def add(self, entity: str) -> str:
        """Write an entity, such as `IFCDIRECTION((0.,0.,1.))`, and return a reference to it."""
        self._number += 1
        reference = f"#{self._number}"
        self._write(f"{reference}={entity};{self._newline}")
        return reference

    def owner_history(self, program: str) -> str:
        """Names a program as the author. It has no date, so that the same input gives the same bytes."""
        name = string(program)
        organisation = self.add(f"IFCORGANIZATION($,{name},$,$,$)")
        person = self.add(f"IFCPERSON($,{name},$,$,$,$,$,$)")
        user = self.add(f"IFCPERSONANDORGANIZATION({person},{organisation},$)")
        application = self.add(f"IFCAPPLICATION({organisation},'1',{name},{name})")
        return self.add(f"IFCOWNERHISTORY({user},{application},$,.NOCHANGE.,$,$,$,0)")
