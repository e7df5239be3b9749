"""Puts the nodes and links of an .inp file together as a model."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path

from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as En
from msgspec.structs import replace

from ifc_plumbing.model.as_read import End, Joint, Model, ModelElement, ModelFile
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.geometry import Point
from ifc_plumbing.model.mains import HeadLossFormula, Mains
from ifc_plumbing.model.rulebook import EPANET_LEAKAGE, EPANET_OPTION
from ifc_plumbing.model.units import FOOT, UnitSystem
from ifc_plumbing.readers.epanet.lines import data_lines, looks_like_inp
from ifc_plumbing.readers.epanet.links import read_links
from ifc_plumbing.readers.epanet.nodes import read_nodes
from ifc_plumbing.readers.epanet.plan import Spot, read_plan
from ifc_plumbing.readers.epanet.toolkit import open_project
from ifc_plumbing.readers.text import read_text

_FORMULAS: dict[int, HeadLossFormula] = {
    En.EN_HW: "hazen-williams", En.EN_DW: "darcy-weisbach", En.EN_CM: "chezy-manning",
}  # fmt: skip
_SI_FLOWS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI")
# What specific gravity and viscosity are relative to.
_DENSITY_KG_M3 = 1000.0
_VISCOSITY_M2_S = 1.1e-5 * FOOT**2


def read_inp(path: Path) -> Model:
    """The network as it stands at time zero."""
    text = read_text(path)
    if not looks_like_inp(text):
        raise PlumbingError(f"{path}: this is not an EPANET file: it has no [JUNCTIONS] or [PIPES] section.")
    notes = Notes()
    units = _unit_system(text, notes)
    with open_project(text, path) as project:
        # One step of EPANET applies the patterns and controls of time zero. Its heads serve only as a check.
        project.initH(En.EN_NOSAVE)
        project.runH()
        mains = Mains(
            text,
            _FORMULAS[int(project.getoption(En.EN_HEADLOSSFORM))],
            project.getoption(En.EN_SP_GRAVITY) * _DENSITY_KG_M3,
            project.getoption(En.EN_SP_VISCOS) * _VISCOSITY_M2_S,
            emitter_exponent=project.getoption(En.EN_EMITEXPON),
            emitter_backflow=bool(project.getoption(En.EN_EMITBACKFLOW)),
        )
        heads_m = {
            project.getnodeid(node): project.getnodevalue(node, En.EN_HEAD)
            for node in range(1, project.getcount(En.EN_NODECOUNT) + 1)
        }
        nodes, links = read_nodes(project, mains), read_links(project, mains, units)
        elements, joints = _assembled(project, nodes, links, FOOT if units == "us" else 1.0)
        _note_time_zero(project, notes)
        left_out = list(_flag_left_out(project))
    mains.epanet_heads_m.update({} if left_out else heads_m)
    file = ModelFile(path, "epanet", "EPANET", units)
    return Model((file,), elements, joints, notes=(*notes, *left_out), mains=mains)


def _unit_system(text: str, notes: Notes) -> UnitSystem:
    options = (line.tokens for line in data_lines(text) if line.section == "OPTIONS")
    stated = [tokens[1].upper() for tokens in options if tokens[0].upper().startswith("UNIT") and tokens[1:]]
    if not stated:
        notes.assume("epanet.units", "GPM", Phrase("The file states no units, and this is EPANET's default."))
    return "si" if stated and stated[-1].startswith(_SI_FLOWS) else "us"


def _assembled(
    project: EpanetAPI, nodes: list[tuple[ModelElement, float]], links: list[ModelElement], plan_unit_m: float
) -> tuple[tuple[ModelElement, ...], tuple[Joint, ...]]:
    """The nodes and then the links, each with its ends, and the joints between them."""
    spots, bends = read_plan(project, plan_unit_m)
    ends = [End((*spot, elevation)) for spot, (_, elevation) in zip(spots, nodes, strict=True)]
    counts, joints, placed = [0] * len(nodes), [], []
    for index, link in enumerate(links):
        first, second = (node - 1 for node in project.getlinknodes(index + 1))
        for end, node in enumerate((first, second)):
            joints.append(Joint(len(nodes) + index, end, node, counts[node]))
            counts[node] += 1
        start, stop = ((*spots[node], nodes[node][1]) for node in (first, second))
        pipe = link.pipe and replace(link.pipe, path=_centre_line(start, bends[index], stop))
        placed.append(replace(link, ends=(ends[first], ends[second]), pipe=pipe))
    # EPANET allows a tank that nothing joins.
    joined = (replace(node, ends=(ends[at],) * max(counts[at], 1)) for at, (node, _) in enumerate(nodes))
    return (*joined, *placed), tuple(joints)


def _centre_line(start: Point, bends: list[Spot], end: Point) -> tuple[Point, ...]:
    """A pipe's path. Its bends have no elevation, so it climbs evenly along them."""
    along = list(accumulate(math.dist(a, b) for a, b in pairwise([start[:2], *bends, end[:2]])))
    climb = (end[2] - start[2]) / (along[-1] or 1.0)
    return (start, *((x, y, start[2] + climb * run) for (x, y), run in zip(bends, along, strict=False)), end)


def _note_time_zero(project: EpanetAPI, notes: Notes) -> None:
    if project.gettimeparam(En.EN_DURATION) or project.getcount(En.EN_RULECOUNT):
        reason = Phrase(
            "Demands, tank levels and simple controls are those of time zero; as in EPANET, rules act only later. "
            "An extended-period scenario runs the whole duration."
        )
        notes.assume("epanet.time", "0:00", reason)


def _flag_left_out(project: EpanetAPI) -> Iterator[Flag]:
    """What the file asks for and our solver does not do, so that its heads differ from EPANET's."""
    if project.getdemandmodel()[0] == En.EN_PDA:
        message = Phrase(
            "The file asks for pressure-driven demand. Every demand is drawn in full here, "
            "so pressures are lower than EPANET's wherever it would deliver less."
        )
        yield EPANET_OPTION.flag([], message)
    leaky = [
        project.getlinkid(index)
        for index in range(1, project.getcount(En.EN_LINKCOUNT) + 1)
        if project.getlinkvalue(index, En.EN_LEAK_AREA) or project.getlinkvalue(index, En.EN_LEAK_EXPAN)
    ]
    if leaky:
        message = Phrase("The leakage of {count} {count:pipe|pipes} is left out, so pressures are too high.")
        remedy = Phrase("Enter the leaks as emitters or demands.")
        yield EPANET_LEAKAGE.flag(leaky, message, remedy)
