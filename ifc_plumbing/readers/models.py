"""Model files of any kind, told apart by their content, as one model."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.epanet.lines import looks_like_inp
from ifc_plumbing.readers.federation import federate
from ifc_plumbing.readers.ifc.container import file_bytes, holds_step, plain_text, refusal, step_texts
from ifc_plumbing.readers.ifc.georeference import Site
from ifc_plumbing.readers.ifc.model import read_ifc
from ifc_plumbing.readers.text import read_text

_HEAD_BYTES = 1 << 16


def read_models(paths: Sequence[Path]) -> Model:
    """IFC files and Revit snapshots as one building, or one EPANET network. A file named twice is read once."""
    distinct = {path.resolve(): path for path in map(Path, paths)}
    site = Site()
    with collector_paused():
        parts = [part for path in distinct.values() for part in _read(path, site)]
        mains = next((part for part in parts if part.files[0].kind == "epanet"), None)
        if mains and len(parts) > 1:
            raise PlumbingError(f"{mains.files[0].label} is an EPANET network. Give it alone, with no other model.")
        return mains or federate(parts)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, whose search of millions of new objects would double the time of reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(path: Path, site: Site) -> list[Model]:
    head = file_bytes(path, _HEAD_BYTES)
    if holds_step(head):
        return [read_ifc(data, path, member, site) for member, data in step_texts(path)]
    text = plain_text(head).lstrip()
    if text.startswith(b"{"):
        from ifc_plumbing.readers.revit import read_snapshot

        return [read_snapshot(path)]
    if text and b"\0" not in text and (path.suffix.lower() == ".inp" or looks_like_inp(read_text(path))):
        from ifc_plumbing.readers.epanet.network import read_inp

        return [read_inp(path)]
    raise refusal(path.name, head)
