"""Findings that the project file accepts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.results import Finding
from ifc_plumbing.model.rulebook import UNMATCHED_WAIVER
from ifc_plumbing.model.settings.audit import Waiver
from ifc_plumbing.model.settings.fields import Selector
from ifc_plumbing.rules.identity import cause_of
from ifc_plumbing.rules.known import spelled


class Waivers:
    def __init__(self, waivers: Sequence[Waiver], elements: Mapping[str, Element], translator: Translator) -> None:
        self.waivers, self.elements, self.translator = waivers, elements, translator
        self.used: set[Waiver] = set()

    def apply(self, flag: Flag, finding: Finding) -> list[Finding]:
        """A finding of which only some elements are waived stands for the others."""
        fitting = [
            waiver
            for waiver in self.waivers
            if spelled(waiver.rule) == finding.rule and waiver.finding in (None, finding.id)
        ]
        reasons: dict[str, None] = {}
        waived: set[str] = set()
        for waiver in fitting:
            covered = self._covered(waiver, flag)
            if covered is not None:
                self.used.add(waiver)
                reasons[waiver.reason] = None
                waived.update(covered)
        if not reasons:
            return [finding]
        accepted = replace(finding, severity="info", waived=" ".join(reasons))
        return [accepted] if waived.issuperset(finding.elements) else self._split(flag, finding, accepted, waived)

    def idle(self) -> Iterator[Flag]:
        for waiver in dict.fromkeys(self.waivers):
            if waiver not in self.used:
                message = Phrase(
                    'The waiver of {rule} ("{reason}") matches no finding.', rule=waiver.rule, reason=waiver.reason
                )
                remedy = Phrase("Remove it if the fault is mended, or else check its ids and names.")
                cause = " ".join(filter(None, (waiver.rule, waiver.finding, *waiver.id, waiver.name, waiver.storey)))
                yield UNMATCHED_WAIVER.flag([], message, remedy, cause=cause)

    def _covered(self, waiver: Waiver, flag: Flag) -> list[str] | None:
        """The elements that a waiver covers; None if it does not apply. Any element waives a fault at one place."""
        if not (waiver.id or waiver.name or waiver.storey):
            return flag.elements
        covered = [id_ for id_ in flag.elements if self._picks(waiver, self.elements.get(id_) or Element(id_))]
        if covered and cause_of(flag) in (flag.elements[0], " ".join(flag.elements)):
            return flag.elements
        return covered or None

    @staticmethod
    def _picks(waiver: Waiver, element: Element) -> bool:
        on_storey = waiver.storey is None or waiver.storey.casefold() == (element.storey or "").casefold()
        return on_storey and (
            not (waiver.id or waiver.name) or Selector(id=waiver.id, name=waiver.name).matches(element)
        )

    def _split(self, flag: Flag, finding: Finding, accepted: Finding, waived: set[str]) -> list[Finding]:
        """The figure is that of the first element, and goes with it."""
        taken = replace(accepted, id=f"{finding.id}:waived", elements=[i for i in finding.elements if i in waived])
        left = replace(finding, elements=[id_ for id_ in finding.elements if id_ not in waived])
        for part in (left, taken):
            first = self.elements.get(part.elements[0]) or Element(part.elements[0])
            figures = {"name": first.label, "count": len(part.elements), "total": len(finding.elements)}
            if part.elements[0] == finding.elements[0]:
                share = Phrase("{message} This is for {count} of the {total}.", message=flag.message, **figures)
            else:
                share = Phrase(
                    'This is for {count} of {total} elements, "{name}" first. The worst of all: {message}',
                    message=flag.message,
                    **figures,
                )
                part.value, part.storey = None, first.storey
            part.message = self.translator.say(share)
        return [left, taken]
