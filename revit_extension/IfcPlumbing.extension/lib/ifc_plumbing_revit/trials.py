"""Self-test's trials of single changes, on two pipes that it draws high above the model."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, files
from ifc_plumbing_revit.editing import placing, plain_families
from ifc_plumbing_revit.editing.apply import apply_plan
from ifc_plumbing_revit.editing.binding import bind_parameters
from ifc_plumbing_revit.editing.transactions import Edit
from ifc_plumbing_revit.engine import RESULTS_TABLES, run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Placement, Plan, Resize
from ifc_plumbing_revit.planning.families import Library
from ifc_plumbing_revit.reading import ends, pipe_types
from ifc_plumbing_revit.reading.global_ids import rename_elements, unique_ids
from ifc_plumbing_revit.words import Refusal

NAME = "ifc-plumbing"
# Two trial pipes, one level and one rising, are drawn this far above a pipe of the model. In feet.
ABOVE = 1000.0
LEG = 10.0


def bind(job):
    # type: (Job) -> None
    with Edit(job.doc, NAME):
        bind_parameters(job.doc)


def generate_family(job):
    # type: (Job) -> None
    plain_families.generate(job, "prv")


def resize_one_leg(job):
    # type: (Job) -> None
    """Up, which needs a transition, and down again, which makes it idle."""
    legs, sizes = _draw_legs(job)
    for size in (sizes[1], sizes[0]):
        plan = _empty_plan(job)
        plan.resizes.append(Resize({"id": legs[0].UniqueId, "nominal": job.voice.sizes([size.NominalDiameter])}, size))
        plan.plan_fittings(set())
        if apply_plan(job, plan).misfits:
            raise Refusal("skip.fixed-size")


def place(job, kind, leg):
    # type: (Job, str, int) -> None
    pipe = _draw_legs(job)[0][leg]
    row = {"id": NAME, "kind": kind, "at": pipe.UniqueId, "setting_kpa": 350.0}
    symbol = Library(job).symbol_for(row, pipe_types.nominal_of(pipe))
    plan = _empty_plan(job)
    plan.placements.append(Placement(row, [{"id": pipe.UniqueId}], symbol))
    apply_plan(job, plan)


def export_results(job):
    # type: (Job) -> str
    """The path of results such as a run on the model's IFC export would give."""
    results = run_engine(job, "size", job.snapshot())
    rename_elements(results, {unique_id: global_id for global_id, unique_id in unique_ids(job.doc).items()})
    files.write_json(job.path("exported.json"), results)
    return job.path("exported.json")


def _empty_plan(job):
    # type: (Job) -> Plan
    return Plan(job, {"elements": [], "levels": [], "joints": []}, {table: [] for table in RESULTS_TABLES}, set())


def _draw_legs(job):
    # type: (Job) -> tuple[list[DB.Element], list[DB.MEPSize]]
    """Two pipes and an elbow, like the first cold-water pipe of the model; and the sizes that their type offers."""
    doc = job.doc
    for like in api.instances(doc, ("OST_PipeCurves",)):
        system = api.referred(like, DB.BuiltInParameter.RBS_PIPING_SYSTEM_TYPE_PARAM)
        if (
            isinstance(system, DB.Plumbing.PipingSystemType)
            and system.SystemClassification == DB.MEPSystemClassification.DomesticColdWater
        ):
            break
    else:
        raise Refusal("trial.no-pipe")
    offered = pipe_types.offered_sizes(doc.GetElement(like.GetTypeId()))
    sizes = [size for size in offered if size.NominalDiameter * api.FOOT > 0.018]
    if len(sizes) < 2:
        raise Refusal("trial.no-pipe")
    corner = ends.tips_of(like)[0].Origin.Add(DB.XYZ(0, 0, ABOVE))
    points = [corner.Subtract(DB.XYZ(LEG, 0, 0)), corner, corner.Add(DB.XYZ(0, 0, LEG))]
    with Edit(doc, NAME):
        legs = [placing.new_pipe(like, points[leg], points[leg + 1], sizes[0].NominalDiameter) for leg in (0, 1)]
        doc.Regenerate()
        doc.Create.NewElbowFitting(ends.nearest_tip(legs[0], corner), ends.nearest_tip(legs[1], corner))
    return legs, sizes
