"""The changes that a set of results asks of the model."""

from __future__ import absolute_import, division, unicode_literals

import copy

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.families import LINE_SIZED, Library
from ifc_plumbing_revit.planning.refitting import Refitting
from ifc_plumbing_revit.reading import ends, pipe_types

# How far the pipe type's size may be from the one in the results: rounding, and another table's outer diameter.
SAME_NOMINAL_MM = 0.06
SAME_OUTER = 0.02
# Locks that also forbid cutting a device into the pipe.
HOLDS = ("borrowed", "outdated", "grouped", "pinned", "neighbour", "flexible", "scope")
PIPE_MOUNTED = LINE_SIZED + ("arrestor",)
PLAIN_FAMILIES = "IfcPlumbing "


class Resize(object):
    """A pipe's new size. `row` is the pipe in the results."""

    def __init__(self, row, size):
        # type: (dict, DB.MEPSize) -> None
        self.row = row
        self.key = self.pipe = row["id"]
        self.nominal = size.NominalDiameter
        self.bore = size.InnerDiameter


class Placement(object):
    """A new device. `row` is the device in the results; `run` the pipes in series that could take it, best first.

    `symbol` is its family type, or None where a plain family is to be made.
    """

    def __init__(self, row, run, symbol):
        # type: (dict, list[dict], DB.FamilySymbol | None) -> None
        self.symbol = symbol
        self.row = row
        self.key = row["id"]
        self.pipe = row["at"]
        self.run = run


class Plan(object):
    """What can be done, and what cannot: each of those is a change's key, its pipe and the reason.

    `kept` are fittings and valves that are to stay as they are, whatever their pipes do.
    """

    def __init__(self, job, snapshot, results, kept):
        # type: (Job, dict, dict, set[str]) -> None
        self.job = job
        self.resizes = []  # type: list[Resize]
        self.placements = []  # type: list[Placement]
        self.skipped = []  # type: list[tuple[str, str, str]]
        self.locks = {row["id"]: row["lock"] for row in snapshot["elements"] if "pipe" in row}
        self.heights = {level["name"]: level["elevation_m"] for level in snapshot["levels"]}
        placed = [row for row in snapshot["elements"] if row.get("device") and row["device"]["id"]]
        self.valves = {part["id"] for part in results["parts"] if part["kind"] == "valve"}
        # What follows the size of its pipes, besides fittings. A meter or a pump has a size of its own.
        self.followers = self.valves | {row["id"] for row in placed if _follows_its_pipe(row)}
        # What may shift with its pipes, besides fittings. Fixtures and plant may not.
        self.movable = self.valves | {row["id"] for row in results["devices"] if row["kind"] in PIPE_MOUNTED}
        self._plan_resizes(job.doc, results)
        joined = {joint[side] for joint in snapshot["joints"] for side in (0, 2)}
        self._plan_placements(job.doc, results, {row["device"]["id"] for row in placed if row["id"] in joined})
        numbers = {row["id"]: row["number"] for row in snapshot["elements"]}
        self.resizes.sort(key=lambda each: numbers[each.pipe])
        # A valve was selected for its flow. If its pipes outgrow it, that is to be listed, not hidden.
        selected = {row["id"] for row in placed if row["device"]["kind"] in LINE_SIZED}
        self.plan_fittings(selected | (kept - set(self.locks)))

    @property
    def changes(self):
        # type: () -> list
        changes = list(self.resizes)  # type: list
        return changes + self.placements

    def plan_fittings(self, kept):
        # type: (set[str]) -> None
        diameters = {resize.pipe: resize.nominal for resize in self.resizes}
        self.refitting = Refitting(self.job, diameters, self.followers, set(kept))

    def without(self, keys):
        # type: (set[str]) -> Plan
        """The plan with some changes left out. The key of a fitting's change is the fitting."""
        plan = copy.copy(self)
        plan.resizes = [change for change in self.resizes if change.key not in keys]
        plan.placements = [change for change in self.placements if change.key not in keys]
        plan.plan_fittings(self.refitting.kept | (keys - set(self.locks)))
        return plan

    def _plan_resizes(self, doc, results):
        # type: (DB.Document, dict) -> None
        offers = {}  # type: dict[int, list[DB.MEPSize]]
        for row in results["pipes"]:
            if row["status"] not in ("sized", "locked") or not row.get("nominal_mm"):
                continue
            if row["id"] not in self.locks:
                self.skipped.append((row["id"], row["id"], "unmatched"))
                continue
            pipe = doc.GetElement(row["id"])
            type_id = api.number_of(pipe.GetTypeId())
            if type_id not in offers:
                offers[type_id] = pipe_types.offered_sizes(doc.GetElement(pipe.GetTypeId()))
            size = _offered(offers[type_id], row)
            nominal = pipe_types.nominal_of(pipe)
            if _is_nominal(nominal, row) if size is None else ends.same_size(nominal, size.NominalDiameter):
                continue
            if size is None or self.locks[row["id"]]:
                self.skipped.append((row["id"], row["id"], self.locks[row["id"]] or "not-offered"))
            else:
                self.resizes.append(Resize(row, size))

    def _plan_placements(self, doc, results, placed):
        # type: (DB.Document, dict, set[str]) -> None
        pipes = {row["id"]: row for row in results["pipes"] if row["id"] in self.locks}
        proposed = [row for row in results["devices"] if row["status"] == "proposed"]
        library = Library(self.job)
        diameters = {resize.pipe: resize.nominal for resize in self.resizes}
        for row in proposed:
            run = self._run_from(doc, row["at"], pipes) if row["at"] in pipes else []
            free = [pipes[pipe] for pipe in run if self.locks[pipe] not in HOLDS]
            if row["id"] in placed:
                self.skipped.append((row["id"], row["at"], "placed"))
            elif not free:
                self.skipped.append((row["id"], row["at"], self.locks.get(row["at"]) or "unmatched"))
            elif library.lack_of(row["kind"]):
                self.skipped.append((row["id"], row["at"], library.lack_of(row["kind"]) or ""))
            else:
                line = diameters.get(free[0]["id"]) or pipe_types.nominal_of(doc.GetElement(free[0]["id"]))
                self.placements.append(Placement(row, free, library.symbol_for(row, line)))

    def _run_from(self, doc, first, pipes):
        # type: (DB.Document, str, dict[str, dict]) -> list[str]
        """A pipe and those after it that carry the same water, up to a branch or a device."""
        run = [first]
        for pipe in run:
            element = doc.GetElement(pipe)
            if len(ends.ends_of(element)) == 2:
                beside = _next_in_series(element, self.valves)
                run.extend([each for each in beside if each not in run and pipes.get(each, {}).get("upstream") == pipe])
        return run


def _follows_its_pipe(placed):
    # type: (dict) -> bool
    return placed["device"]["kind"] in LINE_SIZED or placed["family"].startswith(PLAIN_FAMILIES)


def _is_nominal(feet, row):
    # type: (float, dict) -> bool
    return abs(feet * api.FOOT * 1e3 - row["nominal_mm"]) < SAME_NOMINAL_MM


def _offered(sizes, row):
    # type: (list[DB.MEPSize], dict) -> DB.MEPSize | None
    """The outer diameter decides, since an IFC run may call 3/4" what the pipe type calls 20 mm."""
    outer = (row.get("outer_diameter_mm") or 0) / (api.FOOT * 1e3)
    alike = [size for size in sizes if abs(size.OuterDiameter - outer) <= SAME_OUTER * outer]
    named = [size for size in alike or sizes if _is_nominal(size.NominalDiameter, row)]
    return (named or alike)[0] if named or alike else None


def _next_in_series(pipe, valves):
    # type: (DB.Element, set[str]) -> list[str]
    """The pipes on either side that only bends, couplings and valves part from this one."""
    found = []
    for tip in ends.tips_of(pipe):
        mate = ends.mate_of(tip)
        while mate is not None and (api.is_in(mate.Owner, api.FITTINGS) or mate.Owner.UniqueId in valves):
            onward = [end for end in ends.ends_of(mate.Owner) if end.Id != mate.Id]
            mate = ends.mate_of(onward[0]) if len(onward) == 1 else None
        if mate is not None and ends.is_pipe(mate.Owner) and len(ends.ends_of(mate.Owner)) == 2:
            found.append(mate.Owner.UniqueId)
    return found
