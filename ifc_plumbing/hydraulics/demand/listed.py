"""The peak flow of a list of fixtures, with no model."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.network import FixtureKind
from ifc_plumbing.model.settings import Settings

FixtureCounts = Mapping[tuple[FixtureKind, bool], int]  # by kind, and flush valve or not


class Peak(NamedTuple):
    load: float
    flow_m3_s: float


def listed_peak(counts: FixtureCounts, code: Code, settings: Settings, notes: Notes) -> Peak:
    """Peak flow in the service that feeds these fixtures, cold and hot. It is never below any one outlet's own."""
    method = peak_method(code, settings, notes)
    rows = [(code.rows[kind, settings.use or "private", valve], count) for (kind, valve), count in counts.items()]
    continuous = sum(row.flow_m3_s * count for row, count in rows if row.continuous)
    loaded = [(row, count) for row, count in rows if count and row.total_load]
    if not loaded:
        return Peak(0.0, continuous)
    sums = np.sum([np.multiply(method.terms(row, row.total_load, "total"), count) for row, count in loaded], axis=0)
    largest = max(row.flow_m3_s for row, _ in loaded)
    one_outlet = sum(count for _, count in loaded) == 1 and not (loaded[0][0].cold_load and loaded[0][0].hot_load)
    probable = largest if one_outlet else max(float(method.flow(sums[np.newaxis])[0]), largest)
    return Peak(sum(row.total_load * count for row, count in loaded), probable + continuous)
