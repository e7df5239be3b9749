"""The results as a list of things to buy, which the quantity tables group and the estimate prices."""

from collections.abc import Iterable
from math import fsum, inf
from typing import NamedTuple, get_args

from ifc_plumbing.model.network import System
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.network import PartResult, PipeResult
from ifc_plumbing.readers.prices.wording import written_size

SUPPLY_SYSTEMS = tuple(system for system in get_args(System) if system != "other")
PIPEWORK = ("pipe", "fitting", "valve", "mixer")
# An EPANET network's nodes are places, not things.
_NOT_BOUGHT = ("junction", "reservoir")


class Piece(NamedTuple):
    id: str
    kind: str  # pipe, fitting, valve, mixer, fixture, or a kind of equipment
    item: str  # the kind, as exactly as it is known: elbow, gate-valve, lavatory
    system: str | None
    storey: str | None
    name: str
    type_name: str = ""
    material: str | None = None
    size: str | None = None
    length_m: float | None = None

    @property
    def subsystem(self) -> str:
        if self.kind == "fixture":
            return "fixtures"
        return (self.system or "unknown") if self.kind in PIPEWORK else "equipment"


def supply_pipes(results: Results) -> list[Piece]:
    return [
        Piece(p.id, "pipe", "pipe", p.system, p.storey, p.name, "", p.material, _size(p), p.length_m)
        for p in results.pipes
    ]


def parts(results: Results) -> list[Piece]:
    return [
        Piece(p.id, p.kind, _item(p), p.system, p.storey, p.name, p.type_name, p.material, _size(p), p.length_m)
        for p in results.parts
        if p.kind not in _NOT_BOUGHT
    ]


def pieces(results: Results) -> list[Piece]:
    """Everything once. An existing device is counted as the part that the model has."""
    modelled = {part.id for part in results.parts}
    fixtures = [] if results.basis.site_network else results.fixtures
    return [
        *supply_pipes(results),
        *parts(results),
        *(Piece(f.id, "fixture", f.kind, None, f.storey, f.name, f.type_name) for f in fixtures),
        *(
            Piece(d.id, d.kind, d.kind, d.system, d.storey, d.name, d.model or "", size=d.size)
            for d in results.devices
            if d.id not in modelled
        ),
    ]


def _size(row: PipeResult | PartResult) -> str | None:
    return row.nominal or row.modelled_nominal


def _item(part: PartResult) -> str:
    if part.kind == "fitting":
        return part.kind if part.subtype in ("", "entry") else part.subtype
    if part.kind == "valve" and part.subtype not in ("", "tap"):
        return part.subtype if part.subtype == "strainer" else f"{part.subtype}-valve"
    return part.kind


def known_sum(values: Iterable[float | None]) -> float | None:
    """None where nothing is known, since that is not zero."""
    known = [value for value in values if value is not None]
    return fsum(known) if known else None


def system_order(system: str | None) -> tuple[int, str]:
    order = (*SUPPLY_SYSTEMS, "fixtures", "equipment")
    return (order.index(system) if system in order else len(order), system or "")


def size_order(size: str | None) -> tuple[float, str]:
    written = written_size(size or "")
    return (written.metres if written else inf, size or "")


def storey_order(results: Results, storey: str | None) -> tuple[float, str]:
    return (results.basis.storeys.get(storey or "", inf), storey or "")
