"""Which system an element's words put it in."""

import re
from functools import lru_cache
from operator import attrgetter
from typing import get_args

from ifc_plumbing.catalog.vocabulary import find_terms, ifc_types
from ifc_plumbing.model.network import FIRM, TYPED, WEAK, Element, System, Witness
from ifc_plumbing.topology.recognition.properties import Properties, properties_by_role, texts, without_serial

_ENUMERATED = re.compile(r"[A-Z]{2,}")
_SERIAL = re.compile(r"\d{3,}")
_PORT_TYPES = frozenset({"DOMESTICCOLDWATER", "DOMESTICHOTWATER"})
_LABEL = attrgetter("label")
_SYSTEMS: dict[str, System] = {system: system for system in get_args(System)}


def recognise_system(element: Element, properties: Properties) -> None:
    """Puts a pipe, fitting or valve in the system that its witnesses speak for, where any speaks."""
    labels = tuple(filter(_PORT_TYPES.__contains__, " ".join(map(_LABEL, element.ends)).split()))
    name, stated = without_serial(element.name) if element.kind == "pipe" else "", element.stated
    words = stated.systems, texts(properties, "system"), texts(properties, "classification"), stated.layer, labels, name
    witnesses, best = _witnesses_to(*words)
    element.witnesses += witnesses
    if best:
        element.system = _SYSTEMS[best.value]
        if element.kind == "pipe":
            element.evidence, element.doubtful = best.evidence, best.strength == WEAK


def system_name(element: Element) -> str:
    """What a `[[system]]` entry would call the element's system. Empty where the model names none."""
    named = next((name for name, _ in element.stated.systems if name), "")
    return named or next(iter(texts(properties_by_role(element), "system")), element.stated.layer)


def port_system(label: str) -> System | None:
    return _port_system(_SERIAL.sub("", label))


@lru_cache(maxsize=16_384)
def _port_system(label: str) -> System | None:
    """A port's system, from its name, type and systems. The hot type also covers the return."""
    typed = next((witness for word in label.split() if word in _PORT_TYPES and (witness := _typed(word))), None)
    named = _named(label, "port")
    witness = named if typed is None or (typed.value == "hot" and named and named.value == "return") else typed
    return _SYSTEMS[witness.value] if witness else None


@lru_cache(maxsize=16_384)
def _witnesses_to(
    systems: tuple[tuple[str, str], ...],
    properties: tuple[str, ...],
    classes: tuple[str, ...],
    layer: str,
    ports: tuple[str, ...],
    name: str,
) -> tuple[tuple[Witness, ...], Witness | None]:
    """All the witnesses to an element's system, and the one that is believed."""
    asked = [_named(system, "system") for system, _ in systems]
    asked += [_named(text, "property") for text in properties]
    asked += [_typed(predefined) for _, predefined in systems]
    asked += [w._replace(strength=max(w.strength, TYPED)) for text in classes if (w := _named(text, "property"))]
    stated = list(filter(None, asked))
    # Ports and layers are often left at an exporter's default, and a pipe type is used for more than its name says.
    hinted = list(filter(None, [_named(layer, "layer"), *map(_typed, ports)]))
    named = [witness._replace(strength=WEAK)] if (witness := _named(name, "name")) else []
    best = _believed(stated, hinted) if stated or hinted else next(iter(named), None)
    return tuple(dict.fromkeys(stated + hinted + named)), best


def _believed(stated: list[Witness], hinted: list[Witness]) -> Witness:
    """The witness to believe: a firm word, then a predefined type, then a word with other meanings ("hot water")."""
    best = min(stated or hinted, key=lambda witness: witness.strength)
    if best.strength == WEAK:
        best = next((w for w in hinted if (w.value, w.strength) == ("other", FIRM) and "layer" in w.evidence), best)
    temperatures = [witness for witness in stated + hinted if witness.value in ("cold", "hot", "return")]
    if best.value == "other" or not temperatures:
        return best
    returning = [witness for witness in temperatures if witness.value == "return" and temperatures[0].value == "hot"]
    return (returning or temperatures)[0]._replace(strength=best.strength)


def _typed(text: str) -> Witness | None:
    """What a system's predefined type says, or the free text that stands in for one."""
    if text in ifc_types("system"):
        system = ifc_types("system")[text]
        return Witness("system", system, f"type {text}", TYPED) if system in ("cold", "hot", "potable") else None
    witness = _named(text, "system")
    if witness is None and _ENUMERATED.fullmatch(text) and len(text) > 4:
        return Witness("system", "other", f"type {text}", TYPED)
    return witness._replace(strength=TYPED) if witness and witness.value == "other" else witness


@lru_cache(maxsize=16_384)
def _named(text: str, where: str) -> Witness | None:
    terms = find_terms(text, ("system",))
    meanings = {term.meaning for term in terms}
    firm = {term.meaning for term in terms if not term.weak}
    potable = bool(firm & {"cold", "hot", "return", "potable"})
    system: System
    if "other" in firm:
        return Witness("system", "other", f'{where} "{text}"')
    if "return" in meanings or "circulation" in meanings or {"hot", "back"} <= meanings:
        system, potable = "return", potable or {"hot", "circulation"} <= meanings
    elif meanings & {"flow", "back"} and not potable and "hot" not in meanings:
        system = "other"  # cold water that flows and returns is chilled water
    elif len(meanings & {"cold", "hot"}) == 1:
        system = "cold" if "cold" in meanings else "hot"
    elif meanings & {"cold", "hot", "potable"}:
        system = "potable"
    elif meanings:
        system = "other"
    else:
        return None
    return Witness("system", system, f'{where} "{text}"', FIRM if potable else WEAK)
