"""Which colour each element of the results gets."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit.editing.figures import spare_kpa, worst_first

THEMES = ("velocity", "pressure", "findings")
WORST_FIRST = ("red", "amber", "blue", "grey")
OPEN_TANKS = ("cistern", "roof-tank", "tank")
LITTLE_TO_SPARE_KPA = 20.0


def bands(results, snapshot, theme):
    # type: (dict, dict, str) -> dict[str, str]
    """The name of a colour, by element."""
    if theme == "findings":
        return _by_findings(results)
    colours = _by_velocity(results) if theme == "velocity" else _by_pressure(results)
    parts = {row["id"] for row in results["parts"]} - set(colours)
    # The far side of a ring serves its outlets too, though it is on the direct way to none.
    carrying = [row["id"] for row in results["pipes"] if row["flow_l_s"] and row["system"] != "return"]
    parts.update(pipe for pipe in carrying if theme == "pressure" and colours[pipe] == "grey")
    colours.update(_of_parts(parts, snapshot["joints"], {key: colours[key] for key in colours if key not in parts}))
    return colours


def _of_parts(parts, joints, colours):
    # type: (set[str], list[list], dict[str, str]) -> dict[str, str]
    """A fitting or valve takes the worst colour of the pipes that it joins, directly or through other fittings."""
    beside = {}  # type: dict[str, list[str]]
    for first, _, second, _ in joints:
        beside.setdefault(first, []).append(second)
        beside.setdefault(second, []).append(first)
    found = {}  # type: dict[str, str]
    for colour in WORST_FIRST:
        reached = [element for element in colours if colours[element] == colour]
        for element in reached:
            onward = [each for each in beside.get(element, ()) if each in parts and each not in found]
            found.update(dict.fromkeys(onward, colour))
            reached.extend(onward)
    return {part: found.get(part, "grey") for part in parts}


def _by_velocity(results):
    # type: (dict) -> dict[str, str]
    colours = {}
    for row in results["pipes"]:
        if row["velocity_m_s"] is None or not row.get("velocity_limit_m_s"):
            colours[row["id"]] = "grey"
            continue
        share = row["velocity_m_s"] / row["velocity_limit_m_s"]
        colours[row["id"]] = "red" if share > 1 else "amber" if share > 0.8 else "blue"
    return colours


def _by_pressure(results):
    # type: (dict) -> dict[str, str]
    """Each fixture, and all on the way to it, takes the colour of the worst outlet that it serves.

    A tank breaks the pressure, so the way begins there. To the pipes that fill it, the tank is an outlet.
    """
    nodes = {row["id"]: row for row in results["nodes"]}
    tanks = {row["id"]: row for row in results["devices"] if row["kind"] in OPEN_TANKS}
    unfilled = {each for row in results["findings"] if row.get("rule") == "tank-not-filled" for each in row["elements"]}
    served = [(spare_kpa(outlet) or 0.0, outlet["fixture"], outlet["node"]) for outlet in worst_first(results)]
    for node in results["nodes"]:
        inlet_kpa = tanks.get(node["element"], {}).get("inlet_kpa")
        if inlet_kpa is not None and node["upstream"]:
            served.append((-1.0 if node["element"] in unfilled else inlet_kpa, node["element"], node["upstream"]))
    colours = {}  # type: dict[str, str]
    passed = set()  # type: set[str]
    for spare, element, node in sorted(served, key=lambda each: each[0]):
        colour = "red" if spare < 0 else "amber" if spare < LITTLE_TO_SPARE_KPA else "blue"
        colours.setdefault(element, colour)
        while node in nodes and node not in passed and nodes[node]["element"] not in tanks:
            passed.add(node)
            colours.setdefault(nodes[node]["element"], colour)
            node = nodes[node]["upstream"]
    return {row["id"]: colours.get(row["id"], "grey") for row in results["pipes"] + results["fixtures"]}


def _by_findings(results):
    # type: (dict) -> dict[str, str]
    colours = {row["id"]: "blue" for row in results["pipes"] + results["fixtures"] + results["parts"]}
    for severity, colour in (("warning", "amber"), ("error", "red")):
        for finding in results["findings"]:
            if finding["severity"] == severity:
                colours.update((element, colour) for element in finding["elements"])
    return colours
