"""The length that a pipe's properties state, where it has no geometry or the two disagree."""

from msgspec.structs import replace

from ifc_plumbing.model.as_read import Untyped
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.topology.graph import SUPPLY
from ifc_plumbing.topology.recognition.properties import Said, parsed, unit_in

LONGEST_PIPE_M = 5000.0
LONGEST_INDOORS_M = 500.0
# A stated length may or may not count the sockets.
SLACK_M, SLACK = 0.1, 0.05

_Found = list[tuple[Element, float, float]]  # a pipe, its stated length, and the length that is used


def read_lengths(network: Network, said: list[Said]) -> None:
    """Geometry goes first. Two ports give only the straight line between them, so a longer statement beats them."""
    guessed: _Found = []
    disputed: _Found = []
    partial: _Found = []
    for element, own in zip(network.elements, said, strict=True):
        if (pipe := element.pipe) is None or ("length" not in own and not pipe.partial):
            continue
        scale = network.files[element.stated.file].scales.get("LENGTHUNIT", 1.0) if network.files else 1.0
        stated = [length for name, value in own.get("length", ()) if (length := _metres(name, value, scale))]
        sure = [length for length in stated if not isinstance(length, Untyped)]
        if (drawn := pipe.length_m) is None and stated:
            length_m = float((sure or stated)[0])
            element.pipe = replace(pipe, length_m=length_m)
            guessed += [] if sure else [(element, length_m, length_m)]
        elif drawn is not None and sure and all(abs(length - drawn) > max(SLACK_M, SLACK * drawn) for length in sure):
            element.pipe = replace(pipe, length_m=drawn if pipe.drawn_m and not pipe.partial else max(drawn, sure[0]))
            disputed.append((element, sure[0], drawn))
        elif drawn is not None and pipe.partial and not sure:
            partial.append((element, drawn, drawn))
    if guessed := _supply(guessed):
        network.notes.flags.append(_flag_guessed(guessed))
    if disputed := _supply(disputed):
        network.notes.flags.append(_flag_disputed(disputed))
    if partial := _supply(partial):
        network.notes.flags.append(_flag_partial(partial))


def _metres(name: str, value: str | float | bool, scale: float) -> float | None:
    """A bare number is in the unit that its name gives, or else in the file's and stays Untyped.

    >>> _metres("Length", "350 cm", 1.0), _metres("Lengte (mm)", 6000.0, 1.0), _metres("Length", Untyped(2500), 1e-3)
    (3.5, 6.0, 2.5)
    """
    length = parsed(value, "length") if isinstance(value, str) else value
    if length is None or isinstance(length, bool):
        return None
    if isinstance(length, Untyped):
        length = length * unit if (unit := unit_in(name)) else Untyped(length * scale)
    elif length > LONGEST_INDOORS_M and (unit := unit_in(name)):
        length *= unit / scale
    return length if 0 < length < LONGEST_PIPE_M else None


def _supply(found: _Found) -> _Found:
    return sorted((row for row in found if row[0].system in SUPPLY), key=lambda row: (-abs(row[1] - row[2]), row[0].id))


def _flag_guessed(found: _Found) -> Flag:
    message = Phrase(
        '"{name}" has no geometry, and a length with no unit. It is taken as {length:length} (pipes like it: {count}).',
        name=found[0][0].label,
        length=found[0][1],
        count=len(found),
    )
    remedy = Phrase("Export the pipes with their geometry, or give each a length with [[pipe]].")
    return Flag("doubtful-length", "warning", [element.id for element, _, _ in found], message, remedy)


def _flag_partial(found: _Found) -> Flag:
    message = Phrase(
        '"{name}" is drawn in pieces that do not join up, so it may be longer than the {length:length} that it is '
        "taken as (pipes like it: {count}).",
        name=found[0][0].label,
        length=found[0][1],
        count=len(found),
    )
    remedy = Phrase("Correct the model, or give the length with [[pipe]].")
    return Flag("doubtful-length", "warning", [element.id for element, _, _ in found], message, remedy)


def _flag_disputed(found: _Found) -> Flag:
    element, stated, drawn = found[0]
    message = Phrase(
        '"{name}" is drawn {drawn:length} long, and its properties say {stated:length}. It is taken as '
        "{length:length} (pipes like it: {count}).",
        name=element.label,
        drawn=drawn,
        stated=stated,
        length=element.pipe and element.pipe.length_m,
        count=len(found),
    )
    remedy = Phrase("Correct the model, or give the length with [[pipe]].")
    return Flag("doubtful-length", "warning", [element.id for element, _, _ in found], message, remedy)
