"""Pumps by their curves, and the few that are built in."""

from dataclasses import dataclass
from functools import cache

from ifc_plumbing.catalog.lookup import data_document
from ifc_plumbing.model.as_read import Curve
from ifc_plumbing.model.pipework import Status
from ifc_plumbing.model.units import HORSEPOWER, LITRE


@dataclass(frozen=True, slots=True)
class Pump:
    """One pump at full speed."""

    model: str
    curve: Curve
    motor_w: float | None = None
    efficiency: Curve = ()  # (flow, fraction)
    npsh_required: Curve = ()
    source: str = ""
    status: Status = "user"


@cache
def built_in_pumps() -> tuple[Pump, ...]:
    data = data_document("equipment/pumps.toml")
    flows = [flow * LITRE / 60 for flow in data["flows_l_min"]]
    return tuple(
        Pump(
            model,
            tuple(zip(flows, map(float, row["heads_m"]), strict=False)),
            row["motor_hp"] * HORSEPOWER,
            source=data["source"],
            status=data["status"],
        )
        for model, row in data["pumps"].items()
    )
