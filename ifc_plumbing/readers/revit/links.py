"""Fixtures of linked models that the model itself has too."""

import numpy as np
from scipy.spatial import KDTree

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.rulebook import LINKED_DOUBLES
from ifc_plumbing.readers.revit.snapshot import Row

_SLACK_M = 0.1


def without_doubles(rows: list[Row], notes: Notes) -> list[Row]:
    """The rows less each linked fixture that the engineer has copied, or has put a family with connectors into."""
    boxed = [row for row in rows if row.category == "fixture" and row.box]
    own = [np.mean(np.array(row.box), axis=0) for row in boxed if not row.link and _takes_water(row)]
    if not own:
        return rows
    centres = KDTree(own)
    doubles = {row.id for row in boxed if row.link and _holds_one(row, centres)}
    if doubles:
        message = Phrase(
            "{count} linked {count:fixture stands|fixtures stand} where the model has its own, and {count:is|are} not "
            "counted twice."
        )
        notes.add(LINKED_DOUBLES.flag(sorted(doubles), message))
    return [row for row in rows if row.id not in doubles]


def _takes_water(row: Row) -> bool:
    return any(end.classification not in ("Sanitary", "Vent") for end in row.ends)


def _holds_one(row: Row, centres: KDTree) -> bool:
    box = np.array(row.box)
    middle, reach = box.mean(axis=0), abs(box[1] - box[0]) / 2 + _SLACK_M
    near = centres.data[centres.query_ball_point(middle, float(reach.max()), p=np.inf)]
    return bool((abs(near - middle) <= reach).all(axis=1).any())
