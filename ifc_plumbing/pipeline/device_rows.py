"""The rows of a solved design's devices."""

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.hydraulics.gates import inlet_elevation
from ifc_plumbing.model.design import Design, Device, Solution
from ifc_plumbing.model.network import Curve
from ifc_plumbing.model.results import DeviceResult
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.pipeline.figures import figure, place


def device_rows(design: Design, solution: Solution, translator: Translator) -> list[DeviceResult]:
    order = sorted(range(len(design.devices)), key=lambda index: design.devices[index].link)
    return [_row(design, solution, index, translator) for index in order]


def _row(design: Design, solution: Solution, index: int, translator: Translator) -> DeviceResult:
    device = design.devices[index]
    link, element = design.layout.links[device.link], device.element
    at = element or design.layout.links[_nearest_pipe(design, device)].element
    inlet_m, outlet_m = solution.device_heads_m[index]
    inlet_at_m, outlet_at_m = _elevations(design, device)
    before = design.layout.links[link.parent] if link.parent >= 0 else link
    return DeviceResult(
        kind=device.kind,
        status="existing" if element else "proposed",
        at=at.id,
        id=element.id if element else device.id or f"{device.kind}-{at.id}",
        name=element.label if element else "",
        system=link.service,
        storey=at.storey,
        position_m=place(device.position or before.position),
        reason=translator.say(device.reason or ""),
        rating=translator.say(device.rating or ""),
        size=device.size,
        flow_l_s=figure(
            abs(solution.flow_m3_s[device.link]) if device.flow_m3_s is None else device.flow_m3_s, LITRE, 6
        ),
        inlet_kpa=figure((inlet_m - inlet_at_m) * design.pa_per_m, KPA),
        outlet_kpa=figure((outlet_m - outlet_at_m) * design.pa_per_m, KPA),
        setting_kpa=figure(device.setting_pa, KPA),
        loss_kpa=figure((inlet_m - outlet_m) * design.pa_per_m, KPA) if inlet_m > outlet_m else None,
        head_m=figure(outlet_m - inlet_m if device.head_m is None and outlet_m > inlet_m else device.head_m),
        volume_l=figure(device.volume_m3, LITRE),
        model=device.model,
        serves=device.serves,
        storeys=device.storeys,
        details={
            key: figure(value, decimals=6) if isinstance(value, float) else value
            for key, value in device.details.items()
        },
        curves={
            name: [(round(float(flow) / LITRE, 5), round(float(head), 4)) for flow, head in curve]
            for name, curve in (device.curves or _own_curve(device)).items()
        },
    )


def _own_curve(device: Device) -> dict[str, Curve]:
    return {"pump": device.curve} if device.curve and device.kind == "booster" else {}


def _elevations(design: Design, device: Device) -> tuple[float, float]:
    """Of its inlet and outlet. A tank's lie apart, and so do the two junctions of an EPANET pump or valve."""
    if design.layout.network.mains and device.element:
        inlet, outlet = (end.position for end in device.element.ends[:2])
        if inlet and outlet:
            return inlet[2], outlet[2]
    elevation_m = inlet_elevation(design, device)
    if device.element and device.levels_m is not None:
        return elevation_m, float(design.elevation_m[device.link])
    return elevation_m, elevation_m


def _nearest_pipe(design: Design, device: Device) -> int:
    owner = int(design.bore_from[device.link])
    return owner if owner >= 0 else device.link
