"""The tables by which arrestors, backflow preventers, motors and pump lines are chosen."""

from dataclasses import dataclass
from functools import cache

from ifc_plumbing.catalog.lookup import data_document
from ifc_plumbing.catalog.sizes import inch_text
from ifc_plumbing.model.pipework import Status
from ifc_plumbing.model.settings.equipment import Hazard
from ifc_plumbing.model.units import HORSEPOWER, INCH, LITRE, PSI


@dataclass(frozen=True, slots=True)
class Preventer:
    key: str
    standard: str
    loss_pa: float
    high_hazard: bool
    back_pressure: bool


@dataclass(frozen=True, slots=True)
class CrossConnection:
    hazard: Hazard
    back_pressure: bool = True
    pressurised: bool = True


@dataclass(frozen=True, slots=True)
class DeviceTables:
    arrestor_units: dict[str, float]  # the most that each size takes, smallest first
    flush_valve_units: dict[str, list[float]]  # public and private, by fixture kind, as are the next
    solenoid_units: dict[str, list[float]]
    preventers: dict[str, Preventer]
    cross_connections: dict[str, CrossConnection]  # by fixture kind
    discharge_lines: tuple[tuple[float, float], ...]  # flow up to, nominal size
    motors_w: tuple[float, ...]
    nominal_sizes_m: tuple[float, ...]
    sources: dict[str, tuple[str, Status]]  # by table


@cache
def device_tables() -> DeviceTables:
    data = data_document("equipment/devices.toml")
    return DeviceTables(
        arrestor_units=data["arrestor-sizes"]["max_fixture_units"],
        flush_valve_units=data["arrestor-loads"]["flush-valve"],
        solenoid_units=data["arrestor-loads"]["solenoid"],
        preventers={
            key: Preventer(key, row["standard"], row["loss_psi"] * PSI, row["high_hazard"], row["back_pressure"])
            for key, row in data["backflow"]["types"].items()
        },
        cross_connections={kind: CrossConnection(**row) for kind, row in data["backflow"]["uses"].items()},
        discharge_lines=tuple((flow * LITRE, size * INCH) for flow, size in data["pump-lines"]["discharge"]),
        motors_w=tuple(power * HORSEPOWER for power in data["trade-sizes"]["motors_hp"]),
        nominal_sizes_m=tuple(size * INCH for size in data["trade-sizes"]["inches"]),
        sources={key: (table["source"], table["status"]) for key, table in data.items()},
    )


def next_nominal(diameter_m: float) -> float:
    """The smallest nominal size that is no less than a diameter; past the table, the diameter itself."""
    return next((size for size in device_tables().nominal_sizes_m if size >= diameter_m - 1e-9), diameter_m)


def inch_size(nominal_m: float) -> str:
    return inch_text(nominal_m / INCH)
