"""Joints from geometry, wherever ports are missing, partial or wrong."""

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology.joining import openings as ends
from ifc_plumbing.topology.joining import wrong_ports
from ifc_plumbing.topology.joining.bare_pipes import join_fixtures_on_runs, join_tips_at_points, set_duplicates_aside
from ifc_plumbing.topology.joining.contact import join_bodies, join_bodiless_plant
from ifc_plumbing.topology.joining.faces import find_meetings, join_meetings
from ifc_plumbing.topology.joining.jointing import Jointing, Opening
from ifc_plumbing.topology.joining.misses import flag_near_misses
from ifc_plumbing.topology.joining.openings import IN_LINE, VESSELS, outlets_of
from ifc_plumbing.topology.joining.pairs import join_pairs
from ifc_plumbing.topology.joining.stubs import join_stubs
from ifc_plumbing.topology.joining.taps import join_overlaps, join_saddles, join_taps

__all__ = ["join_ends", "join_pairs"]

TOLERANCE_M = 0.015
FIXTURE_REACH_M = 0.5
_THINGS = frozenset({"unknown", "other"})


def join_ends(network: Network, settings: Settings) -> None:
    """Joins what meets, the surest evidence first, and flags what nearly does. Kinds and systems must be known."""
    tolerance_m = TOLERANCE_M if settings.joining.tolerance_m is None else settings.joining.tolerance_m
    reach_m = FIXTURE_REACH_M if settings.joining.fixture_reach_m is None else settings.joining.fixture_reach_m
    doubtful = wrong_ports.suspend_doubtful(network)
    wrong_ports.align_ends_with_pipes(network)
    jointing = Jointing(network)
    wrong_ports.free_their_ends(jointing, doubtful)
    openings = ends.set_heaps_aside(network, ends.find_openings(jointing, tolerance_m))
    openings = set_duplicates_aside(jointing, openings, tolerance_m / 3)
    _join_face_to_face(jointing, openings, tolerance_m)
    openings = [opening for opening in openings if not opening.taken]
    join_saddles(jointing, openings, tolerance_m)
    join_bodies(jointing, outlets_of(jointing, openings), IN_LINE | VESSELS, tolerance_m)
    join_taps(jointing, outlets_of(jointing, openings), tolerance_m)
    join_overlaps(jointing, outlets_of(jointing, openings), tolerance_m)
    join_stubs(jointing, outlets_of(jointing, openings), tolerance_m, tolerance_m)
    join_bodies(jointing, outlets_of(jointing, openings), _THINGS, tolerance_m, inside=False)
    wrong_ports.restore_or_drop(jointing, doubtful)
    join_stubs(jointing, outlets_of(jointing, openings) + ends.bodiless_outlets(jointing), reach_m, tolerance_m)
    join_bodies(jointing, outlets_of(jointing, openings), _THINGS, tolerance_m)
    join_bodiless_plant(jointing, outlets_of(jointing, openings), reach_m)
    join_fixtures_on_runs(jointing, tolerance_m / 3)
    outlets = outlets_of(jointing, openings)
    flag_near_misses(jointing, outlets, reach_m, tolerance_m)
    ends.add_open_ends(jointing, outlets)
    count = sum(joint.evidence == "geometry" for joint in network.joints)
    if count and settings.joining.tolerance_m is None:
        reason = Phrase(
            "{count} {count:joint|joints} that no ports give {count:was|were} found from geometry.", count=count
        )
        network.notes.assume("joining.tolerance", Phrase("{gap:diameter}", gap=tolerance_m), reason)


def _join_face_to_face(jointing: Jointing, openings: list[Opening], tolerance_m: float) -> None:
    def free_tips() -> list[Opening]:
        return [opening for opening in openings if opening.kind == "tip" and not opening.taken]

    meetings = find_meetings(jointing, openings, tolerance_m)
    join_meetings(jointing, meetings.pipe_at_part)
    # A pipe that reaches the wall of a tank is the tank's, whatever loose flange is drawn round it.
    join_bodies(jointing, free_tips(), VESSELS, tolerance_m / 2, inside=False)
    join_meetings(jointing, meetings.pipe_in_part)
    join_bodies(jointing, free_tips(), IN_LINE, tolerance_m / 5)
    join_tips_at_points(jointing, free_tips(), tolerance_m / 3)
    for stage in (meetings.pipe_to_pipe, meetings.part_to_part, meetings.unsure):
        join_meetings(jointing, stage)
