"""`calc size-chart`."""

from typing import Annotated

import typer

from ifc_plumbing.cli.calc.forms import UnitsOption, quantity, show
from ifc_plumbing.cli.options import DEFAULT_CODE
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase

app = typer.Typer()

_HOT_FROM_C = 35


@app.command("size-chart")
def size_chart(
    material: Annotated[str, typer.Option(help="copper-l, pex, cpvc, ...")] = "copper-l",
    code: Annotated[str, typer.Option(help="Whose demand curve turns flows into loads.")] = DEFAULT_CODE,
    rate: Annotated[str | None, typer.Option(help='The friction rate, if known: "10 psi/100 ft".')] = None,
    supply_pressure: Annotated[str, typer.Option()] = "60 psi",
    fixture_pressure: Annotated[str, typer.Option(help="Needed at the worst outlet.")] = "15 psi",
    height: Annotated[str, typer.Option(help="Of that outlet above the source.")] = "0 ft",
    device_losses: Annotated[str, typer.Option(help="In meters, filters and the like.")] = "0 psi",
    length: Annotated[str | None, typer.Option(help="Developed length to that outlet.")] = None,
    allowance: Annotated[str, typer.Option(help="Added to the length for fittings.")] = "25%",
    temperature: Annotated[str, typer.Option()] = "60 °F",
    velocity: Annotated[str | None, typer.Option(help="The limit. Default: the material's.")] = None,
    flush_valves: Annotated[bool, typer.Option("--flush-valves", help="Use the flush-valve curve.")] = False,
    units: UnitsOption = None,
) -> None:
    """The flow and load that each size carries at a uniform friction loss."""
    from ifc_plumbing.catalog.materials import load_material
    from ifc_plumbing.hydraulics.water import COLD_C, water_at
    from ifc_plumbing.model.units import GRAVITY
    from ifc_plumbing.readers.code_file import read_code
    from ifc_plumbing.sizing import chart
    from ifc_plumbing.sizing.uniform_friction import friction_rate

    pipe, rules = load_material(material), read_code(code)
    celsius = quantity(temperature, "temperature", "--temperature")
    if celsius > pipe.max_temperature_c:
        raise PlumbingError(f"--temperature: {pipe.name} cannot carry water at {temperature}.")
    if rate:
        rate_pa_m = quantity(rate, "gradient", "--rate")
    elif length:
        available = (
            quantity(supply_pressure, "pressure", "--supply-pressure")
            - quantity(fixture_pressure, "pressure", "--fixture-pressure")
            - quantity(device_losses, "pressure", "--device-losses")
            - quantity(height, "length", "--height") * water_at(COLD_C).density_kg_m3 * GRAVITY
        )
        share = quantity(allowance, "fraction", "--allowance")
        rate_pa_m = float(friction_rate(available, quantity(length, "length", "--length"), share))
    else:
        raise PlumbingError("Give --length, or else --rate.")
    if rate_pa_m <= 0:
        raise PlumbingError("No pressure is left for friction: the fixture, the height and the devices take it all.")
    usual = pipe.hot_velocity_m_s if celsius > _HOT_FROM_C else pipe.cold_velocity_m_s
    limit = quantity(velocity, "velocity", "--velocity") if velocity else usual
    basis = Phrase("{rate:gradient}, {limit:velocity} at most", rate=rate_pa_m, limit=limit)
    show(f"{pipe.name} at {temperature}", [[basis]], units)
    rows = [
        (
            row.size.nominal,
            Phrase("{value:diameter}", value=row.size.inner_m),
            Phrase("{value:velocity}", value=row.velocity_m_s),
            Phrase("{value:flow}", value=row.flow_m3_s),
            f"{chart.load_carried(rules, row.flow_m3_s, flush_valves):,}",
            row.governed_by,
        )
        for row in chart.size_chart(pipe, water_at(celsius), rate_pa_m, limit)
    ]
    show(rules.name, rows, units, ("Size", "Bore", "Velocity", "Flow", f"{rules.load_unit} up to", "Limited by"))
