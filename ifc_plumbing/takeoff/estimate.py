"""Unit-price analysis: quantities times the user's prices, by subsystem."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Notes, Phrase, Scope
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.cost import Cost, CostLine, Subtotal
from ifc_plumbing.model.rulebook import MISSING_LENGTH, UNPRICED
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.cost import SMALL_TOOLS
from ifc_plumbing.readers.prices import Price, PriceList, Shares, read_prices
from ifc_plumbing.takeoff.alternatives import appraise, materials_to_compare, rank
from ifc_plumbing.takeoff.pieces import PIPEWORK, Piece, known_sum, pieces, size_order, system_order

CENTS = 2
# A line's shares keep enough places to give the list's own unit price again.
_EXACT_PLACES = 10


def estimate(
    results: Results, settings: Settings, notes: Notes, size_in: Callable[[str], Results] | None = None
) -> Cost:
    """`size_in` sizes the same network again in the material of that key; without it nothing is compared."""
    prices = read_prices(settings.cost)
    if results.basis.command == "schedule":
        _flag_unmeasured(results, notes)
    cost = Cost(currency=settings.cost.currency)
    if prices:
        notes.add(Scope.PRICES)
        cost, unpriced = _price(pieces(results), prices)
        _report(cost, unpriced, settings, notes)
    materials = materials_to_compare(settings.cost)
    if materials and size_in:
        notes.add(Scope.COMPARISON)
        alternatives = []
        for material in materials:
            sized = size_in(material)
            alternatives.append(appraise(material, sized, _price(pieces(sized), prices)[0] if prices else Cost()))
        cost = replace(cost, weights=rank(alternatives, settings.cost, notes), alternatives=alternatives)
    if prices:
        notes.flags += prices.notes.flags
        notes.assumed |= prices.notes.assumed
    return cost


def _flag_unmeasured(results: Results, notes: Notes) -> None:
    """The other commands flag these as they lay out the network."""
    if ids := [piece.id for piece in pieces(results) if piece.kind == "pipe" and piece.length_m is None]:
        message = Phrase("{count} {count:pipe has|pipes have} no length in the model, and {count:is|are} in no total.")
        remedy = Phrase("Export them with their geometry or their base quantities.")
        notes.flags.append(MISSING_LENGTH.flag(ids, message, remedy, severity="warning"))


def _price(everything: list[Piece], prices: PriceList) -> tuple[Cost, list[Piece]]:
    """The estimate, and the pieces that it lacks."""
    by_line: dict[tuple[object, ...], tuple[Price | None, list[Piece]]] = {}
    alike = grouped(everything, lambda p: (p.subsystem, p.item, p.material, p.size, p.length_m is None, p.type_name))
    for key, group in alike.items():
        price = _price_of(group[0], prices)
        by_line.setdefault((*key[:-1], price), (price, []))[1].extend(group)
    lines = sorted(((_line(group, price), group) for price, group in by_line.values()), key=lambda p: _order(p[0]))
    unpriced = [piece for line, group in lines if line.amount is None for piece in group]
    rows = [line for line, _ in lines]
    cost = Cost(
        currency=prices.currency,
        pipes=_money([line.amount for line in rows if line.item == "pipe"]),
        total=_money([line.amount for line in rows]),
        unpriced=len(unpriced),
        price_list=prices.path.name,
        subsystems=[_subtotal(name, group) for name, group in grouped(rows, lambda line: line.subsystem).items()],
        lines=rows,
    )
    return cost, unpriced


def _price_of(piece: Piece, prices: PriceList) -> Price | None:
    price = prices.find((piece.type_name, piece.item, piece.kind), piece.material, piece.size)
    return price if price and price.per_metre == (piece.kind == "pipe") else None


def _line(group: list[Piece], price: Price | None) -> CostLine:
    piece = group[0]
    by_length = piece.kind == "pipe"
    quantity = known_sum(piece.length_m for piece in group) if by_length else float(len(group))
    line = CostLine(
        subsystem=piece.subsystem,
        item=piece.item,
        material=piece.material if piece.kind in PIPEWORK else None,
        size=piece.size,
        unit="m" if by_length else "each",
        quantity=None if quantity is None else round(quantity, 6),
        count=len(group),
    )
    if price and price.shares and line.quantity is not None:
        amounts = Shares(*(round(share * line.quantity, _EXACT_PLACES) for share in price.shares))
        line.price_row, line.price_sheet = price.row, price.sheet or None
        return replace(line, **amounts._asdict(), amount=_money(amounts))
    return line


def _order(line: CostLine) -> tuple[object, ...]:
    subsystem = system_order(line.subsystem)
    return (subsystem, line.item != "pipe", line.item, line.material or "", size_order(line.size), line.price_row or 0)


def _money(amounts: Sequence[float | None]) -> float | None:
    """The sum of the amounts as they are printed."""
    total = known_sum(None if amount is None else round(amount, CENTS) for amount in amounts)
    return None if total is None else round(total, CENTS)


def _subtotal(subsystem: str, lines: list[CostLine]) -> Subtotal:
    sums = {share: _money([getattr(line, share) for line in lines]) for share in (*Shares._fields, "amount")}
    return Subtotal(subsystem=subsystem, unpriced=sum(line.count for line in lines if line.amount is None), **sums)


def _report(cost: Cost, unpriced: list[Piece], settings: Settings, notes: Notes) -> None:
    if settings.cost.small_tools is None and any(line.labour for line in cost.lines):
        share = Phrase("{share:.0%} of labour", share=SMALL_TOOLS)
        notes.assume("cost.small_tools", share, Phrase("The customary allowance in a unit-price analysis."))
    if unpriced:
        message = Phrase(
            "The cost is incomplete. {count} {count:element lacks|elements lack} a length, or a price in {file}: "
            "{items}.",
            file=cost.price_list,
            items=[term(item) for item in dict.fromkeys(piece.item for piece in unpriced)],
        )
        remedy = Phrase('Add the lines of the table "Not priced" to the price list.')
        notes.flags.append(UNPRICED.flag([piece.id for piece in unpriced], message, remedy))
