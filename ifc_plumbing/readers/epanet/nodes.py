"""Junctions, reservoirs and tanks as they stand at time zero."""

from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as En
from msgspec.structs import replace

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.model.as_read import Fixture, ModelElement, Rating
from ifc_plumbing.model.mains import Mains
from ifc_plumbing.model.units import LITRE
from ifc_plumbing.readers.epanet.lines import data_lines

_LEVEL_TOLERANCE_M = 1.5e-4  # EPANET's, for a full or an empty tank


def read_nodes(project: EpanetAPI, mains: Mains) -> list[tuple[ModelElement, float]]:
    """Each node, in EPANET's order, and its elevation."""
    averages = [project.getaveragepatternvalue(i + 1) for i in range(project.getcount(En.EN_PATCOUNT))]
    default = int(project.getoption(En.EN_DEMANDPATTERN))
    averages.insert(0, averages[default - 1] if default else 1.0)
    # The binding's own call has room for only 31 characters of a tag.
    tagged = (line.tokens for line in data_lines(mains.text) if line.section == "TAGS" and len(line.tokens) > 2)
    tags = {name.strip('"'): tag for kind, name, tag, *_ in tagged if kind.upper() == "NODE"}
    nodes = []
    for index in range(1, project.getcount(En.EN_NODECOUNT) + 1):
        name, kind = project.getnodeid(index), project.getnodetype(index)
        element = ModelElement(name, "reservoir", name=name, declared_by="EPANET", tag=tags.get(name, ""))
        elevation = project.getnodevalue(index, En.EN_ELEVATION)
        if kind == En.EN_JUNCTION:
            mains.average_demands_m3_s[name] = _average_demand(project, index, averages)
            element = _as_junction(project, index, element, mains)
        elif kind == En.EN_TANK:
            element = _as_tank(project, index, element, mains)
        else:
            elevation = project.getnodevalue(index, En.EN_HEAD)
            element = replace(
                element, category="Reservoir", rating=Rating(low_level_m=elevation, high_level_m=elevation)
            )
        nodes.append((element, elevation))
    return nodes


def _average_demand(project: EpanetAPI, index: int, averages: list[float]) -> float:
    categories = range(1, project.getnumdemands(index) + 1)
    total = sum(project.getbasedemand(index, i) * averages[project.getdemandpattern(index, i)] for i in categories)
    return float(total * project.getoption(En.EN_DEMANDMULT) * LITRE)


def _as_junction(project: EpanetAPI, index: int, element: ModelElement, mains: Mains) -> ModelElement:
    demand = project.getnodevalue(index, En.EN_FULLDEMAND) * LITRE
    if emitter := project.getnodevalue(index, En.EN_EMITTER):
        mains.emitters[element.id] = emitter * LITRE
    serves = demand > 0 or mains.average_demands_m3_s[element.id] > 0
    fixture = Fixture(
        kind="hydrant" if "hydrant" in element.tag.casefold() else "unknown",
        cold_load=0.0,
        hot_load=0.0,
        total_load=0.0,
        loads_from="user",
        flow_m3_s=0.0,
        continuous_m3_s=demand,
        min_pressure_pa=site_rules().normal_pa if serves else 0.0,
    )
    return replace(element, kind="junction", category="Junction", fixture=fixture)


def _as_tank(project: EpanetAPI, index: int, element: ModelElement, mains: Mains) -> ModelElement:
    """A tank as it is at one instant: a fixed head, which water may enter or leave."""
    floor, level, lowest, highest = (
        project.getnodevalue(index, key) for key in (En.EN_ELEVATION, En.EN_TANKLEVEL, En.EN_MINLEVEL, En.EN_MAXLEVEL)
    )
    volume = project.getnodevalue(index, En.EN_MAXVOLUME)
    rating = Rating(low_level_m=floor + level, high_level_m=floor + highest, volume_m3=volume)
    if level >= highest - _LEVEL_TOLERANCE_M and not project.getnodevalue(index, En.EN_CANOVERFLOW):
        mains.full_tanks.add(element.id)
    if level <= lowest + _LEVEL_TOLERANCE_M:
        mains.empty_tanks.add(element.id)
    return replace(element, subtype="tank", category="Tank", rating=rating)
