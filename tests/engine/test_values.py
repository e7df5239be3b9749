"""Each stage returns a new value, and leaves its problem and its plan as they were."""

import pickle
import random
from dataclasses import FrozenInstanceError, dataclass, fields

import numpy as np
import pytest

import ifc_plumbing
from ifc_plumbing.equipment import assess, equip
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Resistance, Tree
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.equipment import StorageSettings
from ifc_plumbing.model.units import PSI
from ifc_plumbing.rules import check
from ifc_plumbing.sizing import size_pipes
from tests.engine.designs import design_of, link_of, noted
from tests.equipment.buildings import building, started
from tests.loops.test_rings import random_building
from tests.networks import Builder

STARTS = {
    "boosted tower": lambda: started(building(25, "return", flush_valves=True), 30),
    "wrong setting": lambda: started(building(3, plant=[("prv", {"rating": Rating(setting_pa=20 * PSI)})]), 120),
    "roof tank": lambda: started(building(4), storage=StorageSettings(supply="indirect", roof_tank=True)),
    "declined": lambda: started(building(3, None), 20, decline=("booster-after-meter",)),
    "least cost": lambda: started(building(5), 45, settings=Settings(method="least-cost")),
    "beyond the table": lambda: started(building(9), 25, "upc", Settings(method="code-table")),
    "rings": lambda: started(random_building(3), 35),
}
STAGES = {
    "solve": solve,
    "size_pipes": size_pipes,
    "equip": equip,
    "assess": assess,
    "check": lambda problem, plan: check(problem, plan, solve(problem, plan), audit=True),
}


def state(problem, plan):
    own = {each.name: getattr(problem, each.name) for each in fields(problem)}
    return pickle.dumps((own | {"supplies": dict(problem.supplies)}, plan))


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("start", STARTS)
def test_a_stage_changes_nothing_and_gives_the_same_answer_again(start, stage):
    problem, plan = STARTS[start]()
    before = state(problem, plan)
    first = STAGES[stage](problem, plan)
    assert state(problem, plan) == before
    assert repr(STAGES[stage](problem, plan)) == repr(first)


def test_neither_a_field_nor_an_array_can_be_changed():
    problem, plan = STARTS["rings"]()
    for value, name in ((problem, "max_static_pa"), (plan, "sizes"), (plan.devices[0], "loss_pa")):
        with pytest.raises(FrozenInstanceError):
            setattr(value, name, None)
    for array in (problem.required_pa, problem.tree.extent, plan.demand.flow_m3_s, solve(problem, plan).head_m):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_sizing_again_does_not_repeat_a_finding():
    """25 psi is below the UPC's table."""
    problem, plan = started(building(1, None), 25, "upc", Settings(method="code-table"))
    unboosted = size_pipes(problem, plan)
    assert [flag.rule for flag in noted(unboosted).flags] == ["beyond-size-table"]
    assert [flag.rule for flag in noted(size_pipes(problem, unboosted)).flags] == ["beyond-size-table"]


def test_the_trial_sizes_of_an_audit_do_not_reach_its_scenarios(tmp_path):
    (tmp_path / "project.toml").write_text('[[scenario]]\nkind = "aged-pipes"', encoding="utf-8")
    model, options = random_building(207).model(), {"project": tmp_path / "project.toml"}
    assert ifc_plumbing.audit(model, **options).scenarios == ifc_plumbing.analyze(model, **options).scenarios


@pytest.mark.parametrize("seed", range(5))
def test_the_sums_of_a_tree_are_those_found_by_walking_it(seed):
    chance, parents, path = random.Random(seed), [], []
    for link in range(40):
        path = path[: chance.randint(0, len(path))] if chance.random() < 0.4 else path
        parents.append(path[-1] if path else -1)
        path.append(link)
    tree, at, marked = Tree(parents), chance.choices(range(40), k=25), chance.sample(range(40), 6)
    figures = [chance.randint(1, 9) for _ in at]
    whole, short = np.zeros(40), np.zeros(40)
    for link, figure in zip(at, figures, strict=True):
        stopped = False
        while link >= 0:
            whole[link] += figure
            short[link] += 0 if stopped else figure
            stopped, link = stopped or link in marked, parents[link]
    fed = [link for link in marked if parents[link] >= 0]
    assert tree.sum_downstream(figures, at).tolist() == whole.tolist()
    assert tree.sum_downstream(figures, at, short_of=fed).tolist() == short.tolist()
    assert tree.leads_to(at).tolist() == (whole > 0).tolist()
    last = [next((above for above in tree.upstream(link) if above in marked), -1) for link in range(40)]
    assert tree.last_passed(marked) == last


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoInletValve(Resistance):
    kind = "mixer"
    cold_link: int
    min_inlet_pa: float

    def inlets(self, problem):
        return (*super().inlets(problem), self.cold_link)


def test_a_new_kind_of_device_can_ask_for_pressure_at_two_inlets():
    b = Builder()
    tee = b.tee(b.entry())
    mixed = b.pipe(b.pipe(b.device(b.pipe(tee), "heater")))
    cold = b.pipe(tee, length_m=200)
    b.fixture(mixed, "shower")
    b.fixture(b.pipe(cold), "lavatory", flow_m3_s=2e-4)
    problem, plan = design_of(b, method="velocity")
    link = link_of(problem, cold)
    valve = TwoInletValve(link=link_of(problem, mixed), cold_link=link, min_inlet_pa=50 * PSI, loss_pa=5 * PSI)
    without, fitted = (solve(problem, size_pipes(problem, one)) for one in (plan, plan.adding([valve])))
    assert without.head_m[link] * problem.pa_per_m < 50 * PSI <= fitted.head_m[link] * problem.pa_per_m
    assert (fitted.device_loss_m.sum() - without.device_loss_m.sum()) * problem.pa_per_m == pytest.approx(5 * PSI)
