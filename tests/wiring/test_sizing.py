"""Every sizing method and limit. Where a flow lies at the edge of a size, it is tried on both sides."""

from itertools import product

import pytest

from sample_models.generator import EAST, NORTH, UP
from tests.wiring.by_hand import FT, HOT_VISCOSITY, KPA_PER_M, ONE_INCH, PSI, TYPE_L, flow_at, friction_kpa, near
from tests.wiring.rig import NO_FITTINGS

EDGE = pytest.mark.parametrize(("share", "size"), [(0.99, '1"'), (1.01, '1-1/4"')], ids=["within", "over"])
BORES = {"copper-l": ONE_INCH, "pex": 0.862 * 25.4, "cpvc": 0.921 * 25.4, "galvanised": 1.049 * 25.4}  # of 1"


@EDGE
@pytest.mark.parametrize(
    ("system", "material", "project", "m_s"),
    [
        ("cold", "copper-l", {}, 8 * FT),
        ("hot", "copper-l", {}, 5 * FT),
        ("cold", "pex", {}, 10 * FT),
        ("hot", "pex", {}, 8 * FT),
        ("cold", "copper-l", {"code": "nbr-5626"}, 3),
        ("cold", "pex", {"code": "nec-11"}, 2.5),
        ("cold", "copper-l", {"code": "cte-hs4"}, 2),
        ("cold", "galvanised", {"code": "cte-hs4"}, 2),
        ("cold", "pex", {"code": "cte-hs4"}, 3.5),
        ("cold", "cpvc", {"code": "cte-hs4"}, 3.5),
        # Hot water erodes, so the lower of the code's limit and the material's holds.
        ("hot", "copper-l", {"code": "nbr-5626"}, 5 * FT),
        ("hot", "pex", {"code": "cte-hs4"}, 8 * FT),
        ("hot", "pex", {"code": "en-806-3"}, 2),
        ("cold", "copper-l", {"code": "is-010"}, 2.48),
        ("cold", "copper-l", {"code": "nec-11", "limits": {"cold_velocity": "2.8 m/s", "hot_velocity": "1 m/s"}}, 2.8),
        ("hot", "copper-l", {"limits": {"cold_velocity": "2.8 m/s", "hot_velocity": "1.9 m/s"}}, 1.9),
        ("cold", "copper-l", {"limits": {"fixture_velocity": "1.2 m/s"}}, 1.2),
        ("hot", "copper-l", {"limits": {"fixture_velocity": "2 m/s"}}, 5 * FT),
    ],
)
def test_velocity_limits(rig, system, material, project, m_s, share, size):
    main = rig.main()
    if system == "hot":
        rig.heater(main.lay(1))
    rig.draw(main.lay(2, "A"), share * flow_at(m_s, BORES[material]))
    pipe = rig.size_pipes(method="velocity", material=material, supply_pressure="350 kPa", **project).pipe("A")
    assert (pipe.nominal, pipe.governed_by) == (size, "velocity")
    assert pipe.velocity_limit_m_s == near(2.85 if project == {"code": "is-010"} and share > 1 else m_s)


def test_the_limit_near_fixtures_leaves_the_main_alone(rig):
    main, l_s = rig.main().lay(2, "Main"), flow_at(1.1, ONE_INCH)
    rig.draw(main.tee(NORTH).lay(2, "Branch"), l_s)
    rig.draw(main.lay(2), l_s)
    found = rig.size_pipes(method="velocity", limits={"fixture_velocity": "1.2 m/s"})
    assert found.sizes("Main", "Branch") == ['1"', '1"']


@pytest.mark.parametrize(
    ("project", "materials"),
    [
        ({"material": "pex"}, ["pex", "pex"]),
        ({"material": "pvc-40"}, ["pvc-40", "copper-l"]),
        ({"cold_material": "pex"}, ["pex", "copper-l"]),
        ({"material": "pex", "hot_material": "cpvc"}, ["pex", "cpvc"]),
        ({"material": "pex", "cold_material": "cpvc"}, ["cpvc", "pex"]),
    ],
)
def test_cold_and_hot_pipes_take_their_own_materials(rig, project, materials):
    main = rig.main().lay(2, "Cold")
    rig.heater(main)
    rig.draw(main.lay(2, "Hot"), 0.2)
    found = rig.size_pipes(**project)
    assert [found.pipe("Cold").material, found.pipe("Hot").material] == materials


@pytest.mark.parametrize(
    ("code", "subtype", "service", "supply"),
    [
        ("ipc", "lavatory", '3/4"', '3/8"'),
        ("ipc", "kitchen-sink", '3/4"', '1/2"'),
        ("upc", "lavatory", '3/4"', '1/2"'),
        ("nbr-5626", "kitchen-sink", '1/2"', '1/2"'),
    ],
)
def test_the_least_sizes_of_a_service_and_of_a_fixture_supply(rig, code, subtype, service, supply):
    main = rig.main().lay(2, "Service")
    main.tee(NORTH).lay(1, "Supply").feed(subtype)
    main.lay(1).feed("lavatory")
    found = rig.size_pipes(code=code, method="velocity")
    assert found.sizes("Service", "Supply") == [service, supply]
    assert found.pipe("Supply").governed_by == "minimum-size"


def test_a_feeder_is_as_large_as_what_it_feeds(rig):
    main = rig.main().lay(2, "Cold")
    rig.heater(main)
    rig.draw(main.lay(2, "Hot"), flow_at(6 * FT, ONE_INCH))
    found = rig.size_pipes(method="velocity")
    assert found.sizes("Cold", "Hot") == ['1-1/4"', '1-1/4"']
    assert [found.pipe("Cold").governed_by, found.pipe("Hot").governed_by] == ["downstream", "velocity"]


@pytest.mark.parametrize(
    ("keys", "sizes", "governed_by"),
    [({"size": '3/4"'}, ['3/4"', '3/4"'], "feeder"), ({}, ['1-1/2"', '1"'], "friction")],
)
def test_a_locked_pipe_keeps_its_size_and_caps_what_it_feeds(rig, keys, sizes, governed_by):
    main = rig.main(1.5).lay(2, "Locked").through("coupling")
    rig.draw(main.lay(20, "Fed"), 0.5)
    rig.entry("lock", "Locked", **keys)
    found = rig.size_pipes(limits={"friction_rate": "0.6 kPa/m"})
    assert found.sizes("Locked", "Fed") == sizes
    assert [found.pipe("Locked").governed_by, found.pipe("Fed").governed_by] == ["locked", governed_by]


def test_a_branch_that_feeds_nothing_keeps_its_size(rig):
    main = rig.main(2).lay(2)
    main.tee(NORTH, 1.5).lay(1, "Spare").end()
    rig.draw(main.lay(2, "Used"), 0.5)
    assert rig.size_pipes().sizes("Spare", "Used") == ['1-1/2"', '3/4"']


@EDGE
@pytest.mark.parametrize(("hydraulics", "allowance"), [({}, 0.25), ({"fitting_allowance": "50%"}, 0.5)])
def test_the_friction_rate_is_the_pressure_left_over_the_developed_length(rig, hydraulics, allowance, share, size):
    main = rig.main().lay(40, "A").through("meter").lay(10).turn(UP).to_height(9).turn(EAST)
    rig.draw(main.lay(10), 0.6, needs_kpa=120)
    length_m = sum(pipe.length_m for pipe in rig.building.find("pipe"))
    rate = friction_kpa(0.6, '1"', 1) / share
    supply = 120 + 9 * KPA_PER_M + 5 * PSI + rate * length_m * (1 + allowance)
    found = rig.size_pipes(supply_pressure=f"{supply} kPa", hydraulics=hydraulics)
    assert found.results.basis.friction_rate_kpa_m == near(rate)
    assert (found.pipe("A").nominal, found.pipe("A").governed_by) == (size, "friction")


@EDGE
def test_a_stated_friction_rate_is_kept_in_hot_water(rig, share, size):
    main = rig.main().lay(1)
    rig.heater(main)
    rig.draw(main.lay(20, "A"), 0.4)
    rate = friction_kpa(0.4, '1"', 1, HOT_VISCOSITY) / share
    assert rig.size_pipes(limits={"friction_rate": f"{rate} kPa/m"}).sizes("A") == [size]


@pytest.mark.parametrize(("left_kpa", "psi_100_ft"), [(5, 1), (-5, 4)])
def test_the_friction_rate_where_little_or_nothing_is_left(rig, left_kpa, psi_100_ft):
    rig.draw(rig.main().lay(100), 0.6)
    found = rig.size_pipes(supply_pressure=f"{100 + left_kpa} kPa")
    assert found.results.basis.friction_rate_kpa_m == near(psi_100_ft * PSI / (100 * FT))


@pytest.mark.parametrize(("feet", "size"), [(24.9, '3/8"'), (25.1, '3/4"')])
def test_a_fixtures_last_25_feet_are_free_of_the_friction_rate(rig, feet, size):
    main = rig.main().lay(2)
    main.tee(NORTH).lay(10 * FT, "Supply").through("coupling").lay((feet - 10) * FT).feed("water-closet")
    main.lay(1).feed("lavatory")
    assert rig.size_pipes(limits={"friction_rate": "4 psi/100 ft"}).sizes("Supply") == [size]


def two_closets(rig, load, feet, rise_ft=0, device=None, **keys):
    """The farthest is `feet` of pipe from the main."""
    main = rig.main().lay(1, "Service")
    if device:
        rig.device(main, device, **keys)
        main.lay(1)
    if rise_ft:
        main.turn(UP).to_height(rise_ft * FT).turn(EAST).lay(1)
    rig.fixture(main.tee(NORTH).lay(0.5), "water-closet", load=load / 2)
    laid_m = sum(pipe.length_m for pipe in rig.building.find("pipe")) - 0.5
    rig.fixture(main.lay(feet * FT - laid_m), "water-closet", load=load / 2)


@pytest.mark.parametrize(
    ("code", "psi", "load", "feet", "building", "size"),
    [
        # UPC Table 610.4. At 100 ft, 3/4" carries 12 units from 30 psi, 17 from 46 psi and 20 above 60 psi.
        ("upc", 50, 17, 99, {}, '3/4"'),
        ("upc", 50, 17.5, 99, {}, '1"'),
        ("upc", 50, 17, 101, {}, '1"'),
        ("upc", 46, 17, 99, {}, '3/4"'),
        ("upc", 45, 17, 99, {}, '1"'),
        ("upc", 61, 20, 99, {}, '3/4"'),
        ("upc", 60, 20, 99, {}, '1"'),
        # A foot of height costs 0.5 psi, a filter its loss and a meter nothing. A PRV counts for 80% of its setting.
        ("upc", 56.2, 17, 99, {"rise_ft": 20}, '3/4"'),
        ("upc", 55.8, 17, 99, {"rise_ft": 20}, '1"'),
        ("upc", 47, 17, 99, {"device": "meter"}, '3/4"'),
        ("upc", 51.2, 17, 99, {"device": "filter"}, '3/4"'),
        ("upc", 50.8, 17, 99, {"device": "filter"}, '1"'),
        ("upc", 100, 17, 99, {"device": "prv", "setting": "58 psi"}, '3/4"'),
        ("upc", 100, 17, 99, {"device": "prv", "setting": "57 psi"}, '1"'),
        # IPC Table E201.1, from 50 psi: 3/4" carries 8.5 units at 100 ft. The length counts 1.2 times.
        ("ipc", 55, 8.5, 83, {}, '3/4"'),
        ("ipc", 55, 8.5, 84, {}, '1"'),
    ],
)
def test_the_codes_table_of_sizes(rig, code, psi, load, feet, building, size):
    two_closets(rig, load, feet, **building)
    limits = {"cold_velocity": "20 ft/s", "min_pressure": "1 psi"}
    found = rig.size_pipes(code=code, method="code-table", supply_pressure=f"{psi} psi", limits=limits)
    assert found.sizes("Service") == [size]
    assert "beyond-size-table" not in found.rules


@pytest.mark.parametrize(("psi", "feet"), [(29, 99), (50, 1001)])
def test_beyond_the_table_sizes_are_by_uniform_friction(rig, psi, feet):
    two_closets(rig, 17, feet)
    table, friction = (
        rig.size_pipes(code="upc", method=method, supply_pressure=f"{psi} psi")
        for method in ("code-table", "uniform-friction")
    )
    assert "beyond-size-table" in table.rules
    assert table.sizes("Service") == friction.sizes("Service")


def test_the_upcs_table_counts_flush_valves_on_their_own_scale(rig):
    """Table 610.10 gives 125, 115, 105, 90, 70 and 40 units for six closets down to one. From 46 psi at 150 ft,
    Table 610.4 gives 66 for 1-1/4" and 128 for 1-1/2". A seventh closet makes 135."""
    main = rig.main().lay(35).through("coupling")
    for count in range(7, 0, -1):
        main.lay(1, str(count))
        (main.tee(NORTH).lay(0.5) if count > 1 else main).feed("flush-valve-closet")
    limits = {"cold_velocity": "20 ft/s", "min_pressure": "1 psi"}
    found = rig.size_pipes(code="upc", method="code-table", supply_pressure="50 psi", limits=limits)
    assert found.sizes(*"7621") == ['1-1/2"', '1-1/2"', '1-1/2"', '1-1/4"']


FLOWS, LENGTHS = (1.0, 0.6, 0.4), (30, 45, 20)
OUTER = {'1/2"': 0.625, '3/4"': 0.875, '1"': 1.125, '1-1/4"': 1.375, '1-1/2"': 1.625, '2"': 2.125}
WEIGHTS = {size: outer**2 - (TYPE_L[size] / 25.4) ** 2 for size, outer in OUTER.items()}
PRICES = {'1/2"': 5, '3/4"': 9, '1"': 30, '1-1/4"': 32, '1-1/2"': 33, '2"': 90}


def fork(rig):
    main = rig.main().lay(LENGTHS[0], "Main")
    rig.draw(main.tee(NORTH).lay(LENGTHS[1], "Far"), FLOWS[1])
    rig.draw(main.lay(LENGTHS[2], "Near"), FLOWS[2])


def cheapest(supply_kpa, prices, after=lambda kpa: kpa):
    """Every choice of three sizes is tried. `after` gives the pressure after a device at the end of the main."""

    def passes(sizes):
        main, *branches = map(friction_kpa, FLOWS, sizes, LENGTHS)
        slow = all(l_s <= flow_at(8 * FT, TYPE_L[size]) for l_s, size in zip(FLOWS, sizes, strict=True))
        return slow and after(supply_kpa - main) - max(branches) >= 100 and max(sizes, key=TYPE_L.get) == sizes[0]

    return list(min(filter(passes, product(prices, repeat=3)), key=lambda sizes: cost(sizes, prices)))


def cost(sizes, prices):
    return sum(prices[size] * length_m for size, length_m in zip(sizes, LENGTHS, strict=True))


@pytest.mark.parametrize("supply_kpa", [115, 130, 150, 180, 210])
def test_repair_adds_the_least_weight_of_pipe(rig, supply_kpa):
    fork(rig)
    found = rig.size_pipes(method="velocity", supply_pressure=f"{supply_kpa} kPa", hydraulics=NO_FITTINGS)
    assert found.sizes("Main", "Far", "Near") == cheapest(supply_kpa, WEIGHTS)
    assert "pressure" in {pipe.governed_by for pipe in found.results.pipes}


@pytest.mark.parametrize("supply_kpa", [115, 150, 180, 400])
@pytest.mark.parametrize("prices", [WEIGHTS, PRICES], ids=["by weight", "by price"])
def test_least_cost_is_the_cheapest_of_all_designs(rig, supply_kpa, prices):
    fork(rig)
    project = {"supply_pressure": f"{supply_kpa} kPa", "hydraulics": NO_FITTINGS}
    if prices is PRICES:
        rows = (f"pipe,copper-l,{size[:-1]} in,m,{price}" for size, price in prices.items())
        project["cost"] = {"prices": rig.file("prices.csv", "item,material,size,unit,materials", *rows)}
    least, uniform = rig.size_pipes(method="least-cost", **project), rig.size_pipes(**project)
    sizes = least.sizes("Main", "Far", "Near")
    assert sizes == cheapest(supply_kpa, prices)
    saving = 1 - cost(sizes, prices) / cost(uniform.sizes("Main", "Far", "Near"), prices)
    assert least.results.basis.saving_over_uniform_friction == near(saving)


@pytest.mark.parametrize(("share", "size"), [(1.02, '2"'), (0.98, '3/4"')])
def test_no_pipe_grows_past_the_size_that_makes_its_water_slow(rig, share, size):
    """0.5 L/s runs at 0.44 m/s in 1-1/2" and at 0.25 m/s in 2". An outlet that fails even so keeps ordinary sizes."""
    rig.draw(rig.main().lay(300, "A"), 0.5)
    supply = 100 + share * friction_kpa(0.5, '2"', 300)
    found = rig.size_pipes(method="velocity", supply_pressure=f"{supply} kPa")
    assert (found.sizes("A"), "low-pressure" in found.rules) == ([size], share < 1)


def test_a_high_point_with_only_a_metre_and_a_half_to_spare_is_kept_out_of_vacuum(rig):
    main = rig.main().lay(40, "A").turn(UP).to_height(20).turn(EAST).lay(1).turn((0, 0, -1)).to_height(-20).turn(EAST)
    rig.draw(main.lay(1), 0.5)
    assert friction_kpa(0.5, '1"', 60) > 1.5 * KPA_PER_M > friction_kpa(0.5, '1-1/4"', 61)
    found = rig.size_pipes(method="velocity", supply_pressure=f"{21.5 * KPA_PER_M} kPa", hydraulics=NO_FITTINGS)
    assert (found.sizes("A"), found.rules) == (['1-1/4"'], set())


def test_a_high_point_is_kept_out_of_vacuum(rig):
    """In 3/4", the 60 m up to the crest lose more than the 50 kPa that its height leaves. The outlet would not mind."""
    main = rig.main().lay(40, "A").turn(UP).to_height(20).turn(EAST).lay(1).turn((0, 0, -1)).to_height(-20).turn(EAST)
    rig.draw(main.lay(1), 0.5)
    assert friction_kpa(0.5, '3/4"', 60) > 50 > friction_kpa(0.5, '1"', 61)
    supply = f"{20 * KPA_PER_M + 50} kPa"
    assert rig.size_pipes(method="velocity", supply_pressure=supply, hydraulics=NO_FITTINGS).sizes("A") == ['1"']


@pytest.mark.parametrize("method", ["velocity", "least-cost"])
@pytest.mark.parametrize(
    ("device", "keys", "supply_kpa", "after"),
    [
        ("filter", {"loss": "30 kPa"}, 165, lambda kpa: kpa - 30),
        ("prv", {"setting": "125 kPa", "loss": "10 kPa"}, 160, lambda kpa: min(kpa - 10, 125)),
        ("prv", {"setting": "112 kPa", "loss": "10 kPa"}, 300, lambda kpa: min(kpa - 10, 112)),
        ("pump", {"curve": "pump.csv"}, 90, lambda kpa: kpa + 4 * KPA_PER_M if kpa >= 10 * PSI else 0),
        ("pump", {"setting": "112 kPa"}, 90, lambda kpa: 112 if kpa >= 10 * PSI else 0),
    ],
)
def test_the_lightest_pipes_are_found_on_both_sides_of_a_device(rig, method, device, keys, supply_kpa, after):
    rig.file("pump.csv", "flow (L/s),head (m)", "0,6", "2,2")
    main = rig.main().lay(LENGTHS[0], "Main")
    rig.device(main, device, **keys)
    rig.draw(main.lay(0.01).tee(NORTH).lay(LENGTHS[1], "Far"), FLOWS[1])
    rig.draw(main.lay(LENGTHS[2], "Near"), FLOWS[2])
    found = rig.size_pipes(method=method, supply_pressure=f"{supply_kpa} kPa", hydraulics=NO_FITTINGS)
    assert found.sizes("Main", "Far", "Near") == cheapest(supply_kpa, WEIGHTS, after)


def test_a_size_that_the_price_list_lacks_costs_the_same_by_weight(rig):
    fork(rig)
    rows = (f"pipe,copper-l,{size[:-1]} in,m,{100 * WEIGHTS[size]:.4f}" for size in ('1/2"', '3/4"', '2"'))
    prices = {"prices": rig.file("prices.csv", "item,material,size,unit,materials", *rows)}
    found = rig.size_pipes(method="least-cost", supply_pressure="130 kPa", hydraulics=NO_FITTINGS, cost=prices)
    assert (found.sizes("Main", "Far", "Near"), "cost.prices" in found.assumed) == (cheapest(130, WEIGHTS), True)


def test_pipes_of_two_materials_are_compared_by_nominal_size(rig):
    """1" PEX is narrower than 1" copper, and may still feed it."""
    main = rig.main().lay(2, "Cold")
    rig.heater(main)
    rig.draw(main.lay(2, "Hot"), flow_at(4.5 * FT, ONE_INCH))
    assert rig.size_pipes(method="velocity", cold_material="pex").sizes("Cold", "Hot") == ['1"', '1"']


def test_each_zone_has_its_own_friction_rate(rig):
    main = rig.main().lay(40, "Suction")
    rig.device(main, "pump", setting="300 kPa")
    rig.draw(main.lay(40, "Discharge"), 0.5)
    found = rig.size_pipes(supply_pressure=f"{10 * PSI + 20} kPa")
    assert found.results.basis.friction_rate_kpa_m == near(20 / 50)
    assert friction_kpa(0.5, '1"', 1) > 20 / 50 > friction_kpa(0.5, '1-1/4"', 1)
    assert found.sizes("Suction", "Discharge") == ['1-1/4"', '3/4"']


def test_a_pipes_own_material_holds_against_the_general_one(rig):
    rig.draw(rig.main().lay(2, "Own").through("coupling").lay(2, "Other"), 0.2)
    rig.entry("pipe", "Own", material="galvanised")
    found = rig.size_pipes(material="pex")
    assert [found.pipe("Own").material, found.pipe("Other").material] == ["galvanised", "pex"]


@pytest.mark.parametrize("weak", ["First", "Second"])
def test_a_zone_beyond_the_table_is_sized_by_friction_beside_one_within_it(rig, weak):
    for name, y in (("First", 0), ("Second", 9)):
        rig.fixture(rig.main(at=(0, y, 0)).lay(20, name), "water-closet", load=10, flow="0.5 L/s")
        rig.entry("source", name, pressure="25 psi" if name == weak else "50 psi")
    found = rig.size_pipes(code="upc", method="code-table", limits={"friction_rate": "0.6 kPa/m"})
    assert (found.pipe(weak).nominal, found.pipe(weak).governed_by) == ('1"', "friction")
