"""What each link of a plan loses to friction and fittings, at any flow and in any size."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ifc_plumbing.catalog.fittings import equivalent_length_m, loss_coefficient
from ifc_plumbing.hydraulics import friction
from ifc_plumbing.model.design import Floats, Ints, LinkFittings, Plan, Problem
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.pipework import Material, PipeSize

_ROUGH_FAMILIES = ("steel", "iron")
_EVERY_LINK = slice(None)

Thing = TypeVar("Thing")


class Bores(NamedTuple):
    """Each link's bore, which is NaN where it is unknown, and its fittings' equivalent length in that bore."""

    inner_m: Floats
    fittings_m: Floats


class Losses(NamedTuple):
    """Each link's velocity and losses, with the sign of its flow."""

    velocity_m_s: Floats
    friction_m: Floats
    fittings_m: Floats


def gather_fittings(layout: Layout, device_k: Mapping[int, float]) -> LinkFittings:
    """The fittings on each link. `device_k` gives, by link, the loss coefficients of devices that lose like them."""
    sets: dict[tuple[tuple[str, float], ...], int] = {(): 0}
    set_of, k, loss_pa = [0] * len(layout.links), np.zeros(len(layout.links)), np.zeros(len(layout.links))
    for index, link in enumerate(layout.links):
        if link.kind == "pipe" and (pipe := link.element.pipe) and pipe.minor_k:
            k[index] = pipe.minor_k
        elif index in device_k:
            k[index] = device_k[index]
        ways = []
        for passage in link.passages:
            element, kind, angle_deg = passage.element, passage.kind, passage.angle_deg
            rating = element.rating
            if rating and rating.loss_pa is not None:
                loss_pa[index] += rating.loss_pa
            elif rating and rating.k is not None:
                k[index] += rating.k
            else:
                ways.append((kind, angle_deg and round(angle_deg, 1)))
        if ways:
            set_of[index] = sets.setdefault(tuple(ways), len(sets))
    return LinkFittings(tuple(sets), np.array(set_of, dtype=np.intp), k, loss_pa)


class PipeLosses:
    """The losses in a plan's pipes, in its own sizes or in others.

    A large building has few materials, sizes and sets of fittings, so each figure is worked out once for each.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, on_links = problem, problem.link_fittings
        # The extra entry is what a link with no pipe to go by (-1) picks.
        self._materials, material_of = _distinct([*plan.materials, None])
        self._material_of = material_of[problem.bore_from]
        self._viscosity = np.where(problem.warm, problem.hot.viscosity_m2_s, problem.cold.viscosity_m2_s)
        self._wall = np.array([self._wall_constant(each) for each in self._materials])[self._material_of]
        self._k = on_links.stated_k + (self._tabulated_k() if problem.fittings == "k" else 0.0)
        self.stated_m = on_links.stated_loss_pa / problem.pa_per_m
        self.bores = self.bores_with(plan.sizes)

    def bores_with(self, sizes: Sequence[PipeSize | None]) -> Bores:
        """The bores of every link, for sizes that are given as a plan's are."""
        distinct, size_of = _distinct([*sizes, None])
        return self._bores(distinct, size_of[self._problem.bore_from], _EVERY_LINK)

    def bores_of(self, sizes: Sequence[PipeSize | None], links: Ints) -> Bores:
        """The bores of these links, which may repeat, with a size for each."""
        return self._bores(*_distinct(sizes), links)

    def at(self, flow: Floats, bores: Bores | None = None, links: Ints | slice = _EVERY_LINK) -> Losses:
        """The losses of `links` at these flows and bores. A link that water stands in loses nothing."""
        inner, fittings_length = bores or Bores(self.bores.inner_m[links], self.bores.fittings_m[links])
        problem, sign, length = self._problem, np.sign(flow), self._problem.length_m[links]
        still = (flow == 0) | (problem.bore_from[links] < 0)
        speed = np.where(still, 0.0, friction.velocity(np.abs(flow), inner))
        gradient = np.where(still, 0.0, self.gradient(np.abs(flow), inner, links))
        if problem.fittings == "percentage":
            fittings_length = problem.fitting_allowance * length
        fittings = gradient * fittings_length + self._k[links] * friction.velocity_head(speed) + self.stated_m[links]
        return Losses(sign * speed, sign * gradient * length, sign * fittings)

    def gradient(self, flow: Floats, inner_m: Floats, links: Ints | slice = _EVERY_LINK) -> Floats:
        """Head lost in each metre of straight pipe, for flows that are not negative."""
        wall = self._wall[links]
        match self._problem.friction:
            case "darcy-weisbach":
                return friction.darcy_weisbach(flow, inner_m, wall, self._viscosity[links])
            case "hazen-williams":
                return friction.hazen_williams(flow, inner_m, wall, self._problem.hazen_williams)
            case "flamant":
                return friction.flamant(flow, inner_m, wall)
            case "fair-whipple-hsiao":
                return friction.fair_whipple_hsiao(flow, inner_m, wall > 0)
            case "chezy-manning":
                return friction.chezy_manning(flow, inner_m, wall)

    def _wall_constant(self, material: Material | None) -> float:
        """The one figure by which the friction formula knows a pipe's wall."""
        if material is None:
            return np.nan
        age_years = self._problem.settings.hydraulics.age_years
        return {
            "darcy-weisbach": material.roughness_m,
            "hazen-williams": friction.aged_hazen_williams(material.hazen_williams, age_years),
            "flamant": material.flamant,
            "fair-whipple-hsiao": float(material.family in _ROUGH_FAMILIES),
            "chezy-manning": material.manning,
        }[self._problem.friction]

    def _tabulated_k(self) -> Floats:
        on_links = self._problem.link_fittings
        cases, case_of = _combinations(on_links.set_of, self._material_of)
        totals = [
            sum(loss_coefficient(*way, material.family) for way in on_links.sets[ways])
            if (material := self._materials[index])
            else 0.0
            for ways, index in cases
        ]
        return np.array(totals, dtype=float)[case_of]

    def _bores(self, sizes: list[PipeSize | None], size_of: Ints, links: Ints | slice) -> Bores:
        problem = self._problem
        inner = np.array([size.inner_m if size else np.nan for size in sizes])[size_of]
        if problem.fittings != "equivalent-length":
            return Bores(inner, np.zeros(len(inner)))
        cases, case_of = _combinations(problem.link_fittings.set_of[links], self._material_of[links], size_of)
        totals = [self._length(ways, self._materials[material], sizes[size]) for ways, material, size in cases]
        return Bores(inner, np.array(totals, dtype=float)[case_of])

    def _length(self, ways: int, material: Material | None, size: PipeSize | None) -> float:
        if size is None or material is None:
            return 0.0
        lengths, sets = self._problem.code.fitting_lengths, self._problem.link_fittings.sets
        return sum(equivalent_length_m(kind, angle, size, material.family, lengths) for kind, angle in sets[ways])


def _distinct(things: Sequence[Thing]) -> tuple[list[Thing], Ints]:
    """The different objects, and which of them each entry is."""
    _, first, which = np.unique(np.fromiter(map(id, things), np.uint64), return_index=True, return_inverse=True)
    return [things[index] for index in first.tolist()], which


def _combinations(*columns: Ints) -> tuple[list[list[int]], Ints]:
    """The different rows of these columns, and which of them each row is."""
    keys = np.ravel_multi_index(columns, [int(column.max(initial=0)) + 1 for column in columns])
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return np.column_stack(columns)[first].tolist(), which
