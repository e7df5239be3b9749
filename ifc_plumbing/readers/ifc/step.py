"""A STEP file whose entities are decoded on demand, a page of one class at a time.

ifcopenshell's parser is not used here: it drops unescaped accents, can take the process down on a damaged file,
and costs more for each entity handed to Python than the whole of this does.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, pairwise, starmap
from operator import itemgetter
from typing import TypeVar, cast

import msgspec
import numpy as np

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.ifc.index import Ints, index_entities
from ifc_plumbing.readers.ifc.records import RECORDS, Record, Unread
from ifc_plumbing.readers.ifc.schema import IfcClass, ifc_class, schema_of
from ifc_plumbing.readers.ifc.syntax import STRING, as_json, without_comments

_R = TypeVar("_R", bound=Record)
_PAGE_ROWS = 256
_KEPT_RECORDS = 40_000  # few enough to stay near the processor
_PAGE_BYTES = 1 << 16
_DATA = re.compile(rb"ENDSEC\s*;\s*DATA\s*(?:\([^;]*\))?\s*;", re.IGNORECASE)
_END = re.compile(rb"ENDSEC(?:\s|/\*.*?\*/)*+;(?:\s|/\*.*?\*/)*+END-ISO-10303-21", re.IGNORECASE | re.DOTALL)
_REFERENCE = re.compile(STRING + rb"|#(\d{1,18})")
_ROOMS = (1 << 13, 1 << 20)  # for the header, and for whatever follows the end: the usual, and the most


class Step(dict[int | None, Record | None]):
    """`step[number]` is that entity's record, or None where it is missing or malformed, which is noted."""

    def __init__(self, data: bytes, label: str) -> None:
        super().__init__()
        self.label = label
        start, self.data_end = data_section(data, label)
        self.schema = schema_of(without_comments(data[:start]), label)
        self.data = without_comments(data, start)
        self._decodings = 0
        self.missing: set[int] = set()
        self.malformed: set[int] = set()
        index = index_entities(self.data, start, self.data_end)
        if self.data[int(index.stops.max(initial=start - 1)) + 1 : self.data_end].replace(b";", b"").strip():
            raise PlumbingError(f"{label} is damaged: an entity or a text is left open. Export it again.")
        self.classes = [ifc_class(self.schema, name) for name in index.names]
        self._records = [_record_of(declared) for declared in self.classes]
        # Rows are kept by class and then by number, so that a page holds entities that are wanted together.
        by_number = np.argsort(index.numbers, kind="stable")
        self._sorted = index.numbers[by_number]
        self.last_entity = int(self._sorted.max(initial=0))
        narrow = np.min_scalar_type(len(self.classes))  # which numpy sorts by counting
        by_class = np.argsort(index.classes[by_number].astype(narrow), kind="stable")
        self._rows = np.empty_like(by_class)
        self._rows[by_class] = np.arange(len(by_class))
        order = by_number[by_class]
        self._numbers, self._opens, self._stops, self._kinds = (column[order] for column in index[:4])
        self._firsts = np.searchsorted(self._kinds, np.arange(len(self.classes) + 1)).tolist()
        self._pages = self._page_starts()
        if len(repeated := self._sorted[1:][np.diff(self._sorted) == 0]):
            raise PlumbingError(f"{label} is damaged: it defines entity #{repeated[0]} twice. Export it again.")

    def __missing__(self, number: int | None) -> Record | None:
        row = self._row(number)
        if row is None:
            self[number] = None
            if number is not None:
                self.missing.add(number)
            return None
        page = int(self._pages.searchsorted(row, "right"))
        first, last = self._pages[page - 1 : page + 1].tolist()
        # Forgetting bounds the memory. It stops where a file's order would have the same pages decoded over and over.
        self._decodings += last - first
        if len(self) > _KEPT_RECORDS and self._decodings < 2 * len(self._rows):
            self.clear()
        self.update(self._decoded(first, last))
        return self[number]

    def each(self, record: type[_R], ifc_class: str | None = None) -> Iterator[tuple[int, _R]]:
        """Every entity that is read as `record`, with its number; or only those of one class and its subclasses."""
        kinds = (kind for kind, read_as in enumerate(self._records) if read_as is record)
        wanted = (kind for kind in kinds if ifc_class is None or ifc_class in self.classes[kind].lineage)
        return chain.from_iterable(self.of_class(kind, record) for kind in wanted)

    def of_class(self, kind: int, record: type[_R]) -> Iterator[tuple[int, _R]]:
        """Every entity of exactly the class `classes[kind]`."""
        low, high = self._pages.searchsorted(self._firsts[kind : kind + 2])
        pages = pairwise(self._pages[low : high + 1].tolist()) if issubclass(self._records[kind], record) else ()
        sound = filter(itemgetter(1), chain.from_iterable(starmap(self._decoded, pages)))
        return cast("Iterator[tuple[int, _R]]", sound)

    def class_of(self, number: int | None) -> IfcClass:
        row = self._row(number)
        return IfcClass("", (), ()) if row is None else self.classes[self._kinds[row]]

    def span(self, number: int) -> tuple[int, int]:
        """The offsets of an entity's text, from its # to just after its semicolon."""
        row = self._row(number)
        if row is None:
            return 0, 0
        return self.data.rfind(b"#", 0, self._opens[row]), int(self._stops[row]) + 1

    def with_all_they_use(self, numbers: Iterable[int]) -> dict[int, tuple[int, int]]:
        """The spans of these entities and of all that they refer to."""
        found: dict[int, tuple[int, int]] = {}
        waiting = set(numbers)
        while waiting:
            spans = {number: span for number in waiting if any(span := self.span(number))}
            found.update(spans)
            text = b"".join(self.data[start:stop] for start, stop in spans.values())
            waiting = {number for number in references(text) if number not in found}
        return found

    def _row(self, number: int | None) -> int | None:
        if number is None or not 0 <= number < 1 << 62:
            return None
        at = self._sorted.searchsorted(number)
        return int(self._rows[at]) if at < len(self._sorted) and self._sorted[at] == number else None

    def _page_starts(self) -> Ints:
        filled = np.cumsum(self._stops - self._opens) // _PAGE_BYTES
        by_size = np.flatnonzero(np.diff(filled)) + 1
        return np.unique(np.concatenate([by_size, np.arange(0, len(filled), _PAGE_ROWS), self._firsts]))

    def _decoded(self, first: int, last: int) -> Iterator[tuple[int, Record | None]]:
        numbers = self._numbers[first:last].tolist()
        record = self._records[self._kinds[first]]
        if record is Unread:
            return iter(dict.fromkeys(numbers, Unread()).items())
        data, spans = self.data, zip(self._opens[first:last].tolist(), self._stops[first:last].tolist(), strict=True)
        lists = [data[start:stop] for start, stop in spans]
        found: list[Record | None] = [*_parsed(lists, record)]
        if not found:
            found = [next(iter(_parsed([text], record)), None) for text in lists]
            self.malformed.update(number for number, entity in zip(numbers, found, strict=True) if entity is None)
        return zip(numbers, found, strict=True)


def references(text: bytes | memoryview) -> Iterator[int]:
    return (int(found[2]) for found in _REFERENCE.finditer(text) if found[2])


def data_section(data: bytes, label: str) -> tuple[int, int]:
    """The offsets between which the entities stand."""
    for room in _ROOMS:
        start = _DATA.search(without_comments(data[:room]))
        if start and (end := _END.search(data, max(start.end(), len(data) - room))):
            return start.end(), end.start()
    raise PlumbingError(f"{label} is truncated: it stops before END-ISO-10303-21. Export or download it again.")


def _record_of(declared: IfcClass) -> type[Record]:
    return next((RECORDS[name] for name in declared.lineage if name in RECORDS), Unread)


@cache
def _decoder(record: type[Record]) -> Callable[[bytes], list[Record]]:
    return msgspec.json.Decoder(list[record]).decode  # type: ignore[valid-type]


def _parsed(lists: list[bytes], record: type[Record]) -> list[Record]:
    """A record for each attribute list, or none at all if one of them is malformed."""
    text = b"(%b)" % b",".join(lists)
    for loose_numbers in (False, True):
        try:
            found = _decoder(record)(as_json(text, loose_numbers=loose_numbers))
        except (msgspec.DecodeError, RecursionError, UnicodeDecodeError):
            continue
        if len(found) == len(lists):
            return found
    return []
