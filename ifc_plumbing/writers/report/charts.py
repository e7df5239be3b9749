"""Pump curves and scenarios, as series for the page to plot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.results.scenarios import ScenarioResult, Simulation
from ifc_plumbing.model.units import KPA, LITRE

Style = Literal["line", "dashed", "limit", "point", "bars"]
Numbers = Sequence[float | None]

_MOST_SERIES = 8


@dataclass(frozen=True)
class Series:
    name: str
    x: Numbers
    y: Numbers
    style: Style = "line"
    fails: Sequence[bool] = ()  # by bar


@dataclass(frozen=True)
class Chart:
    title: str
    across: str
    up: str
    series: list[Series]
    categories: Sequence[str] = ()  # name the places 0, 1, 2... across


def pump_charts(results: Results, translator: Translator) -> list[Chart]:
    return [_pump(device, translator) for device in results.devices if any(device.curves.values())]


def scenario_charts(results: Results, translator: Translator) -> list[Chart]:
    charts = [_lowest_pressures(results.scenarios, translator)] if len(results.scenarios) > 1 else []
    for scenario in results.scenarios:
        if scenario.hydrants:
            charts.append(_fire_flows(scenario, translator))
        if scenario.simulation:
            charts.extend(_over_time(scenario, scenario.simulation, translator))
    return charts


def _shown(translator: Translator, dimension: str, values: Numbers, per: float = 1.0) -> Numbers:
    unit = translator.unit(dimension)
    return [None if value is None else round(unit.number(value * per), 4) for value in values]


def _axis(translator: Translator, name: Phrase, dimension: str) -> str:
    return f"{translator.say(name)} ({translator.unit(dimension).symbol})"


def _pump(device: DeviceResult, translator: Translator) -> Chart:
    def series(name: Phrase | str, points: Sequence[tuple[float, float]], style: Style) -> Series:
        flows, heads = zip(*points, strict=True)
        across, up = _shown(translator, "flow", flows, LITRE), _shown(translator, "length", heads)
        return Series(translator.say(name), across, up, style)

    curves = [
        series(Phrase("System curve"), points, "dashed")
        if key == "system"
        else series(Phrase("Pump curve") if key == "pump" else key, _to_no_head(points), "line")
        for key, points in device.curves.items()
        if points
    ]
    if device.flow_l_s is not None and device.head_m is not None:
        curves.append(series(Phrase("Duty point"), [(device.flow_l_s, device.head_m)], "point"))
    title = f"{translator.say(term(device.kind))}: {device.model or device.name or device.id}"
    return Chart(title, _axis(translator, Phrase("Flow"), "flow"), _axis(translator, Phrase("Head"), "length"), curves)


def _to_no_head(curve: Sequence[tuple[float, float]]) -> Sequence[tuple[float, float]]:
    """A pump's curve as far as run-out. The solver's goes on past it, where no maker draws it.

    >>> _to_no_head([(0, 30), (10, 10), (20, -30), (30, -90)])
    [(0, 30), (10, 10), (12.5, 0.0)]
    """
    for count, ((flow, head), (next_flow, next_head)) in enumerate(pairwise(curve), 1):
        if head >= 0 > next_head:
            return [*curve[:count], (flow + (next_flow - flow) * head / (head - next_head), 0.0)]
    return curve


def _against_required(name: str, got: Numbers, required: Numbers, translator: Translator) -> list[Series]:
    fails = [value is None or (limit is not None and value < limit) for value, limit in zip(got, required, strict=True)]
    steps = [place + side for place in range(len(got)) for side in (-0.5, 0.5)]
    return [
        Series(name, list(range(len(got))), got, "bars", fails),
        Series(translator.say(Phrase("Required")), steps, [limit for limit in required for _ in range(2)], "limit"),
    ]


def _lowest_pressures(scenarios: list[ScenarioResult], translator: Translator) -> Chart:
    lowest = _shown(translator, "pressure", [scenario.min_pressure_kpa for scenario in scenarios], KPA)
    required = _shown(translator, "pressure", [scenario.required_kpa for scenario in scenarios], KPA)
    return Chart(
        translator.say(Phrase("Lowest pressure in each scenario")),
        "",
        _axis(translator, Phrase("Pressure"), "pressure"),
        _against_required(translator.say(Phrase("Lowest")), lowest, required, translator),
        [scenario.name for scenario in scenarios],
    )


def _fire_flows(scenario: ScenarioResult, translator: Translator) -> Chart:
    hydrants = sorted(scenario.hydrants, key=lambda hydrant: hydrant.available_l_s or 0)
    available = _shown(translator, "flow", [hydrant.available_l_s for hydrant in hydrants], LITRE)
    required = _shown(translator, "flow", [hydrant.fire_flow_l_s for hydrant in hydrants], LITRE)
    return Chart(
        f"{scenario.name}: {translator.say(Phrase('Fire flow available'))}",
        translator.say(Phrase("Hydrants, weakest first")),
        _axis(translator, Phrase("Flow"), "flow"),
        _against_required(translator.say(Phrase("Available")), available, required, translator),
        [hydrant.id for hydrant in hydrants],
    )


def _over_time(scenario: ScenarioResult, run: Simulation, translator: Translator) -> Iterator[Chart]:
    lowest, highest, mean = (translator.say(name) for name in (Phrase("Lowest"), Phrase("Highest"), Phrase("Mean")))
    pressures = {highest: run.max_pressure_kpa, lowest: run.min_pressure_kpa}
    plots: list[tuple[Phrase, str, float, dict[str, list[float]]]] = [
        (Phrase("Demand"), "flow", LITRE, {translator.say(Phrase("Demand")): run.demand_l_s}),
        (Phrase("Pressure"), "pressure", KPA, pressures),
        (Phrase("Tank levels"), "length", 1, run.tank_levels_m),
        (Phrase("Pump flows"), "flow", LITRE, run.pump_flows_l_s),
    ]
    for name, dimension, per, lines in plots:
        shown = {key: _shown(translator, dimension, line, per) for key, line in lines.items() if line}
        series = [Series(key, run.hours, line) for key, line in shown.items()]
        if series and lines is pressures and scenario.required_kpa is not None:
            required = _shown(translator, "pressure", [scenario.required_kpa] * 2, KPA)
            series.append(Series(translator.say(Phrase("Required")), [run.hours[0], run.hours[-1]], required, "limit"))
        yield from _time_charts(scenario, name, translator.unit(dimension).symbol, series, translator)
    qualities = (
        (Phrase("Water age"), "h", {highest: run.max_age_h, mean: run.mean_age_h}),
        (Phrase("Chlorine"), "mg/L", {lowest: run.min_chlorine_mg_l, mean: run.mean_chlorine_mg_l}),
    )
    for name, unit, lines in qualities:
        series = [Series(key, run.hours, line) for key, line in lines.items() if line]
        yield from _time_charts(scenario, name, unit, series, translator)


def _time_charts(
    scenario: ScenarioResult, name: Phrase, unit: str, series: list[Series], translator: Translator
) -> list[Chart]:
    """As many charts as it takes to keep the lines apart; none for no series."""
    quantity = translator.say(name)
    title, across, up = f"{scenario.name}: {quantity}", translator.say(Phrase("Time (h)")), f"{quantity} ({unit})"
    return [Chart(title, across, up, series[i : i + _MOST_SERIES]) for i in range(0, len(series), _MOST_SERIES)]
