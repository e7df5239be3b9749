"""The values that the engine works on: a `Problem`, a `Plan` for it, and the `Solution` of that plan."""

from ifc_plumbing.model.design.arrays import Bools, Floats, Ints
from ifc_plumbing.model.design.circuits import Circuit
from ifc_plumbing.model.design.device import Detail, Device, HeadControl, Resistance, RowFigures
from ifc_plumbing.model.design.plan import Demand, Kind, Plan, Sizing, Solution
from ifc_plumbing.model.design.problem import Building, LinkFittings, Problem, SiteMain, Supply, Water
from ifc_plumbing.model.design.tree import Tree
