"""What the results rest on: the methods, and the tables with how far each was checked."""

from collections.abc import Iterable

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.equipment import tables_used
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Plan, Problem
from ifc_plumbing.model.findings import Notes, Phrase, Scope
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.pipework import Material, PipeSize, Status
from ifc_plumbing.model.results import Basis, Reference
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import KPA
from ifc_plumbing.pipeline.figures import figure
from ifc_plumbing.version import VERSION

_LEAST_CHECKED_FIRST: tuple[Status, ...] = ("recalled", "one-source", "two-sources", "user")
_SUBJECTS = {
    "loads": Phrase("Fixture loads"),
    "demand": Phrase("Probable flow"),
    "min-pressure": Phrase("Minimum flow pressure"),
    "max-static": Phrase("Maximum static pressure"),
    "velocity": Phrase("Velocity limits"),
    "min-size": Phrase("Minimum pipe sizes"),
}


def basis_of(command: str, network: Network, scope: Scope, translator: Translator) -> Basis:
    storeys = sorted(network.storeys, key=lambda storey: (storey.elevation_m, storey.name))
    return Basis(
        command=command,
        version=VERSION,
        models=[file.label for file in network.files],
        units=translator.units,
        lang=translator.lang,
        site_network=Scope.EPANET in scope,
        storeys={storey.name: round(storey.elevation_m, 4) + 0.0 for storey in storeys},
    )


def enter_methods(basis: Basis, problem: Problem, plan: Plan, translator: Translator, notes: Notes) -> None:
    basis.method = (problem.settings.method or "uniform-friction") if basis.command == "size" else None
    basis.friction, basis.fittings = problem.friction, problem.fittings
    basis.max_static_kpa, basis.kpa_per_m = figure(problem.max_static_pa, KPA), figure(problem.pa_per_m, KPA, 7)
    basis.friction_rate_kpa_m = figure(plan.sizing.friction_rate_pa_m, KPA, 6)
    basis.saving_over_uniform_friction = figure(plan.sizing.saving, decimals=6)
    used = [(one, size) for one, size in set(zip(plan.materials, plan.sizes, strict=True)) if one and size]
    _note_unchecked_bores(used, notes)
    if Scope.BUILDING not in notes.scope:
        return
    enter_code(basis, problem.code, _SUBJECTS, problem.settings, translator, notes)
    for _, pairs in sorted(grouped(used, lambda pair: pair[0].key).items()):
        material, status = pairs[0][0], min((size.status for _, size in pairs), key=_LEAST_CHECKED_FIRST.index)
        subject = Phrase("Bores of {material:word}", material=material.name)
        basis.references.append(Reference(subject=translator.say(subject), source=material.source, status=status))
    for subject, source, checked in tables_used(plan):
        basis.references.append(Reference(subject=translator.say(subject), source=source, status=checked))


def enter_code(
    basis: Basis, code: Code, subjects: Iterable[str], settings: Settings, translator: Translator, notes: Notes
) -> None:
    """The code, and where its tables on these subjects come from."""
    basis.code, basis.code_name, basis.load_unit = code.key, code.name, code.load_unit
    for key in (key for key in subjects if key in code.statuses):
        subject, source = translator.say(_SUBJECTS[key]), code.clauses.get(key, code.name)
        basis.references.append(Reference(subject=subject, source=source, status=code.statuses[key]))
    if settings.code is None:
        notes.assume("code", code.key, Phrase("No code was chosen."))


def _note_unchecked_bores(used: list[tuple[Material, PipeSize]], notes: Notes) -> None:
    if recalled := sorted((one.name, size.inner_m, size.nominal) for one, size in used if size.status == "recalled"):
        reason = Phrase("Our bores for these sizes were not checked against a source. Check them.")
        sizes = ", ".join(f"{name} {nominal}" for name, _, nominal in recalled)
        notes.assume("material.unchecked-bores", sizes, reason)
