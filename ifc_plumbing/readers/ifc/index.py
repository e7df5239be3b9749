"""Where each entity of a STEP file is, and of which class, found with array operations and no parsing."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
_CHUNK = 1 << 21
_THREADS = 3
_WORDS = 8  # of 8 bytes: room for the longest class name and the blanks around it
_HEAD = re.compile(rb"#(\d{1,18})\s*+=\s*+(\w{1,64})\s*+\(")
_LONGEST_GAP = 1 << 16
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)


class Index(NamedTuple):
    """Where the entities of a STEP file lie: one row an entity, in the order of the file."""

    numbers: Ints
    opens: Ints  # offset of the bracket that opens its attributes
    stops: Ints  # offset of its semicolon
    classes: Ints  # into `names`
    names: list[str]


def index_entities(data: bytes, start: int, stop: int) -> Index:
    """The entities in `data[start:stop]`, which has no comments. At least eight bytes must follow `stop`."""
    names: dict[str, int] = {}
    rows = [np.empty((4, 0), np.int64)]
    with ThreadPoolExecutor(_THREADS) as pool:  # numpy lets them run side by side
        for found, spelled in pool.map(lambda chunk: _rows(data, *chunk), _chunks(data, start, stop)):
            found[3] = np.array([names.setdefault(name, len(names)) for name in spelled], np.int64)[found[3]]
            rows.append(found)
    numbers, opens, stops, classes = np.concatenate(rows, axis=1)
    return Index(numbers, opens, stops, classes, list(names))


def _chunks(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """The data in chunks, each ending at a semicolon that is outside a string, or else with the data."""
    while start < stop:
        until = data.find(b";", start + _CHUNK, stop) + 1 or stop
        inside = data.count(b"'", start, until) % 2
        while inside and until < stop:
            closed = data.find(b"'", until, stop) + 1 or stop
            until = data.find(b";", closed, stop) + 1 or stop
            inside = data.count(b"'", closed, until) % 2
        yield start, until
        start = until


def _marks(text: NDArray[np.uint8], start: int, stop: int) -> tuple[Ints, Ints]:
    """The semicolons and equals signs that are outside strings."""
    chunk = text[start:stop]
    quotes = np.flatnonzero(chunk == ord("'"))

    def outside(mark: str) -> Ints:
        found = np.flatnonzero(chunk == ord(mark))
        return np.compress(np.searchsorted(quotes, found) % 2 == 0, found + start)

    return outside(";"), outside("=")


def _rows(data: bytes, start: int, stop: int) -> tuple[Ints, list[str]]:
    """The four columns of the index, and the names that this chunk's classes are numbered by."""
    text = np.frombuffer(data, np.uint8)
    stops, equals = _marks(text, start, stop)
    if not len(stops):
        return np.empty((4, 0), np.int64), []
    equals = equals[equals < stops[-1]]
    brackets = np.append(np.flatnonzero(text[start : stops[-1]] == ord("(")) + start, stops[-1])
    opens = brackets[np.searchsorted(brackets, equals)]
    stops = stops[np.searchsorted(stops, equals)]
    numbers = _numbers_before(text, equals)
    firsts, lasts = equals + 1, opens.copy()  # of the class names
    # Long comments or blanks around the equals sign are rare, and are read one by one.
    for row in np.flatnonzero((opens < stops) & ((lasts - firsts >= 8 * _WORDS) | (numbers < 0))).tolist():
        equal = int(equals[row])
        head = _HEAD.fullmatch(data, data.rfind(b"#", max(equal - _LONGEST_GAP, 0), equal), opens[row] + 1)
        numbers[row], firsts[row], lasts[row] = (int(head[1]), *head.span(2)) if head else (-1, 0, 0)
    whole = (opens < stops) & (numbers >= 0)
    classes, names = _classes(data, firsts[whole], lasts[whole])
    return np.stack([numbers[whole], opens[whole], stops[whole], classes]), names


def _numbers_before(text: NDArray[np.uint8], equals: Ints) -> Ints:
    """The number between each equals sign and the # before it, or -1."""
    numbers, place = np.zeros(len(equals), np.int64), np.ones(len(equals), np.int64)
    reading = np.ones(len(equals), bool)
    for back in range(1, 19):
        character = text[np.maximum(equals - back, 0)].astype(np.int64)
        reading &= character != ord("#")
        if not reading.any():
            break
        digit = reading & (character >= ord("0")) & (character <= ord("9"))
        numbers += digit * (character - ord("0")) * place
        place[digit] *= 10
    numbers[reading] = -1
    return numbers


def _classes(data: bytes, starts: Ints, stops: Ints) -> tuple[Ints, list[str]]:
    """Numbers the class names at these offsets, by a 64-bit hash of each that is taken eight bytes at a time."""
    words = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
    hashes = np.zeros(len(starts), np.uint64)
    for offset in range(0, int((stops - starts).max(initial=0)), 8):
        word = words[np.minimum(starts + offset, stops)] & _MASKS[np.clip(stops - starts - offset, 0, 8)]
        hashes = ((hashes ^ hashes >> np.uint64(29)) + word) * np.uint64(0x9E3779B97F4A7C15)
    _, first, inverse = np.unique(hashes, return_index=True, return_inverse=True)
    return inverse, [b"".join(data[starts[row] : stops[row]].split()).upper().decode("latin-1") for row in first]
