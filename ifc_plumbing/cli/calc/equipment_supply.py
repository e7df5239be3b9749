"""`calc` for pumps and tanks."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ifc_plumbing.cli.calc.equipment import Rows, positive, signed, water_of
from ifc_plumbing.cli.calc.forms import UnitsOption, quantity, show
from ifc_plumbing.cli.options import DEFAULT_CODE
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase, shown_as
from ifc_plumbing.model.settings.equipment import Occupancy
from ifc_plumbing.model.units import GRAVITY

if TYPE_CHECKING:
    from ifc_plumbing.equipment.formulas.selection import PumpSet, SystemCurve

app = typer.Typer()

AltitudeOption = Annotated[str, typer.Option(help="Of the site.")]


def _head(text: str, option: str) -> float:
    """A head, which may be given as a height or as a pressure."""
    try:
        return signed(text, "length", option)
    except PlumbingError:
        return signed(text, "pressure", option) / (water_of("60 F", "").density_kg_m3 * GRAVITY)


def _loss(text: str, option: str) -> float:
    if (head_m := _head(text, option)) < 0:
        raise PlumbingError(f'{option}: "{text}" cannot be negative.')
    return head_m


def _efficiency(text: str, option: str) -> float:
    if (share := positive(text, "fraction", option)) > 1:
        raise PlumbingError(f'{option}: "{text}" is more than 100%. Write, for example, "72%".')
    return share


def _atmosphere(altitude: str) -> float:
    from ifc_plumbing.equipment.formulas.pumping import atmosphere_at

    try:
        return atmosphere_at(signed(altitude, "length", "--altitude"))
    except ValueError as error:
        raise PlumbingError(f"--altitude: {error}.") from None


@app.command()
def pump(
    flow: Annotated[str, typer.Option(help='Peak flow: "1.22 L/s".')],
    head: Annotated[str | None, typer.Option(help="Total dynamic head, in place of the next four.")] = None,
    lift: Annotated[str, typer.Option(help="From the pump up to the outlet.")] = "0 m",
    losses: Annotated[str, typer.Option(help="Friction and devices at the peak flow.")] = "0 m",
    residual: Annotated[str, typer.Option(help="Needed at the outlet.")] = "0 m",
    suction: Annotated[str, typer.Option(help="Head at the pump's suction; negative for a lift.")] = "0 m",
    curves: Annotated[list[Path] | None, typer.Option(help="Pump curves as CSV or XLSX. May repeat.")] = None,
    duty_pumps: Annotated[int | None, typer.Option(min=1, max=12, help="Default: the fewest, up to 3.")] = None,
    efficiency: Annotated[str, typer.Option(help="Of the pump.")] = "60%",
    motor_efficiency: Annotated[str, typer.Option(help="Of its motor.")] = "90%",
    hours: Annotated[float, typer.Option(min=0, max=24, help="A day, at the duty point.")] = 24,
    price: Annotated[float, typer.Option(min=0, help="Of a kWh.")] = 0.12,
    units: UnitsOption = None,
) -> None:
    """A booster: duty point, pump, staging, motor, energy and line sizes."""
    from ifc_plumbing.catalog.devices import inch_size
    from ifc_plumbing.equipment.formulas import pumping, selection
    from ifc_plumbing.readers.curves import pumps_on_offer

    flow_m3_s, lost_m = positive(flow, "flow", "--flow"), _loss(losses, "--losses")
    parts = _head(lift, "--lift"), lost_m, _head(residual, "--residual"), _head(suction, "--suction")
    if head and any(parts):
        raise PlumbingError("Give either --head, or --lift, --losses, --residual and --suction.")
    head_m = _head(head, "--head") if head else pumping.total_dynamic_head(*parts)
    if head_m <= 0:
        raise PlumbingError("The head comes to nothing, so no pump is needed. Give --head, or --lift and the rest.")
    pumps = selection.select_pumps(pumps_on_offer(curves or ()), flow_m3_s, head_m, duty_pumps)
    count, density = pumps.duty_pumps if pumps else duty_pumps or 1, water_of("60 F", "").density_kg_m3
    shaft_w = pumping.shaft_power(flow_m3_s / count, head_m, _efficiency(efficiency, "--efficiency"), density)
    input_w = shaft_w * count / _efficiency(motor_efficiency, "--motor-efficiency")
    energy_kwh = pumping.yearly_energy_kwh(input_w, hours)
    rows: Rows = [
        ("Flow", shown_as(flow_m3_s, "flow")),
        ("Total dynamic head", shown_as(head_m, "length")),
        ("Pump", pumps.pump.model if pumps else "none on offer suits this duty point"),
        ("Pumps", f"{count} duty and 1 standby"),
        *(_staging(pumps, selection.SystemCurve(head_m - lost_m, flow_m3_s, head_m)) if pumps else ()),
        (f"Shaft power, each, at {efficiency}", shown_as(shaft_w, "power")),
        ("Motor, each", shown_as((pumps.pump.motor_w if pumps else None) or pumping.motor_size(shaft_w), "power")),
        (f"Electric power at {motor_efficiency}", f"{input_w / 1e3:.2f} kW"),
        (
            f"A year, at {hours:g} h a day",
            f"{energy_kwh:,.0f} kWh, costing {energy_kwh * price:,.0f} at {price:g} a kWh",
        ),
        ("Suction and discharge", " and ".join(map(inch_size, pumping.line_sizes(flow_m3_s)))),
    ]
    show("Booster pump", rows, units)


def _staging(pumps: "PumpSet", system: "SystemCurve") -> Rows:
    from ifc_plumbing.equipment.formulas.selection import speed_for, staging_flows, value_at

    rows: Rows = [("Head at full speed", shown_as(value_at(pumps.curve, system.flow_m3_s), "length"))]
    starts = staging_flows(pumps, system)
    rows += [(f"Pump {number} starts at", shown_as(flow, "flow")) for number, flow in enumerate(starts, 2)]
    for share in (1.0, 0.5, 0.25):
        flow, running = share * system.flow_m3_s, 1 + sum(start < share * system.flow_m3_s for start in starts)
        if speed := speed_for(pumps.pump.curve, flow / running, system.head_at(flow)):
            rows.append((f"Speed at {share:.0%} of the flow", f"{speed:.0%}, {running} running"))
    return rows


@app.command()
def npsh(
    static: Annotated[str, typer.Option(help="Water level above the pump; negative for a lift.")],
    loss: Annotated[str, typer.Option(help="In the suction line.")],
    altitude: AltitudeOption = "0 m",
    temperature: Annotated[str, typer.Option(help="Of the water.")] = "70 F",
    required: Annotated[str | None, typer.Option(help="The pump's NPSHR.")] = None,
    units: UnitsOption = None,
) -> None:
    """The net positive suction head that is available to a pump."""
    from ifc_plumbing.equipment.formulas.pumping import npsh_available

    water = water_of(temperature, "--temperature")
    air_m, vapour_m = (pa / (water.density_kg_m3 * GRAVITY) for pa in (_atmosphere(altitude), water.vapour_pressure_pa))
    available_m = npsh_available(air_m, _head(static, "--static"), vapour_m, _loss(loss, "--loss"))
    rows: Rows = [
        (f"Atmosphere at {altitude}", shown_as(air_m, "length")),
        (f"Vapour pressure at {temperature}", shown_as(vapour_m, "length")),
        ("NPSH available", shown_as(available_m, "length")),
    ]
    if required:
        margin_m = available_m - _head(required, "--required")
        rows += [
            ("Margin", shown_as(margin_m, "length")),
            ("Verdict", "enough" if margin_m > 0 else "it will cavitate"),
        ]
    show("Suction head", rows, units)


@app.command()
def pressure_tank(
    flow: Annotated[str, typer.Option(help="Of one pump.")],
    cut_in: Annotated[str, typer.Option(help="Pressure at which it starts.")],
    cut_out: Annotated[str, typer.Option(help="Pressure at which it stops.")],
    run_time: Annotated[str, typer.Option(help="The least that it runs.")] = "1.5 min",
    precharge: Annotated[str | None, typer.Option(help="Default: 2 psi below cut-in.")] = None,
    altitude: AltitudeOption = "0 m",
    units: UnitsOption = None,
) -> None:
    """The hydropneumatic tank of a pump."""
    from ifc_plumbing.equipment.formulas.vessels import drawdown_fraction, usual_precharge

    low_pa, high_pa = quantity(cut_in, "pressure", "--cut-in"), quantity(cut_out, "pressure", "--cut-out")
    air_pa = quantity(precharge, "pressure", "--precharge") if precharge else usual_precharge(low_pa)
    try:
        share = drawdown_fraction(low_pa, high_pa, air_pa, _atmosphere(altitude))
    except ValueError:
        raise PlumbingError("--cut-out must be above --cut-in, and --precharge cannot be.") from None
    drawdown = quantity(flow, "flow", "--flow") * quantity(run_time, "time", "--run-time")
    rows: Rows = [
        (f"Drawdown in {run_time}", shown_as(drawdown, "volume")),
        ("Precharge", shown_as(air_pa, "pressure")),
        ("Share delivered", f"{share:.1%}"),
        ("Tank volume", shown_as(drawdown / share, "volume")),
    ]
    show("Hydropneumatic tank", rows, units)


def _occupancy(text: str) -> Occupancy:
    """
    >>> _occupancy("office=40 m2").area_m2, _occupancy("school=30").count
    (40.0, 30.0)
    """
    use, _, amount = text.partition("=")
    if amount.strip().isdecimal():
        return Occupancy(use=use, count=float(amount))
    return Occupancy(use=use, area_m2=quantity(amount, "area", "--use"))


@app.command()
def tank(
    people: Annotated[int, typer.Option(min=0, help="Residents.")] = 0,
    per_person: Annotated[str | None, typer.Option(help="A resident's day. Default: the code's allowance.")] = None,
    use: Annotated[list[str] | None, typer.Option(help='Another use: school=30, "garden=40 m2". May repeat.')] = None,
    daily: Annotated[list[str] | None, typer.Option(help='A further volume a day: "2000 L". May repeat.')] = None,
    code: Annotated[str, typer.Option(help="Whose allowances apply.")] = DEFAULT_CODE,
    reserve_days: Annotated[float, typer.Option(min=0, max=30, help="Stored beyond one day.")] = 1,
    fill_time: Annotated[str, typer.Option(help="To fill it from empty.")] = "4 h",
    depth: Annotated[str, typer.Option(help="Of the water.")] = "2 m",
    roof_tank: Annotated[bool, typer.Option(help="Share the volume with a roof tank.")] = False,
    units: UnitsOption = None,
) -> None:
    """Daily demand, cistern and roof tank, and the fill line."""
    from ifc_plumbing.catalog.devices import inch_size, next_nominal
    from ifc_plumbing.equipment.formulas import storage
    from ifc_plumbing.equipment.formulas.valves import bore_for
    from ifc_plumbing.equipment.tank import daily_demand
    from ifc_plumbing.readers.code_file import read_code

    each = quantity(per_person, "volume", "--per-person") if per_person else None
    occupancies = [Occupancy(count=people, daily_m3=each), *map(_occupancy, use or ())]
    occupancies += [Occupancy(daily_m3=quantity(text, "volume", "--daily")) for text in daily or ()]
    daily_m3 = daily_demand(read_code(code), occupancies)
    if not daily_m3:
        raise PlumbingError("Give --people, --use or --daily.")
    volume, depth_m = storage.stored_volume(daily_m3, reserve_days), positive(depth, "length", "--depth")
    cistern = volume * (1 - storage.ROOF_SHARE) if roof_tank else volume
    fill = storage.fill_flow(cistern, positive(fill_time, "time", "--fill-time"), daily_m3)
    bore_m = bore_for(fill, storage.FILL_VELOCITY_M_S)
    rows: Rows = [
        ("Daily demand", shown_as(daily_m3, "volume")),
        ("Days stored", f"{1 + reserve_days:g}"),
        ("Cistern", shown_as(cistern, "volume")),
        *([("Roof tank", shown_as(volume - cistern, "volume"))] if roof_tank else []),
        (f"Floor area, {depth} deep", shown_as(cistern / depth_m, "area")),
        ("Lowest level", shown_as(storage.water_levels(0, depth_m)[0], "length")),
        (f"Fill flow, in {fill_time}", shown_as(fill, "flow")),
        ("Fill line", Phrase("{bore:diameter}: {size}", bore=bore_m, size=inch_size(next_nominal(bore_m)))),
    ]
    show("Storage", rows, units)
