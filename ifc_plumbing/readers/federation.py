"""Several models as one building, in which every element has an id of its own."""

import dataclasses
import math

from msgspec.structs import replace

from ifc_plumbing.catalog.vocabulary import property_role
from ifc_plumbing.model.as_read import End, Joint, Model, ModelElement
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.rulebook import DUPLICATE_ID, REPEATED_ELEMENTS

_SAME_PLACE_M = 0.01
_GIVE_THE_NEWER = Phrase("If two of the files are versions of one model, give only the newer.")
_WORDS = ("name", "type_name", "material_name", "layer", "systems")


def federate(parts: list[Model]) -> Model:
    """The models as one. An element that two hold in one place counts once; other repeated ids get a suffix."""
    return _with_distinct_ids(parts[0] if len(parts) == 1 else _merged(parts))


def _merged(parts: list[Model]) -> Model:
    elements: list[ModelElement] = []
    joints: list[Joint] = []
    known: dict[str, list[int]] = {}
    repeated: list[int] = []
    differing: list[int] = []
    for file, part in enumerate(parts):
        indices, end_indices = [], {}
        for position, element in enumerate(part.elements):
            twin = next((at for at in known.get(element.id, ()) if _same(elements[at], element)), None)
            indices.append(len(elements) if twin is None else twin)
            element = replace(element, file=file)
            if twin is None:
                elements.append(element)
            else:
                repeated.append(twin)
                differing += [twin] if _differ(elements[twin], element) else []
                ends, end_indices[position] = _shared_ends(elements[twin], element)
                elements[twin] = replace(_with_words_of(element, elements[twin]), ends=ends)
        for index, element in zip(indices, part.elements, strict=True):
            if element.id:
                known.setdefault(element.id, []).append(index)
        for joint in part.joints:
            a_end = end_indices[joint.a][joint.a_end] if joint.a in end_indices else joint.a_end
            b_end = end_indices[joint.b][joint.b_end] if joint.b in end_indices else joint.b_end
            joints.append(replace(joint, a=indices[joint.a], a_end=a_end, b=indices[joint.b], b_end=b_end))
    notes = [note for part in parts for note in part.notes]
    if repeated:
        joints = list({frozenset([(j.a, j.a_end), (j.b, j.b_end)]): j for j in joints}.values())
        message = Phrase('"{name}" is in more than one of the files, and is counted once.{others}')
        notes += REPEATED_ELEMENTS.flag_alike((elements[at] for at in repeated), message)
        message = Phrase(
            '"{name}" has another size or other figures in a later file. Those of the first are taken.{others}'
        )
        notes += REPEATED_ELEMENTS.flag_alike((elements[at] for at in differing), message, _GIVE_THE_NEWER, "warning")
    # Where two files have a storey of one name, the first file's stands.
    storeys = {storey.name: storey for part in reversed(parts) for storey in reversed(part.storeys)}
    return Model(
        tuple(part.files[0] for part in parts),
        tuple(elements),
        tuple(joints),
        tuple(sorted(storeys.values(), key=lambda storey: (storey.elevation_m, storey.name))),
        tuple(notes),
        declined=frozenset(id_ for part in parts for id_ in part.declined),
    )


def _differ(a: ModelElement, b: ModelElement) -> bool:
    """Whether two copies of an element differ in a diameter, or in a figure that is read."""
    names = filter(property_role, a.properties.keys() & b.properties)
    pairs = [(a.properties[name], b.properties[name]) for name in names]
    pairs += [(a.pipe.drawn_m or "", b.pipe.drawn_m or "")] if a.pipe and b.pipe else []
    return any(isinstance(x, float) and isinstance(y, float) and not math.isclose(x, y, rel_tol=0.01) for x, y in pairs)


def _with_words_of(twin: ModelElement, kept: ModelElement) -> ModelElement:
    """`kept`, with what only the later file says, so that the architect's copy does not hide the plumber's."""
    words = {name: getattr(kept, name) or getattr(twin, name) for name in _WORDS}
    if kept.kind == "unknown" and twin.pipe is None:
        words |= {"kind": twin.kind, "category": twin.category, "predefined_type": twin.predefined_type}
    elif kept.kind == twin.kind:
        words["predefined_type"] = kept.predefined_type or twin.predefined_type
    copies = (*kept.copies, (twin.file, twin.entity)) if twin.entity else kept.copies
    return replace(kept, copies=copies, properties={**twin.properties, **kept.properties}, **words)


def _same(a: ModelElement, b: ModelElement) -> bool:
    if a.box is None or b.box is None:
        return a.name == b.name
    # Two exports draw one element in more or less detail, so its boxes need only mostly coincide.
    slack = _SAME_PLACE_M + 0.1 * math.dist(*a.box)
    return all(math.dist(here, there) < slack for here, there in zip(a.box, b.box, strict=True))


def _shared_ends(kept: ModelElement, twin: ModelElement) -> tuple[tuple[End, ...], list[int]]:
    """The ends of `kept` with those that only `twin` has, and where each end of `twin` is among them."""

    def gap(a: End, b: End) -> float:
        return math.dist(a.position, b.position) if a.position and b.position else math.inf

    indices = []
    own = ends = kept.ends
    for index, end in enumerate(twin.ends):
        nearest = min(range(len(own)), key=lambda at: gap(own[at], end), default=None)
        is_tip = kept.pipe is not None and index < 2
        if end.position is None and index < len(own):
            indices.append(index)
        elif nearest is not None and (is_tip or gap(own[nearest], end) < _SAME_PLACE_M):
            indices.append(nearest)
        else:
            indices.append(len(ends))
            ends += (end,)
    return ends, indices


def _with_distinct_ids(model: Model) -> Model:
    seen: set[str] = set()
    elements, renamed = list(model.elements), []
    for index, element in enumerate(elements):
        if not (id_ := element.id) or id_ in seen:
            id_ += f"#{element.entity}"
            while id_ in seen:
                id_ += f"-{element.file + 1}"
            elements[index] = replace(element, id=id_)
            renamed.append(elements[index])
        seen.add(id_)
    message = Phrase('"{name}" has no GlobalId or that of another element, and goes by {id} here.{others}')
    flags = DUPLICATE_ID.flag_alike(renamed, message.filled(id=renamed and renamed[0].id), _GIVE_THE_NEWER)
    return dataclasses.replace(model, elements=tuple(elements), notes=(*model.notes, *flags))
