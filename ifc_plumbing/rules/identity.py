"""The ids by which findings are followed from one delivery to the next."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256

from ifc_plumbing.model.findings import Flag
from ifc_plumbing.model.results import Finding
from ifc_plumbing.model.rulebook import NEAR_MISS, RULES, UNREACHED


def cause_of(flag: Flag) -> str:
    """What tells a flag from others of its rule. It holds no count and no figure."""
    if flag.cause is not None:
        return flag.cause
    if flag.rule == NEAR_MISS.id:
        return " ".join(flag.elements) if len(flag.elements) == 2 else ""
    if flag.elements and (RULES[flag.rule].per_place or (flag.rule, flag.severity) == (UNREACHED.id, "error")):
        return flag.elements[0]
    values = flag.message.values
    if "case" in values or flag.elements:
        return str(values.get("case", ""))
    return " ".join(value for value in values.values() if isinstance(value, str))


def id_of(rule: str, cause: str) -> str:
    return f"{rule}:{sha256(cause.encode(errors='replace')).hexdigest()[:8]}" if cause else rule


def finding_ids(flags: Sequence[Flag]) -> list[str]:
    """The rule and a digest of the cause. Flags that share both are numbered, whatever order they were raised in."""
    ids, seen = [""] * len(flags), Counter[str]()
    for index in sorted(range(len(flags)), key=lambda index: (flags[index].message.template, flags[index].elements)):
        rule, cause = flags[index].rule, cause_of(flags[index])
        name = id_of(rule, cause)
        seen[name] += 1
        ids[index] = name if seen[name] == 1 else f"{name}:{seen[name]}"
    return ids


def compare(findings: list[Finding], baseline: list[Finding]) -> list[Finding]:
    """Mark each finding new, grown or unchanged, and return the baseline's that are gone.

    A finding stood before if one of its rule had one of its elements or, for want of elements, its id. It has grown
    if it now has an element that its rule did not name then.
    """
    by_id = {earlier.id: number for number, earlier in enumerate(baseline)}
    by_element: dict[tuple[str, str], list[int]] = {}
    for number, earlier in enumerate(baseline):
        for element in earlier.elements:
            by_element.setdefault((earlier.rule, element), []).append(number)
    standing: set[int] = set()
    for finding in findings:
        same = {number for element in finding.elements for number in by_element.get((finding.rule, element), ())}
        if finding.id in by_id and not (finding.elements and baseline[by_id[finding.id]].elements):
            same.add(by_id[finding.id])
        grown = any((finding.rule, element) not in by_element for element in finding.elements)
        finding.change = "new" if not same else "grown" if grown else "unchanged"
        standing |= same
    return [replace(earlier, change=None) for number, earlier in enumerate(baseline) if number not in standing]
