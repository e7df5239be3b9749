"""`calc` for valves, vessels and the hot-water return."""

from math import isnan, pi
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ifc_plumbing.catalog.sizes import find_size
from ifc_plumbing.cli.calc.forms import UnitsOption, quantity, show
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase, shown_as
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import GRAVITY, SHOWN, UnitSystem

if TYPE_CHECKING:
    from ifc_plumbing.model.design import Water

app = typer.Typer()

Rows = list[tuple[str, Phrase | str]]
MaterialOption = Annotated[str, typer.Option(help="copper-l, pex, cpvc, ...")]
SizeOption = Annotated[str, typer.Option(help='Nominal size: 3/4 or "25 mm".')]


def _finely(value: float, dimension: str, units: UnitSystem | None) -> str:
    """With a decimal more than usual, for a small figure."""
    shown = [SHOWN[dimension][units]] if units else [SHOWN[dimension]["us"], SHOWN[dimension]["si"]]
    return " / ".join(unit._replace(decimals=unit.decimals + 1).text(value) for unit in shown)


def positive(text: str, dimension: str, option: str) -> float:
    if (value := quantity(text, dimension, option)) == 0:
        raise PlumbingError(f'{option}: "{text}" must be more than zero.')
    return value


def signed(text: str, dimension: str, option: str) -> float:
    plain = text.strip()
    return -quantity(plain[1:], dimension, option) if plain.startswith("-") else quantity(plain, dimension, option)


def water_of(text: str, option: str) -> "Water":
    from ifc_plumbing.hydraulics.water import water_at

    if (celsius := quantity(text, "temperature", option)) > 100:
        raise PlumbingError(f'{option}: water boils below "{text}".')
    return water_at(celsius)


def _pipe(material: str, size: str, temperature: str) -> tuple[Material, PipeSize, "Water"]:
    from ifc_plumbing.catalog.materials import load_material

    catalogue = load_material(material)
    found = find_size(catalogue, text=size)
    if found is None:
        sizes = ", ".join(one.nominal for one in catalogue.sizes)
        raise PlumbingError(f'--size: {catalogue.name} has no size "{size}". Choose from: {sizes}.')
    water = water_of(temperature, "--temperature")
    if water.temperature_c > catalogue.max_temperature_c:
        raise PlumbingError(f"--temperature: {catalogue.name} cannot carry water at {temperature}.")
    return catalogue, found, water


@app.command()
def prv(
    inlet: Annotated[str, typer.Option(help='Static pressure before the valve: "120 psi".')],
    setting: Annotated[str, typer.Option(help="Pressure that it holds.")],
    flow: Annotated[str | None, typer.Option(help="Design flow, for its size.")] = None,
    drop: Annotated[str | None, typer.Option(help="How far an outlet is below the valve.")] = None,
    units: UnitsOption = None,
) -> None:
    """A pressure-reducing valve: size, cavitation, and the pressure below it."""
    from ifc_plumbing.catalog.devices import inch_size
    from ifc_plumbing.equipment.formulas.valves import cavitation_index, prv_size, reduction_stages

    water = water_of("60 F", "")
    inlet_pa, setting_pa = quantity(inlet, "pressure", "--inlet"), positive(setting, "pressure", "--setting")
    rows: Rows = [("Outlet pressure", shown_as(min(inlet_pa, setting_pa), "pressure"))]
    if inlet_pa <= setting_pa:
        rows.append(("State", "wide open: the inlet is not above the setting"))
    else:
        stages = reduction_stages(inlet_pa, setting_pa)
        rows += [
            ("Reduction", f"{inlet_pa / setting_pa:.2f} to 1"),
            ("Cavitation index", f"{cavitation_index(inlet_pa, setting_pa, water.vapour_pressure_pa):.2f}"),
            ("Cavitation", "unlikely" if stages == 1 else f"likely: use {stages} valves in series"),
        ]
    if flow:
        rows.append(("Size", inch_size(prv_size(quantity(flow, "flow", "--flow")))))
    if drop:
        gain_pa = signed(drop, "length", "--drop") * water.density_kg_m3 * GRAVITY
        rows.append(("Static at the outlet", shown_as(min(inlet_pa, setting_pa) + gain_pa, "pressure")))
        rows.append(("Without the valve", shown_as(inlet_pa + gain_pa, "pressure")))
    show("Pressure-reducing valve", rows, units)


@app.command()
def hammer(
    size: SizeOption,
    velocity: Annotated[str, typer.Option(help='Velocity that is stopped: "8 ft/s".')],
    material: MaterialOption = "copper-l",
    pressure: Annotated[str, typer.Option(help="Static pressure.")] = "60 psi",
    temperature: Annotated[str, typer.Option(help="Of the water.")] = "60 F",
    units: UnitsOption = None,
) -> None:
    """The surge when a valve shuts at once, against the pipe's rating."""
    from ifc_plumbing.catalog.materials import pressure_rating_pa
    from ifc_plumbing.equipment.formulas.hammer import surge, wave_speed

    catalogue, bore, water = _pipe(material, size, temperature)
    speed = wave_speed(bore.inner_m, (bore.outer_m - bore.inner_m) / 2, catalogue.modulus_pa, water.density_kg_m3)
    rise_pa = surge(quantity(velocity, "velocity", "--velocity"), speed, water.density_kg_m3)
    static_pa = quantity(pressure, "pressure", "--pressure")
    rows: Rows = [
        ("Wave speed", shown_as(speed, "velocity")),
        ("Surge", shown_as(rise_pa, "pressure")),
        ("Static pressure", shown_as(static_pa, "pressure")),
        ("Peak", shown_as(static_pa + rise_pa, "pressure")),
    ]
    if (rating_pa := pressure_rating_pa(catalogue, bore, water.temperature_c)) is not None:
        rows.append(("Pipe rating", shown_as(rating_pa, "pressure")))
        rows.append(("Verdict", "above the rating" if static_pa + rise_pa > rating_pa else "within the rating"))
    show(f"Water hammer in {bore.nominal} {catalogue.name}", rows, units)


@app.command()
def arrestor(
    fixture_units: Annotated[float, typer.Option(min=0.1, max=3300, help="On the branch, by PDI-WH 201.")],
    pressure: Annotated[str, typer.Option(help="Flow pressure.")] = "55 psi",
    length: Annotated[str, typer.Option(help="Of the branch.")] = "20 ft",
    units: UnitsOption = None,
) -> None:
    """The arrestors for one branch."""
    from ifc_plumbing.equipment.formulas.hammer import REACH_M, arrestor_sizes

    if isnan(fixture_units):
        raise PlumbingError("--fixture-units must be a number.")
    flow_pa, branch_m = quantity(pressure, "pressure", "--pressure"), quantity(length, "length", "--length")
    rows: Rows = [
        ("Flow pressure", shown_as(flow_pa, "pressure")),
        ("Branch", shown_as(branch_m, "length")),
        ("PDI size", " + ".join(arrestor_sizes(fixture_units, flow_pa, branch_m))),
        ("Within, of each valve", shown_as(REACH_M, "length")),
    ]
    show("Water hammer arrestors", rows, units)


@app.command()
def backflow(
    hazard: Annotated[Literal["low", "high"], typer.Option(case_sensitive=False)],
    back_pressure: Annotated[bool, typer.Option(help="What is connected can push water back.")] = True,
    pressurised: Annotated[bool, typer.Option(help="A valve after the preventer keeps it under pressure.")] = True,
    opening: Annotated[str | None, typer.Option(help="Diameter of an outlet, for its air gap.")] = None,
    units: UnitsOption = None,
) -> None:
    """The backflow preventer for a cross connection."""
    from ifc_plumbing.catalog.devices import CrossConnection
    from ifc_plumbing.equipment.backflow import preventer_name
    from ifc_plumbing.equipment.formulas.valves import VACUUM_BREAKER_RISE_M, air_gap, preventer_for

    preventer = preventer_for(CrossConnection(hazard, back_pressure, pressurised))
    rows: Rows = [("Preventer", preventer_name(preventer)), ("Typical loss", shown_as(preventer.loss_pa, "pressure"))]
    if preventer.key == "pvb":
        rows.append(("Above the highest outlet", shown_as(VACUUM_BREAKER_RISE_M, "length")))
    if opening:
        rows.append(("Or an air gap of", shown_as(air_gap(quantity(opening, "diameter", "--opening")), "diameter")))
    show("Backflow", rows, units)


@app.command()
def expansion_tank(
    volume: Annotated[str, typer.Option(help='Of the heated water: "80 gal".')],
    pressure: Annotated[str, typer.Option(help="Supply pressure, and the precharge.")],
    max_pressure: Annotated[str, typer.Option(help="The most that the heated water may reach.")] = "150 psi",
    cold: Annotated[str, typer.Option(help="Temperature of the cold water.")] = "60 F",
    hot: Annotated[str, typer.Option(help="Temperature that it is heated to.")] = "140 F",
    units: UnitsOption = None,
) -> None:
    """The expansion tank of a closed, heated system."""
    from ifc_plumbing.equipment.formulas.vessels import expansion, expansion_tank_volume

    supply_pa, most_pa = (
        quantity(pressure, "pressure", "--pressure"),
        quantity(max_pressure, "pressure", "--max-pressure"),
    )
    if most_pa <= supply_pa:
        raise PlumbingError("--max-pressure must be above --pressure.")
    share = expansion(water_of(cold, "--cold").density_kg_m3, water_of(hot, "--hot").density_kg_m3)
    if share <= 0:
        raise PlumbingError("--hot must be above --cold.")
    growth = share * quantity(volume, "volume", "--volume")
    rows: Rows = [
        ("Expansion", f"{share:.2%}, from {cold} to {hot}"),
        ("Acceptance volume", _finely(growth, "volume", units)),
        ("Highest pressure", shown_as(most_pa, "pressure")),
        ("Tank volume", _finely(expansion_tank_volume(growth, supply_pa, most_pa), "volume", units)),
    ]
    show("Expansion tank", rows, units)


@app.command()
def hot_return(
    size: SizeOption,
    length: Annotated[str, typer.Option(help="Of the circulated supply pipe.")],
    material: MaterialOption = "copper-l",
    insulation: Annotated[str, typer.Option(help="Its thickness.")] = "1 in",
    temperature: Annotated[str, typer.Option(help="Of the water.")] = "120 F",
    ambient: Annotated[str, typer.Option(help="Of the air.")] = "68 F",
    drop: Annotated[str, typer.Option(help="What the water may cool.")] = "10 F",
    flow: Annotated[str | None, typer.Option(help="An outlet's flow, for the wait with no return.")] = None,
    units: UnitsOption = None,
) -> None:
    """Heat loss, circulation flow and return size for a length of hot pipe."""
    from ifc_plumbing.equipment.formulas import heat

    catalogue, bore, water = _pipe(material, size, temperature)
    excess_k = water.temperature_c - quantity(ambient, "temperature", "--ambient")
    if excess_k <= 0:
        raise PlumbingError("--temperature must be above --ambient.")
    length_m, thickness = quantity(length, "length", "--length"), quantity(insulation, "diameter", "--insulation")
    wall = catalogue.conductivity_w_m_k
    watts = length_m * heat.heat_loss(bore.inner_m, bore.outer_m, wall, thickness, heat.INSULATION_W_M_K, excess_k)
    circulated = heat.circulation_flow(watts, positive(drop, "temperature_difference", "--drop"), water.density_kg_m3)
    chosen, standing = heat.return_size(catalogue, circulated), pi / 4 * bore.inner_m**2 * length_m
    rows: Rows = [
        ("Conditions", f"{temperature} in air at {ambient}, {insulation} of insulation, cooling by {drop}"),
        ("Heat loss", shown_as(watts, "heat")),
        ("Circulation flow", _finely(circulated, "flow", units)),
        ("Return size", chosen.nominal if chosen else "none"),
        ("Water in the pipe", shown_as(standing, "volume")),
    ]
    if flow:
        rows.append(("Wait with no return", shown_as(standing / positive(flow, "flow", "--flow"), "time")))
    show("Hot-water return", rows, units)
