"""Our heads for an EPANET file beside EPANET's own, since the two can settle pumps and valves differently."""

from collections.abc import Iterator

from ifc_plumbing.model.design import SiteMain, Solution
from ifc_plumbing.model.findings import Note, Phrase, Scope
from ifc_plumbing.model.rulebook import EPANET_DIFFERS
from ifc_plumbing.model.settings import HydraulicSettings

_GROSS_M = 1.0


def is_comparable(site: SiteMain) -> bool:
    """Whether the user has left the file's demands, heads and losses as they are."""
    given = site.settings
    rules = given.fixture or given.device or given.source or given.pipe or given.lock
    changed = rules or given.material or given.cold_material or given.supply_pressure_pa is not None
    return bool(site.mains.epanet_heads_m and not changed and given.hydraulics == HydraulicSettings())


def compare_with_epanet(site: SiteMain, as_modelled: Solution) -> Iterator[Note]:
    if not is_comparable(site):
        return
    yield Scope.EPANET_HEADS
    ours = {outlet.fixture.id: float(as_modelled.head_m[outlet.link]) for outlet in site.outlets}
    gaps_m = {id_: ours[id_] - site.mains.epanet_heads_m[id_] for id_ in ours if id_ in site.mains.epanet_heads_m}
    apart = sorted((id_ for id_, gap in gaps_m.items() if abs(gap) > _GROSS_M), key=lambda id_: -abs(gaps_m[id_]))
    if not apart:
        return
    message = Phrase(
        'For the file as it is, EPANET finds a head at "{name}" that is {gap:length} from ours. {count} '
        "{count:junction differs|junctions differ} by more than {limit:length}.",
        name=apart[0],
        gap=abs(gaps_m[apart[0]]),
        limit=_GROSS_M,
    )
    remedy = Phrase(
        "Compare the pumps and valves near it. Where both balance, fix the one that is meant under [STATUS]."
    )
    yield EPANET_DIFFERS.flag(apart, message, remedy)
