"""The engine as a process: a snapshot goes in and results.json comes out."""

from __future__ import absolute_import, division, unicode_literals

import os

from System.IO import File

from ifc_plumbing_revit import files, processes
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.settings import Settings
from ifc_plumbing_revit.words import Refusal

RESULTS_FORMAT = 1
RESULTS_TABLES = ("pipes", "fixtures", "outlets", "devices", "findings", "assumptions", "sources", "parts")
SAME_BORE = 0.01
OPTIONS = ("code", "method", "supply-pressure", "project")
# Read once: pyRevit keeps these modules until it is reloaded, even when a newer release has replaced their files.
INSTALLED = files.read_json(os.path.join(files.EXTENSION, "engine.json"))


def run_engine(job, command, snapshot, formats="json", folder="results"):
    # type: (Job, str, dict, str, str) -> dict
    """Run `size`, `analyze` or `audit` with the model's settings, and return the results."""
    if not File.Exists(INSTALLED.get("python", "")):
        raise Refusal("engine.missing", path=INSTALLED.get("python", "-"))
    project = job.settings.get("project")
    if project and not File.Exists(project):
        raise Refusal("project.gone", path=project)
    model, results_path = job.path("snapshot.json"), os.path.join(job.path(folder), "results.json")
    files.write_json(model, snapshot)
    if File.Exists(results_path):
        File.Delete(results_path)
    # -E and -P keep pyRevit's PYTHONPATH and Revit's current folder out of the engine's imports.
    arguments = ["-E", "-P", "-X", "utf8", "-m", "ifc_plumbing", command, model, "--out", job.path(folder)]
    arguments += ["--formats", formats, "--lang", job.voice.language] + _options(job.settings, snapshot)
    status, complaint = processes.wait_for(job.voice.say("engine.running"), INSTALLED["python"], arguments)
    results = files.read_json(results_path)
    # Python itself also exits with 1, when it crashes.
    if status not in (0, 1) or not results:
        raise Refusal("engine.failed", status=status, message=complaint.strip()[-1500:])
    version = results.get("basis", {}).get("version")
    if version != INSTALLED.get("version") or not are_results(results):
        raise Refusal("engine.mismatched", engine=version, extension=INSTALLED.get("version"))
    foreign = _foreign_bores(results, snapshot, command == "size") if project else []
    if foreign:
        raise Refusal("project.bores", foreign, count=len(foreign))
    return job.receive(results)


def _foreign_bores(results, snapshot, may_resize):
    # type: (dict, dict, bool) -> list[str]
    """The pipes that a project file's material or size has given a bore that they do not have and will not get."""
    offered = {row["id"]: [size["inner_m"] for size in row["sizes"]] for row in snapshot["pipe_types"]}
    pipes = {row["id"]: row for row in snapshot["elements"] if row.get("pipe", {}).get("inner_m")}
    foreign = []
    for row in [row for row in results["pipes"] if row["id"] in pipes and row["inner_diameter_mm"]]:
        pipe, is_free = pipes[row["id"]]["pipe"], may_resize and not pipes[row["id"]]["lock"]
        bores = [pipe["inner_m"]] + (offered[pipe["type"]] if is_free else [])
        if all(abs(bore * 1e3 / row["inner_diameter_mm"] - 1) > SAME_BORE for bore in bores):
            foreign.append(row["id"])
    return foreign


def are_results(content):
    # type: (dict) -> bool
    has_tables = all(isinstance(content.get(key), list) for key in RESULTS_TABLES)
    return content.get("format") == RESULTS_FORMAT and has_tables and isinstance(content.get("basis"), dict)


def _options(settings, snapshot):
    # type: (Settings, dict) -> list[str]
    options = ["--{}={}".format(key, settings.get(key)) for key in OPTIONS if settings.get(key)]
    if settings.get("source"):
        options.append("--source={}".format(_source(settings, snapshot)))
    return options


def _source(settings, snapshot):
    # type: (Settings, dict) -> str
    """Release 0.1 kept the setting when it cut the picked pipe. Water enters by the piece with the open end."""
    picked = settings.get("source")
    cut_from = "" if settings.get("source-as-picked") == picked else picked
    pieces = [
        row for row in snapshot["elements"] if row["id"] == picked or row.get("pipe", {}).get("cut_from") == cut_from
    ]
    if not pieces:
        raise Refusal("source.gone")
    joined = {tuple(joint[side : side + 2]) for joint in snapshot["joints"] for side in (0, 2)}
    entries = [row["id"] for row in pieces if any((row["id"], end["id"]) not in joined for end in row["ends"])]
    return entries[0] if len(entries) == 1 else picked
