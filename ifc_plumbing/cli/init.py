"""Carrying out `init`."""

from pathlib import Path

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.cli.console import terminal
from ifc_plumbing.cli.options import Asked
from ifc_plumbing.cli.progress import Stages, stoppable_at_once
from ifc_plumbing.cli.summary import print_written
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.overrides import SourceOverride
from ifc_plumbing.pipeline.job import PROJECT_FILE
from ifc_plumbing.pipeline.procedures import procedure_for
from ifc_plumbing.pipeline.staging import staged
from ifc_plumbing.readers.code_file import read_code
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.readers.project import read_key
from ifc_plumbing.topology import supply_elements
from ifc_plumbing.topology.survey import survey_of
from ifc_plumbing.writers.project import project_text


def write_project(asked: Asked, force: bool) -> int:
    """The model is read as it stands: a project file that is there already has no say."""
    target = asked.project or (asked.out or asked.models[0].parent) / PROJECT_FILE
    if target.is_dir() or any(target.resolve() == model.resolve() for model in asked.models):
        raise PlumbingError(f"{target} is a folder or a model. Name another project file.")
    if target.exists() and not force:
        raise PlumbingError(f"{target} exists already. Add --force to replace it.")
    chosen = _chosen(asked)
    settings = Settings(source=tuple(SourceOverride(id=(each,)) for each in asked.source or ()))
    lang = chosen.get("lang", "en")
    with Stages(lang) as progress, stoppable_at_once():
        progress(Phrase("Reading {name}", name=[model.name for model in asked.models]))
        model = read_models(asked.models)
        procedure = procedure_for(model)
        network = procedure.interpret(model, settings)
        supplied = any(element.kind == "pipe" for element in supply_elements(network))
        survey = survey_of(network, procedure.lay_out(network, settings) if supplied else None)
    translator = Translator(lang, read_key(Settings, "units", chosen.get("units", network.files[0].units), "--units"))
    with staged(target.parent) as folder:
        (folder / target.name).write_text(project_text(survey, translator, chosen), encoding="utf-8")
    if not supplied:
        terminal().print(translator.say(Phrase("No pipe was read as water supply. The file lists the systems to map.")))
    print_written(terminal(), [target], translator)
    return 0


def _chosen(asked: Asked) -> dict[str, str]:
    """The options that were given, checked, to stand in the file."""
    chosen = {}
    for key in ("method", "supply_pressure", "units", "lang"):
        if text := getattr(asked, key):
            value = read_key(Settings, key, text, f"--{key.replace('_', '-')}")
            chosen[key] = value if isinstance(value, str) else text
    if asked.material:
        chosen["material"] = load_material(asked.material).key
    if asked.code:
        code, path = read_code(asked.code), Path(asked.code)
        chosen["code"] = path.resolve().as_posix() if path.is_file() else code.key
    return chosen
