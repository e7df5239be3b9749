"""What is given and no design changes: the layout, the code, the water, the supplies and the limits."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ifc_plumbing.model.code import Code, FixtureRow
from ifc_plumbing.model.design.arrays import Bools, Floats, Ints, ReadOnlyArrays
from ifc_plumbing.model.design.locations import DeviceLocations
from ifc_plumbing.model.design.tree import Tree
from ifc_plumbing.model.layout import Layout, Link, Outlet
from ifc_plumbing.model.mains import Mains
from ifc_plumbing.model.settings import FittingMethod, Friction, Settings
from ifc_plumbing.model.units import GRAVITY


class Water(NamedTuple):
    temperature_c: float
    density_kg_m3: float
    viscosity_m2_s: float  # kinematic
    vapour_pressure_pa: float


class Supply(NamedTuple):
    """The head at a source link's node."""

    low_head_m: float  # for residual pressures
    high_head_m: float  # for static pressures
    kind: Literal["main", "tank"] = "main"

    def head_m(self, *, static: bool) -> float:
        return self.high_head_m if static else self.low_head_m


@dataclass(frozen=True)
class LinkFittings(ReadOnlyArrays):
    """The fittings and valves on each link. The arrays run by link."""

    sets: tuple[tuple[tuple[str, float], ...], ...]  # each set of passages whose loss is tabulated: kind and angle
    set_of: Ints
    stated_k: Floats  # of those whose loss the model or the user gives
    stated_loss_pa: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(ReadOnlyArrays):
    """What a `Building` and a `SiteMain` have in common. Arrays run by link, unless said otherwise."""

    layout: Layout
    tree: Tree
    settings: Settings
    code: Code
    friction: Friction
    hazen_williams: tuple[float, float]  # the formula's factor, and its exponent of the bore
    fittings: FittingMethod
    fitting_allowance: float
    cold: Water
    hot: Water
    max_static_pa: float
    supplies: Mapping[int, Supply]  # by source link
    elevation_m: Floats  # of its node
    length_m: Floats
    warm: Bools  # carries hot water
    link_fittings: LinkFittings
    bore_from: Ints  # the link whose size it has: itself for a pipe, else the nearest pipe; -1 if there is none
    branchings: tuple[int, ...]  # how many ways water leaves its node: by links, outlets and loops
    looped: Bools  # part of a ring or grid of supply pipes, or of a path between two sources
    rows: tuple[FixtureRow, ...]  # by outlet: the code's row, with what the model and the user say folded in
    steady_m3_s: Floats  # by outlet: what it draws always
    required_pa: Floats  # by outlet: its minimum flow pressure

    @cached_property
    def links(self) -> list[Link]:
        return self.layout.links

    @cached_property
    def outlets(self) -> list[Outlet]:
        return self.layout.outlets

    @cached_property
    def pa_per_m(self) -> float:
        """Every head is in metres of the cold water, as the codes' one figure for static head has it."""
        return self.cold.density_kg_m3 * GRAVITY

    @cached_property
    def outlet_link(self) -> Ints:
        return np.array([outlet.link for outlet in self.outlets], dtype=np.intp)

    @cached_property
    def outlet_elevation_m(self) -> Floats:
        return np.array([outlet.elevation_m for outlet in self.outlets])

    @cached_property
    def outlet_flow_m3_s(self) -> Floats:
        """What each outlet draws when it runs alone."""
        own: Floats = np.array([0.0 if row.continuous else row.flow_m3_s for row in self.rows])
        return own + self.steady_m3_s

    @property
    def required_head_m(self) -> Floats:
        """Head that each outlet needs: its elevation plus its minimum flow pressure."""
        return self.outlet_elevation_m + self.required_pa / self.pa_per_m

    @property
    def max_head_m(self) -> Floats:
        """Head that each outlet may bear: its elevation plus the static limit."""
        return self.outlet_elevation_m + self.max_static_pa / self.pa_per_m

    @cached_property
    def locations(self) -> DeviceLocations:
        return DeviceLocations(self.layout, self.tree, self.looped)

    def elevation_before(self, link: int) -> float:
        """Elevation of the link's upstream end, where its devices are."""
        parent = self.tree.parents[link]
        return float(self.elevation_m[parent if parent >= 0 else link])

    @property
    def is_branched(self) -> bool:
        """Whether the flows follow from the loads alone, with no loop to balance."""
        return not self.looped.any()

    @property
    def drawing(self) -> Bools:
        """Which outlets draw water. In a building, all do."""
        return np.ones(len(self.outlets), dtype=bool)

    @cached_property
    def minimum_sizes(self) -> list[tuple[int, float, str]]:
        """Each link for which the code gives a least size, with that bore class and the key of its clause."""
        return []

    def carries(self, link: int, design_flow_m3_s: float) -> bool:
        """Whether a link is in use. One that feeds nothing is not."""
        return bool(design_flow_m3_s != 0 or self.looped[link])

    def node_ids(self) -> list[str]:
        """The id of each link's node, as in results and in an exported network.

        Nodes that share a name, as along a tapped pipe, are numbered.
        """
        seen: Counter[str] = Counter()
        ids = []
        for name in self._node_names():
            seen[name] += 1
            ids.append(name if seen[name] == 1 else f"{name}/{seen[name]}")
        return ids

    def _node_names(self) -> list[str]:
        """The name of each link's node, which goes by the element that ends at it."""
        return [f"{link.element.id}/source" if link.kind == "source" else link.element.id for link in self.links]


@dataclass(frozen=True, eq=False, kw_only=True)
class Building(Problem):
    """Fixtures with loads, under a plumbing code."""

    @cached_property
    def minimum_sizes(self) -> list[tuple[int, float, str]]:
        mains = [link for link, supply in self.supplies.items() if supply.kind == "main" and not self.warm[link]]
        fixtures = [(one.link, row.min_size_m, "min-size") for one, row in zip(self.outlets, self.rows, strict=True)]
        return fixtures + [(link, self.code.min_service_m, "min-service") for link in mains]


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteMain(Problem):
    """An EPANET network: junctions whose demands add up, with pumps, valves and tanks as its file has them."""

    mains: Mains

    @property
    def is_branched(self) -> bool:
        return False  # even without a loop, it may have inflows, emitters and control valves

    @property
    def drawing(self) -> Bools:
        """Many a junction draws nothing, at time zero or later."""
        average = [self.mains.average_demands_m3_s[outlet.fixture.id] for outlet in self.outlets]
        return np.asarray((np.array(average) > 0) | (self.outlet_flow_m3_s > 0))

    def carries(self, link: int, design_flow_m3_s: float) -> bool:
        return True  # a main that is idle at time zero may run at another hour

    def _node_names(self) -> list[str]:
        """A node goes by its own id, and the far end of a link that closes a loop by the link's."""
        own = {link: self.links[link].element.id for link in self.supplies}
        own |= {outlet.link: outlet.fixture.id for outlet in self.outlets}
        return [own.get(index, f"{link.element.id}/end") for index, link in enumerate(self.links)]
