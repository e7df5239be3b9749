"""The building of docs/worked-example.md, with round lengths and one name for each pipe."""

from ifc_plumbing.model.units import FOOT
from sample_models.generator.building import Building, Storey
from sample_models.generator.routing import enter
from sample_models.generator.space import EAST, NORTH, UP

_ENTRY_M = 0.55
_RISE_M = 180 * FOOT


def lookout() -> Building:
    """A lookout tower with cold water only: a washroom at its foot, and a café 180 ft above it."""
    building = Building("Lookout", [Storey("Ground", -0.5), Storey("Deck", _RISE_M - 0.5)])
    main = enter(building, (0, 0, _ENTRY_M), EAST).lay(30 * FOOT, "Pipe A").through("meter").lay(10 * FOOT, "Pipe B")
    washroom = main.tee(NORTH).lay(20 * FOOT, "Pipe C")
    washroom.tee(EAST).lay(5 * FOOT, "Pipe D").feed("water-closet")
    washroom.lay(5 * FOOT, "Pipe E").feed("lavatory")
    main.lay(20 * FOOT, "Pipe F").turn(UP).to_height(_ENTRY_M + _RISE_M).turn(EAST)
    building.find("pipe")[-1].name = "Pipe G"
    main.lay(10 * FOOT, "Pipe H").tee(NORTH).lay(5 * FOOT, "Pipe I").feed("water-closet")
    main.lay(15 * FOOT, "Pipe J").feed("kitchen-sink")
    return building
