"""The verdict, and the few figures that go beside it."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.network import OutletResult, PipeResult
from ifc_plumbing.model.units import KPA, LITRE

# A figure that equals its limit but for rounding does not fail it.
_ROUNDING = 1e-3
# With one of these the flow includes its filling, so it no longer follows from the load.
_OPEN_TANKS = ("tank", "cistern", "roof-tank")


class Verdict(NamedTuple):
    state: Literal["passes", "fails", "unchecked"]
    headline: Phrase
    counts: Phrase


class Figure(NamedTuple):
    name: Phrase
    value: str
    beside: Phrase | str = ""
    fails: bool = False


def too_fast(pipe: PipeResult) -> bool:
    limit = pipe.velocity_limit_m_s
    return limit is not None and abs(pipe.velocity_m_s or 0) > limit + _ROUNDING


def starved(outlet: OutletResult) -> bool:
    if outlet.residual_kpa is None or outlet.required_kpa is None:
        return False
    return outlet.residual_kpa < outlet.required_kpa - _ROUNDING


def verdict(results: Results) -> Verdict:
    found = Counter(finding.severity for finding in results.findings)
    counts = Phrase(
        "Errors: {errors}. Warnings: {warnings}. Notes: {notes}. Assumptions to confirm: {assumptions}.",
        errors=found["error"],
        warnings=found["warning"],
        notes=found["info"],
        assumptions=len(results.assumptions),
    )
    if not results.passed:
        return Verdict("fails", Phrase("Does not pass"), counts)
    if all(outlet.residual_kpa is None for outlet in results.outlets):
        return Verdict("unchecked", Phrase("No pressure was checked"), counts)
    if results.basis.command != "size":
        return Verdict("passes", Phrase("Passes as modelled"), counts)
    if any(device.status == "proposed" for device in results.devices):
        return Verdict("passes", Phrase("Passes as sized, with the proposed equipment"), counts)
    return Verdict("passes", Phrase("Passes as sized"), counts)


def key_figures(results: Results, translator: Translator) -> list[Figure]:
    return [*_supply(results, translator), *_extremes(results, translator), *_quantities(results, translator)]


def _supply(results: Results, translator: Translator) -> Iterator[Figure]:
    flowing = [(source.flow_l_s, source) for source in results.sources if source.flow_l_s is not None]
    if not flowing:
        return
    flow, source = max(flowing, key=lambda pair: pair[0])
    beside: Phrase | str = ""
    if len(flowing) > 1:
        beside = Phrase("at the largest of {count} sources", count=len(flowing))
    elif source.load and not any(device.kind in _OPEN_TANKS for device in results.devices):
        beside = f"{source.load:,.6g} {results.basis.load_unit or ''}"
    yield Figure(Phrase("Design flow"), translator.show(flow * LITRE, "flow"), beside)


def _extremes(results: Results, translator: Translator) -> Iterator[Figure]:
    if path := results.critical_path:
        needs = Phrase("needs {limit:pressure}", limit=path.required_kpa * KPA)
        fails = path.residual_kpa < path.required_kpa - _ROUNDING
        yield Figure(Phrase("Critical outlet"), translator.show(path.residual_kpa * KPA, "pressure"), needs, fails)
    # A junction that serves nobody needs no pressure, and has no upper limit either.
    statics = [o.static_kpa for o in results.outlets if o.static_kpa is not None and o.required_kpa]
    if statics and (most := results.basis.max_static_kpa):
        limit = Phrase("limit {limit:pressure}", limit=most * KPA)
        highest = max(statics)
        yield Figure(
            Phrase("Highest static"), translator.show(highest * KPA, "pressure"), limit, highest > most + _ROUNDING
        )
    speeds = [
        (abs(p.velocity_m_s), p.velocity_limit_m_s, p) for p in results.pipes if p.velocity_m_s and p.velocity_limit_m_s
    ]
    if speeds:
        speed, allowed, pipe = max(speeds, key=lambda row: row[0] / row[1])
        limit = Phrase("limit {limit:velocity}", limit=allowed)
        yield Figure(Phrase("Worst velocity"), translator.show(speed, "velocity"), limit, too_fast(pipe))


def _quantities(results: Results, translator: Translator) -> Iterator[Figure]:
    lengths = [pipe.length_m for pipe in results.pipes if pipe.length_m is not None]
    if lengths:
        beside = Phrase("{count:,} {count:pipe|pipes}", count=len(lengths))
        if len(lengths) < len(results.pipes):
            beside = Phrase(
                "{count:,} of {all:,} pipes {count:has|have} a length", count=len(lengths), all=len(results.pipes)
            )
        yield Figure(Phrase("Pipework"), translator.show(sum(lengths), "length"), beside)
    if results.fixtures:
        connected = Phrase("{count:,} connected", count=sum(fixture.connected for fixture in results.fixtures))
        name = Phrase("Junctions") if results.basis.site_network else Phrase("Fixtures")
        yield Figure(name, f"{len(results.fixtures):,}", connected)
    cost = results.cost
    if cost.total is not None:
        lacks = (
            Phrase("incomplete; {count:,} {count:element has|elements have} no price", count=cost.unpriced)
            if cost.unpriced
            else ""
        )
        yield Figure(Phrase("Cost"), f"{cost.total:,.0f} {cost.currency or ''}", lacks)
