"""The estimate as tables."""

from collections.abc import Iterator, Sequence

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.cost import Cost, CostLine, Subtotal
from ifc_plumbing.model.schedule import Column, Schedule
from ifc_plumbing.takeoff.columns import Columns
from ifc_plumbing.takeoff.estimate import CENTS
from ifc_plumbing.takeoff.pieces import known_sum


def cost_schedules(results: Results, make: Columns) -> Iterator[Schedule]:
    cost = results.cost
    yield _subtotals(cost, make)
    yield _analysis(cost, make)
    yield _unpriced(cost, make)
    yield _alternatives(cost, make)


def _shares(make: Columns, rows: Sequence[CostLine | Subtotal], currency: str | None) -> list[Column]:
    shares = (
        (Phrase("Materials"), [row.materials for row in rows]),
        (Phrase("Labour"), [row.labour for row in rows]),
        (Phrase("Plant and equipment"), [row.equipment for row in rows]),
        (Phrase("Small tools"), [row.small_tools for row in rows]),
        (Phrase("Transport"), [row.transport for row in rows]),
        (Phrase("Amount"), [row.amount for row in rows]),
    )
    return [
        make.number(name, (amount and round(amount, CENTS) for amount in amounts), currency, summed=True)
        for name, amounts in shares
    ]


def _shortfall(cost: Cost) -> Phrase | None:
    if not cost.unpriced:
        return None
    return Phrase("The total lacks {count} {count:element|elements} without a price or a length.", count=cost.unpriced)


def _subtotals(cost: Cost, make: Columns) -> Schedule:
    columns = [
        make.terms(Phrase("Subsystem"), (row.subsystem for row in cost.subsystems)),
        *_shares(make, cost.subsystems, cost.currency),
        make.count(Phrase("Elements not priced"), (row.unpriced for row in cost.subsystems)),
    ]
    return make.schedule("cost", Phrase("Cost"), columns, lacking=bool(cost.unpriced), note=_shortfall(cost))


def _quantity(line: CostLine, make: Columns) -> float | None:
    if line.unit == "m" and line.quantity is not None:
        return make.translator.unit("length").number(line.quantity)
    return line.quantity


def _items(lines: list[CostLine], make: Columns) -> list[Column]:
    units = {"m": make.translator.unit("length").symbol, "each": make.say(Phrase("each"))}
    return [
        make.terms(Phrase("Subsystem"), (line.subsystem for line in lines)),
        make.terms(Phrase("Item"), (line.item for line in lines)),
        make.materials(Phrase("Material"), (line.material for line in lines)),
        make.text(Phrase("Size"), (line.size for line in lines)),
        make.number(Phrase("Quantity"), (_quantity(line, make) for line in lines)),
        make.text(Phrase("Unit"), (units[line.unit] for line in lines)),
    ]


def _unit_price(line: CostLine, make: Columns) -> float | None:
    quantity = _quantity(line, make)
    unrounded = known_sum((line.materials, line.labour, line.equipment, line.small_tools, line.transport))
    return unrounded / quantity if quantity and unrounded is not None else None


def _analysis(cost: Cost, make: Columns) -> Schedule:
    columns = [
        *_items(cost.lines, make),
        make.number(Phrase("Unit price"), (_unit_price(line, make) for line in cost.lines), cost.currency),
        *_shares(make, cost.lines, cost.currency),
        make.count(Phrase("Row of the price list"), (line.price_row for line in cost.lines), summed=False),
    ]
    if any(line.price_sheet for line in cost.lines):
        columns.append(make.text(Phrase("Sheet of the price list"), (line.price_sheet for line in cost.lines)))
    title = Phrase("Unit-price analysis")
    return make.schedule("unit-prices", title, columns, lacking=bool(cost.unpriced), note=_shortfall(cost))


def _unpriced(cost: Cost, make: Columns) -> Schedule:
    lines = [line for line in cost.lines if line.amount is None]
    reasons = (Phrase("No length") if line.quantity is None else Phrase("No price") for line in lines)
    columns = [
        *_items(lines, make),
        make.count(Phrase("Count"), (line.count for line in lines)),
        make.text(Phrase("Reason"), map(make.say, reasons)),
    ]
    return make.schedule("unpriced", Phrase("Not priced"), columns)


def _alternatives(cost: Cost, make: Columns) -> Schedule:
    rows = cost.alternatives
    criteria = (
        make.number(
            Phrase("{name}, weight {weight:g}", name=Phrase("Cost") if name == "cost" else name, weight=weight),
            (row.scores.get(name) for row in rows),
        )
        for name, weight in cost.weights.items()
    )
    columns = [
        make.materials(Phrase("Material"), (row.material for row in rows)),
        make.text(Phrase("Also uses"), (", ".join(map(make.material, row.also_uses)) for row in rows)),
        make.count(Phrase("Errors"), (row.errors for row in rows), summed=False),
        make.number(Phrase("Pipes"), (row.pipes for row in rows), cost.currency),
        make.number(Phrase("All that is priced"), (row.total for row in rows), cost.currency),
        make.count(Phrase("Elements not priced"), (row.unpriced for row in rows), summed=False),
        *criteria,
        make.number(Phrase("Weighted score"), (row.weighted_score for row in rows), decimals=0),
        make.count(Phrase("Rank"), (row.rank for row in rows), summed=False),
    ]
    note = Phrase("Each material is sized afresh. A design with an error, or without all its scores, has no rank.")
    return make.schedule("alternatives", Phrase("Material alternatives"), columns, note=note)
