"""What the results rest on: the methods, and the tables with how far each was checked."""

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.equipment import tables_used
from ifc_plumbing.model.design import Design
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.pipework import Material, Status
from ifc_plumbing.model.results import Basis, Reference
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


def basis_of(command: str, network: Network, translator: Translator) -> Basis:
    storeys = sorted(network.storeys, key=lambda storey: (storey.elevation_m, storey.name))
    return Basis(
        command=command,
        version=VERSION,
        models=[file.label for file in network.files],
        units=translator.units,
        lang=translator.lang,
        site_network=network.mains is not None,
        storeys={storey.name: round(storey.elevation_m, 4) + 0.0 for storey in storeys},
    )


def enter_methods(basis: Basis, design: Design, translator: Translator) -> None:
    basis.method = (design.settings.method or "uniform-friction") if basis.command == "size" else None
    basis.friction, basis.fittings = design.friction, design.fittings
    basis.max_static_kpa, basis.kpa_per_m = figure(design.max_static_pa, KPA), figure(design.pa_per_m, KPA, 7)
    basis.friction_rate_kpa_m = figure(design.friction_rate_pa_m, KPA, 6)
    basis.saving_over_uniform_friction = figure(design.saving, decimals=6)
    if basis.site_network:
        return
    code = design.code
    basis.code, basis.code_name, basis.load_unit = code.key, code.name, code.load_unit
    basis.references = [
        Reference(subject=translator.say(subject), source=code.clauses.get(key, code.name), status=code.statuses[key])
        for key, subject in _SUBJECTS.items()
        if key in code.statuses
    ]
    for material, statuses in _materials_used(design):
        status = min(statuses, key=_LEAST_CHECKED_FIRST.index)
        subject = Phrase("Bores of {material:word}", material=material.name)
        basis.references.append(Reference(subject=translator.say(subject), source=material.source, status=status))
    for subject, source, checked in tables_used(design):
        basis.references.append(Reference(subject=translator.say(subject), source=source, status=checked))


def note_unchecked_bores(design: Design) -> None:
    used = set(zip(design.materials, design.sizes, strict=True))
    recalled = sorted(
        (each.name, size.inner_m, size.nominal) for each, size in used if each and size and size.status == "recalled"
    )
    if recalled:
        reason = Phrase("Our bores for these sizes were not checked against a source. Check them.")
        sizes = ", ".join(f"{name} {nominal}" for name, _, nominal in recalled)
        design.notes.assume("material.unchecked-bores", sizes, reason)


def _materials_used(design: Design) -> list[tuple[Material, set[Status]]]:
    used: dict[str, tuple[Material, set[Status]]] = {}
    for material, size in set(zip(design.materials, design.sizes, strict=True)):
        if material and size:
            used.setdefault(material.key, (material, set()))[1].add(size.status)
    return [used[key] for key in sorted(used)]
