"""A plan in words: tables in the output window, and the list to tick. Both go by system and level."""

from __future__ import absolute_import, division, unicode_literals

from collections import OrderedDict

from ifc_plumbing_revit import api
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Placement, Plan, Resize
from ifc_plumbing_revit.planning.families import device_of, is_too_small
from ifc_plumbing_revit.planning.refits import Refit
from ifc_plumbing_revit.planning.size_names import gives_size
from ifc_plumbing_revit.reading import pipe_types
from ifc_plumbing_revit.showing import output
from ifc_plumbing_revit.showing.user import Tick

FIGURES = "figures"  # the key of the row that lets the results into the parameters
SYSTEMS = ("cold", "hot", "return")
# A longer list opens on its groups.
MOST_ROWS = 60


def _groups(job, plan):
    # type: (Job, Plan) -> OrderedDict[str, list]
    """The changes under the name of their system and level, from the lowest level up."""

    def place(change):
        # type: (Resize | Placement) -> tuple[int, float, str]
        system, storey = change.row.get("system"), change.row.get("storey") or ""
        return SYSTEMS.index(system) if system in SYSTEMS else len(SYSTEMS), plan.heights.get(storey, 0), storey

    groups = OrderedDict()  # type: OrderedDict[str, list]
    for change in sorted(plan.changes, key=place):
        words = [job.voice.term("system", change.row.get("system")), change.row.get("storey")]
        groups.setdefault(", ".join(filter(None, words)) or "-", []).append(change)
    return groups


def show_plan(job, plan):
    # type: (Job, Plan) -> None
    for name, changes in _groups(job, plan).items():
        resizes = [change for change in changes if isinstance(change, Resize)]
        devices = [change for change in changes if isinstance(change, Placement)]
        output.table(job, "table.pipes", [([each.pipe], _pipe_cells(job, each)) for each in resizes], name)
        output.table(job, "table.devices", [([each.pipe], _device_cells(job, plan, each)) for each in devices], name)
    _show_refits(job, plan)


def _size_now(job, resize):
    # type: (Job, Resize) -> str
    """In the results' words, unless the pipe has been resized since they were made."""
    named, diameter = resize.row["modelled_nominal"] or "", pipe_types.nominal_of(job.doc.GetElement(resize.pipe))
    return named if gives_size(named, diameter) else job.voice.sizes([diameter])


def _pipe_cells(job, resize):
    # type: (Job, Resize) -> list[str]
    voice, row = job.voice, resize.row
    figures = [voice.figure(row["flow_l_s"], "l_s"), voice.figure(row["velocity_m_s"], "m_s")]
    return [_size_now(job, resize), row["nominal"]] + figures + [voice.term("reason", row["governed_by"])]


def _device_cells(job, plan, placement):
    # type: (Job, Plan, Placement) -> list[str]
    row, voice = placement.row, job.voice
    family = voice.say("family.plain")
    if placement.symbol is not None and placement.symbol.FamilyName != device_of(row["kind"])["family"]:
        key = "family.too-small" if is_too_small(row, api.name_of(placement.symbol)) else "family.own"
        family = voice.say(key, family=api.symbol_name(placement.symbol))
    earlier = voice.say("place.earlier") if plan.locks[placement.pipe] == "phase" else ""
    reason = " ".join(filter(None, (row.get("reason"), earlier)))
    return [voice.term("device", row["kind"]), row.get("rating") or "", reason, family]


def _show_refits(job, plan):
    # type: (Job, Plan) -> None
    """One row for each family type and change of size."""
    alike = {}  # type: dict[tuple[str, str], list[str]]
    for refit in plan.refitting.refits:
        if refit.changes or refit.too_small:
            alike.setdefault(_refit_cells(job, refit), []).append(refit.key)
    if plan.refitting.transitions:
        alike["-", job.voice.say("refit.transition")] = plan.refitting.transitions
    rows = [(sorted(set(alike[cells])), list(cells) + ["{}".format(len(alike[cells]))]) for cells in sorted(alike)]
    output.table(job, "table.fittings", rows)


def _refit_cells(job, refit):
    # type: (Job, Refit) -> tuple[str, str]
    voice = job.voice
    now = "{} ({})".format(api.symbol_name(refit.former_symbol), voice.sizes(list(refit.former_sizes.values())))
    if refit.is_dropped:
        return now, voice.say("refit.dropped")
    new = "{} ({})".format(api.symbol_name(refit.symbol), voice.sizes(list(refit.sizes.values())))
    return now, voice.say("refit.too-small", fitting=new) if refit.too_small else new


def _tick_text(job, plan, change, valves):
    # type: (Job, Plan, Resize | Placement, dict[str, list[str]]) -> str
    """With the reason, since the output window cannot be scrolled while the list is open."""
    voice, row = job.voice, change.row
    if isinstance(change, Resize):
        what = voice.say("tick.pipe", old=_size_now(job, change), new=row["nominal"])
        why = [voice.term("reason", row["governed_by"])] + valves.get(change.pipe, [])
    else:
        what, rating, reason, family = _device_cells(job, plan, change)
        why = [rating, family, reason]
    place = "[{}]  {}".format(output.number_of(job, change.pipe), row.get("storey") or "")
    return "{}  {}: {}".format(place, what, ". ".join(filter(None, why)))


def _retyped_valves(job, plan):
    # type: (Job, Plan) -> dict[str, list[str]]
    """By pipe, a sentence for each valve that takes another type with it."""
    sentences = {}  # type: dict[str, list[str]]
    for refit in plan.refitting.refits:
        if refit.is_retyped and not refit.is_fitting:
            old, new = api.symbol_name(refit.former_symbol), api.name_of(refit.symbol)
            for pipe in refit.pipes:
                sentences.setdefault(pipe, []).append(job.voice.say("tick.valve", old=old, new=new))
    return sentences


def untick_changes(job, plan, title, figures):
    # type: (Job, Plan, str, int | None) -> set[str]
    """Returns the keys of the changes that the user unticks. `figures` is how many elements would get new ones."""
    if not plan.changes:
        return set()
    voice, groups, valves = job.voice, _groups(job, plan), _retyped_valves(job, plan)
    last = [] if figures is None else [Tick(voice.say("tick.figures", count=figures), [FIGURES])]
    every, summary, pages = [], [], []  # type: list[Tick], list[Tick], list[tuple[str, list[Tick]]]
    for name, changes in groups.items():
        ticks = [Tick(_tick_text(job, plan, change, valves), [change.key]) for change in changes]
        pipes = sum(isinstance(change, Resize) for change in changes)
        text = voice.say("tick.group", group=name, pipes=pipes, devices=len(changes) - pipes)
        summary.append(Tick(text, [change.key for change in changes]))
        every += ticks
        pages.append((name, ticks))
    pages = [(voice.say("tick.every"), every + last), (voice.say("tick.groups"), summary + last)] + pages
    # pyRevit sorts the pages by name.
    digits = len("{}".format(len(pages)))
    names = ["{}. {}".format("{}".format(index + 1).zfill(digits), page[0]) for index, page in enumerate(pages)]
    labels = {"title": title, "button_name": voice.say("tick.button"), "group_selector_title": voice.say("tick.pages")}
    first = names[1 if len(every) > MOST_ROWS else 0]
    return job.user.untick({name: page[1] for name, page in zip(names, pages)}, first, labels)
