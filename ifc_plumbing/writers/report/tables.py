"""Tables as compact columns, for the page's scripts."""

from collections.abc import Sequence

from ifc_plumbing.model.schedule import Cell, Column, Schedule


def packed_table(table: Schedule) -> dict[str, object]:
    """A table for the page's scripts, less the columns that have nothing in them."""
    filled = (column for column in table.columns if any(value not in (None, "") for value in column.values))
    return {
        "length": len(table),
        "totalLabel": table.total_label if table.has_totals else None,
        "columns": [_packed_column(column) for column in filled],
    }


def packed_texts(texts: Sequence[Cell]) -> dict[str, object]:
    """Each distinct text once, and for every row its place among them.

    >>> packed_texts(["a", "b", "a"])
    {'texts': ['a', 'b'], 'places': [0, 1, 0]}
    """
    places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    return {"texts": list(places), "places": [places[text] for text in texts]}


def _packed_column(column: Column) -> dict[str, object]:
    repeats = column.decimals is None and not column.ids
    return {
        "name": column.name,
        "unit": column.unit,
        "decimals": column.decimals,
        "summed": column.summed,
        "ids": column.ids,
        "printed": column.printed,
        "values": packed_texts(column.values) if repeats else column.values,
    }
