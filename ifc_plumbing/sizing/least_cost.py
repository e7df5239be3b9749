"""Least-cost sizing: the cheapest sizes that keep every pressure, velocity and minimum size."""

from functools import cache
from statistics import median

from ifc_plumbing.model.design import Problem
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.readers.prices import read_prices
from ifc_plumbing.sizing.enlarge import Enlargement, Price, repair, weight
from ifc_plumbing.sizing.runs import Runs
from ifc_plumbing.sizing.uniform_friction import size_by_friction


def size_by_cost(runs: Runs) -> None:
    price = _price(runs.problem, {run.choices.material for run in runs.all}, runs.notes)
    usual = runs.copy()
    size_by_friction(usual)
    repair(usual)
    uniform = _total(usual, price)
    if not Enlargement(runs, price, exact=True).choose("least-cost"):
        reason = Phrase("The network has too many near-equal designs to try all: this one is not proved cheapest.")
        runs.notes.assume("method", "least-cost", reason)
    runs.saving = 1 - _total(runs, price) / uniform if uniform else None


def _total(runs: Runs, price: Price) -> float:
    return sum(run.length_m * price(run.choices.material, run.size) for run in runs.all)


def _price(problem: Problem, materials: set[Material], notes: Notes) -> Price:
    """The list's price. A size that it lacks is priced by weight, at the list's usual price for a kilogram."""
    prices = read_prices(problem.settings.cost)
    listed = {
        (material, size): price
        for material in materials
        for size in material.sizes
        if prices and (price := prices.pipe_price(material.key, size.nominal)) is not None
    }
    if not listed:
        notes.assume("cost.prices", Phrase("pipe weight"), Phrase("No pipe has a price to choose sizes by."))
        return weight
    per_kg = [(material, price / weight(material, size)) for (material, size), price in listed.items()]

    @cache
    def price_of(material: Material, size: PipeSize) -> float:
        if (material, size) in listed:
            return listed[material, size]
        reason = Phrase("In choosing sizes, one that the price list lacks costs the same by the kilogram as the rest.")
        notes.assume("cost.prices", Phrase("listed prices, and weight for the rest"), reason)
        own = [rate for each, rate in per_kg if each is material]
        return weight(material, size) * median(own or [rate for _, rate in per_kg])

    return price_of
