"""Where water is taken to enter."""

import pytest

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import End
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.overrides import SourceOverride
from tests.networks import Builder
from tests.topology.reading import link_of, rules, sources


def house(b, at=(0, 0, 0), fixtures=2, **fields):
    entry = b.pipe(None, at=at, **fields)
    tee = b.tee(entry)
    for number in range(fixtures):
        b.fixture(b.pipe(tee, (1, 1 + number, 1), size='1/2"'))
    return entry, tee


def test_dangling_and_capped_branches_are_open_ends():
    b = Builder()
    entry, tee = house(b)
    b.pipe(tee, (0, 0, -2), size='1/2"')
    b.device(b.pipe(tee, (0, -1, -3), size='2"'), "fitting", "cap")
    layout = b.layout()
    assert sources(layout) == [entry]
    assert sorted(end.capped for end in layout.open_ends) == [False, True]
    assert "source" in b.layout().network.notes.assumed
    assert rules(b.layout().network) == []


def test_a_dangling_branch_is_no_source_even_when_there_is_no_other():
    b = Builder()
    tee = b.tee(b.pipe(b.add("fitting", (0, 0, 0), subtype="cap"), size='2"'))
    b.fixture(b.pipe(tee))
    b.pipe(tee, (0, 0, 2), size='1/2"')
    assert b.layout().links == []
    assert rules(b.layout().network) == ["no-source"]


def test_a_meter_decides_between_free_ends_and_a_tie_is_flagged():
    b = Builder()
    _, tee = house(b)
    street = b.pipe(b.device(b.pipe(tee, (0, -1, 1)), "meter"), (0, -1, 0))
    assert sources(b.layout()) == [street]

    b = Builder()
    entry, tee = house(b)
    b.pipe(tee, (0, -1, 1))
    assert [source.id for source in sources(b.layout())] == [entry.id]
    assert rules(b.layout().network) == ["doubtful-source"]


def test_two_metered_services_make_a_loop():
    b = Builder()
    _, tee = house(b, size='1/2"')
    ends = [b.pipe(b.device(b.pipe(tee, (0, y, 0)), "meter"), (0, y, 0)) for y in (-4, 9)]
    layout = b.layout()
    assert sources(layout) == ends
    assert sum(link.closes is not None for link in layout.links) == 1


@pytest.mark.parametrize("labelled", [True, False])
def test_a_hot_stub_is_no_source(labelled):
    b = Builder()
    entry, tee = house(b)
    b.fixture(b.pipe(tee), "water-closet")
    hot = b.tee(b.pipe(b.device(b.pipe(tee), "heater")))
    b.fixture(b.pipe(hot), "dishwasher")
    b.pipe(hot, (0, 0, -5), size='2"')
    for element in () if labelled else b.network.elements:
        element.system = "potable"
    assert [source.id for source in sources(b.layout())] == [entry.id]


@pytest.mark.parametrize("beyond", [1, 9])
def test_a_run_with_a_pipe_missing_is_not_fed_from_the_gap(beyond):
    b = Builder()
    entry, tee = house(b)
    b.pipe(tee, (2, 0, 0))
    adrift, _ = house(b, at=(5, 0, 0), fixtures=beyond)
    layout = b.layout()
    assert sources(layout) == [entry]
    [flag] = b.layout().network.notes.flags
    assert (flag.rule, flag.severity, flag.elements[0]) == ("unreached", "error", adrift.id)


def test_a_service_that_is_cut_off_is_still_the_source():
    b = Builder()
    entry = b.pipe(None, at=(0, 0, 0))
    b.pipe(b.device(entry, "meter"))
    house(b, at=(3, 0, 0))
    assert [source.id for source in sources(b.layout())] == [entry.id]
    assert "unreached" in rules(b.layout().network)


@pytest.mark.parametrize(
    ("at", "fixtures", "fed"),
    [((0, -0.2, 0), 1, True), ((0, 30, 0), 4, True), ((0, 30, 0), 1, False), ((0, 1, 9), 4, False)],
)
def test_a_separate_piece_has_an_entry_only_beside_the_first_or_as_another_house(at, fixtures, fed):
    b = Builder()
    house(b, fixtures=5)
    house(b, at=at, fixtures=fixtures)
    assert len(sources(b.layout())) == 1 + fed
    assert rules(b.layout().network) == ["doubtful-source" if fed else "unreached"]


def test_a_heater_with_no_feed_is_a_source_with_a_finding():
    b = Builder()
    heater = b.add("heater", (0, 0, 0))
    b.fixture(b.pipe(heater), "dishwasher")
    layout = b.layout()
    assert (sources(layout), layout.outlets[0].service) == ([heater], "hot")
    assert rules(b.layout().network) == ["unconnected-cold"]


def test_a_cistern_is_the_source_and_the_roof_tank_that_it_fills_a_device():
    b = Builder()
    cistern = b.add("tank", (0, 0, 0.1))
    roof = b.device(b.pipe(b.device(b.pipe(cistern), "pump"), (0, 0, 10.8)), "tank")
    b.fixture(b.pipe(roof, (0, 1, -5), at=(1, 0, 10)))
    cistern.box, roof.box, roof.ends[1] = ((-1, -1, 0), (0, 1, 2)), ((0, 0, 10), (1, 1, 11)), End((1, 0, 10))
    layout = b.layout()
    assert [source.id for source in sources(layout)] == [cistern.id]
    assert link_of(layout, roof).kind == "device"
    [cistern], roof = sources(layout), link_of(layout, roof).element
    assert (cistern.rating.low_level_m, cistern.rating.high_level_m) == pytest.approx((0.1, 1.7))
    assert (roof.rating.low_level_m, roof.rating.high_level_m) == pytest.approx((10, 10.85))


def test_the_user_names_the_source():
    b = Builder()
    _, tee = house(b)
    stub = b.pipe(tee, (0, 0, 5), size='1/2"')
    layout = b.layout(Settings(source=(SourceOverride(id=(stub.id,)),)))
    assert sources(layout) == [stub]
    assert layout.links[0].position[2] == 5
    with pytest.raises(PlumbingError, match="nowhere"):
        b.layout(Settings(source=(SourceOverride(id=("nowhere",)),)))


@pytest.mark.parametrize("height_m", [10, 30])
def test_a_tank_does_not_fill_one_as_high_without_a_pump(height_m):
    b = Builder()
    tanks = [b.tank((0, 0, 10)), b.tank((4, 0, height_m))]
    tee = b.tee(b.pipe(tanks[0], (0, 0, -10)))
    b.join(b.pipe(tanks[1], (-4, 0, -height_m)), tee)
    b.fixture(b.pipe(tee))
    assert sources(b.layout()) == tanks
