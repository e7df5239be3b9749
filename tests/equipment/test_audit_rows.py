"""What `audit` tries out, to find a missing device, stays out of the rows of the devices that the model has."""

from pytest import approx

from sample_models.generator import NORTH
from tests.wiring.rig import Rig


def test_a_missing_prv_leaves_the_row_of_a_modelled_one_as_analyze_gives_it(tmp_path):
    """The missing valve belongs at the entry, where it would lower the static pressure before the modelled one."""
    rig = Rig(tmp_path)
    main = rig.main().lay(2, "Entry")
    rig.draw(main.tee(NORTH).lay(1), 0.1)
    rig.device(main.lay(1), "prv", setting="200 kPa")
    rig.draw(main.lay(2), 0.1)
    audited, analyzed = rig.audit(supply_pressure="800 kPa"), rig.analyze(supply_pressure="800 kPa")
    assert audited.finding("missing-prv").elements == [rig.id_of("Entry")]
    assert audited.results.devices == analyzed.results.devices
    assert audited.device("prv").details["static_inlet_kpa"] == approx(800)
