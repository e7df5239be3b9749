"""Pipes, pumps and valves as they stand at time zero, after [STATUS], patterns and controls."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as En
from msgspec import structs

from ifc_plumbing.model.as_read import Curve, ModelElement, Pipe, Rating
from ifc_plumbing.model.mains import ControlValve, Mains
from ifc_plumbing.model.units import GRAVITY, LITRE, UnitSystem
from ifc_plumbing.readers.epanet.materials import pipe_material, pipe_size, sizes_on_offer
from ifc_plumbing.readers.epanet.pumps import at_speed, head_curve, power_curve

_VALVES = {
    En.EN_PRV: "prv", En.EN_PSV: "psv", En.EN_PBV: "pbv", En.EN_FCV: "fcv", En.EN_TCV: "tcv", En.EN_GPV: "gpv",
    En.EN_PCV: "pcv",
}  # fmt: skip
_PIPES = (En.EN_PIPE, En.EN_CVPIPE)


def read_links(project: EpanetAPI, mains: Mains, units: UnitSystem) -> list[ModelElement]:
    """Each link, in EPANET's order and without its ends."""
    kinds = {index: project.getlinktype(index) for index in range(1, project.getcount(En.EN_LINKCOUNT) + 1)}
    bores = {i: project.getlinkvalue(i, En.EN_DIAMETER) / 1000 for i, kind in kinds.items() if kind in _PIPES}
    sizes = sizes_on_offer(min(bores.values(), default=1.0), units)
    material_of = cache(partial(pipe_material, formula=mains.friction, sizes=sizes))
    links = []
    for index, kind in kinds.items():
        name = project.getlinkid(index)
        element = ModelElement(name, "pipe", name=name, type_name="Pipe", category="Pipe", declared_by="EPANET")
        if kind in _PIPES:
            pipe = Pipe(
                length_m=project.getlinkvalue(index, En.EN_LENGTH),
                inner_m=bores[index],
                material=material_of(project.getlinkvalue(index, En.EN_ROUGHNESS)),
                size=pipe_size(bores[index], units),
                minor_k=project.getlinkvalue(index, En.EN_MINORLOSS),
                closed=kind == En.EN_PIPE and _is_shut(project, index),
                check_valve=kind == En.EN_CVPIPE,
            )
            links.append(structs.replace(element, pipe=pipe))
        elif kind == En.EN_PUMP:
            links.append(_as_pump(project, index, element))
        else:
            links.append(_as_valve(project, index, element, _VALVES[kind], mains))
    return links


def _is_shut(project: EpanetAPI, index: int) -> bool:
    """Whether the file shuts a link. One that only the heads around it stop is left to our own solver."""
    return bool(project.getlinkvalue(index, En.EN_PUMP_STATE) == En.EN_PUMP_CLOSED)


def _points(project: EpanetAPI, index: int, key: int) -> list[tuple[float, float]]:
    curve = int(project.getlinkvalue(index, key))
    count = project.getcurvelen(curve) if curve else 0
    return [tuple(project.getcurvevalue(curve, point + 1)) for point in range(count)]


def _curve(project: EpanetAPI, index: int, key: int) -> Curve:
    return tuple((flow * LITRE, head) for flow, head in _points(project, index, key))


def _as_pump(project: EpanetAPI, index: int, element: ModelElement) -> ModelElement:
    if project.getpumptype(index) == En.EN_CONST_HP:
        subtype, curve = "constant-power", power_curve(project.getlinkvalue(index, En.EN_PUMP_POWER))
    else:
        subtype, curve = "", head_curve(_curve(project, index, En.EN_PUMP_HCURVE))
    speed = project.getlinkvalue(index, En.EN_SETTING)
    closed = speed <= 0 or _is_shut(project, index)
    rating = Rating(curve=curve if closed else at_speed(curve, speed), closed=closed, directed=True)
    return structs.replace(element, kind="pump", subtype=subtype, type_name="Pump", category="Pump", rating=rating)


def _as_valve(project: EpanetAPI, index: int, element: ModelElement, kind: str, mains: Mains) -> ModelElement:
    setting = project.getlinkvalue(index, En.EN_SETTING)
    element = structs.replace(element, kind="valve", subtype=kind, type_name=kind.upper(), category="Valve")
    # EPANET gives no setting for a valve that is fixed open or shut.
    regulates = setting != 0 or project.getlinkvalue(index, En.EN_STATUS) > En.EN_OPEN
    one_way = regulates and kind in ("prv", "psv")
    rating = Rating(loss_pa=0.0, closed=_is_shut(project, index) and not one_way, directed=one_way)
    valve = ControlValve(
        project.getlinkvalue(index, En.EN_DIAMETER) / 1000, project.getlinkvalue(index, En.EN_MINORLOSS)
    )
    match kind if regulates or kind == "gpv" else "fixed":
        case "prv":
            element = structs.replace(element, kind="prv")
            rating = replace(rating, setting_pa=setting * mains.density_kg_m3 * GRAVITY)
        case "psv":
            inlet = project.getnodevalue(project.getlinknodes(index)[0], En.EN_ELEVATION)
            valve = replace(valve, upstream_head_m=inlet + setting)
        case "pbv":
            valve = replace(valve, drop_m=setting or None)
        case "fcv":
            valve = replace(valve, flow_m3_s=setting * LITRE)
        case "tcv":
            valve = replace(valve, k=setting)
        case "gpv":
            valve, rating = replace(valve, k=0.0), replace(rating, curve=_curve(project, index, En.EN_GPV_CURVE))
        case "pcv":
            # Its curve gives the per cent of full capacity by per cent open.
            opening, capacity = zip((0.0, 0.0), *_points(project, index, En.EN_PCV_CURVE), (100.0, 100.0), strict=True)
            share = float(np.interp(setting, opening, capacity)) / 100
            valve = replace(valve, k=valve.k / max(share, 1e-6) ** 2)
            rating = replace(rating, closed=rating.closed or share == 0)
    mains.valves[element.id] = valve
    return structs.replace(element, rating=rating)
