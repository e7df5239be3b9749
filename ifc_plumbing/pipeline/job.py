"""What a run is asked to do: which models, under which settings, written where."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Literal, TypedDict

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.audit import AuditSettings
from ifc_plumbing.model.settings.overrides import SourceOverride
from ifc_plumbing.readers.project import read_key, read_project
from ifc_plumbing.rules.known import require_known_rules

Command = Literal["inspect", "size", "analyze", "audit", "schedule"]
File = str | PathLike[str]

PROJECT_FILE = "plumbing.toml"
FORMATS = ("ifc", "json", "html", "xlsx", "csv", "bcf", "inp")
_USUAL_FORMATS: dict[Command, tuple[str, ...]] = {
    "inspect": ("json",),
    "size": ("ifc", "json", "html", "xlsx", "bcf", "inp"),
    "analyze": ("json", "html", "xlsx", "inp"),
    "audit": ("json", "html", "xlsx", "bcf"),
    "schedule": ("json", "xlsx", "csv"),
}
_NEED_PRESSURES = ("ifc", "inp")


class Options(TypedDict, total=False):
    """The command line's options. Each overrides the project file; None leaves it be."""

    project: File | None  # default: plumbing.toml beside the first model, if there is one
    code: File | None
    method: str | None
    supply_pressure: str | None  # with its unit: "60 psi"
    source: str | Sequence[str] | None
    material: str | None
    equipment: bool | None  # False proposes no device
    prices: File | None
    all_systems: bool | None  # also list the pipework that is not water supply
    fail_on: str | None  # the least severity at which `Results.failed` is true, or "never"
    baseline: File | None  # an earlier results.json
    ids: File | Sequence[File] | None  # IDS files for `audit`, or "builtin"
    units: str | None
    lang: str | None


@dataclass(frozen=True)
class Job:
    command: Command
    settings: Settings
    project: Path | None = None


def job_for(command: Command, first_model: Path, options: Options) -> Job:
    if unknown := sorted(set(options) - set(Options.__annotations__)):
        raise TypeError(f"{command}() got an unexpected keyword argument '{unknown[0]}'")
    given = options.get("project")
    project = Path(given) if given else _beside(first_model)
    settings = _overridden(read_project(project) if project else Settings(), options)
    require_known_rules(settings.audit, str(project))
    if options.get("ids") and command != "audit":
        raise PlumbingError(f"An IDS check is part of audit, and not of {command}.")
    return Job(command, replace(settings, audit=_audit_overridden(settings.audit, options)), project)


def formats_for(command: Command, asked: str | Sequence[str] | None) -> tuple[str, ...]:
    if asked is None:
        return _USUAL_FORMATS[command]
    words = re.findall(r"\w+", (asked if isinstance(asked, str) else ",".join(asked)).casefold())
    suitable = [name for name in FORMATS if command not in ("inspect", "schedule") or name not in _NEED_PRESSURES]
    if words == ["all"]:
        return tuple(suitable)
    if wrong := [word for word in words or [""] if word not in suitable]:
        raise PlumbingError(f'--formats: "{wrong[0]}" is not one of {", ".join(suitable)}.')
    return tuple(name for name in FORMATS if name in words)


def _beside(model: Path) -> Path | None:
    try:
        return next((path for path in sorted(model.parent.iterdir()) if path.name.casefold() == PROJECT_FILE), None)
    except OSError:
        return None  # reading the model says what is wrong


def _overridden(settings: Settings, options: Options) -> Settings:
    for key in ("method", "units", "lang"):
        if (value := options.get(key)) is not None:
            settings = replace(settings, **{key: read_key(Settings, key, value, f"--{key}")})
    if code := options.get("code"):
        settings = replace(settings, code=str(code))
    if material := options.get("material"):
        settings = replace(settings, material=material, cold_material=None, hot_material=None)
    if source := options.get("source"):
        ids = [source] if isinstance(source, str) else source
        known = {id_: each for each in settings.source for id_ in each.id}
        if named := [each.name for each in settings.source if each.name and (each.pressure_pa or each.max_pressure_pa)]:
            raise PlumbingError(
                f'--source would drop the pressure that the project file gives the source "{named[0]}". '
                "Pick that [[source]] by id, or leave the option out."
            )
        sources = tuple(replace(known.get(id_, SourceOverride()), id=(id_,), name=None) for id_ in ids)
        settings = replace(settings, source=sources)
    if (pressure := options.get("supply_pressure")) is not None:
        settings = _with_pressure(settings, read_key(Settings, "supply_pressure", pressure, "--supply-pressure"))
    if (propose := options.get("equipment")) is not None:
        settings = replace(settings, equipment=replace(settings.equipment, propose=propose))
    if prices := options.get("prices"):
        settings = replace(settings, cost=replace(settings.cost, prices=Path(prices)))
    if options.get("all_systems"):
        settings = replace(settings, cost=replace(settings.cost, other_systems=True))
    return settings


def _audit_overridden(audit: AuditSettings, options: Options) -> AuditSettings:
    if (fail_on := options.get("fail_on")) is not None:
        audit = replace(audit, fail_on=read_key(AuditSettings, "fail_on", fail_on, "--fail-on"))
    if baseline := options.get("baseline"):
        audit = replace(audit, baseline=Path(baseline))
    if ids := options.get("ids"):
        audit = replace(audit, ids=tuple(map(Path, [ids] if isinstance(ids, str | PathLike) else ids)))
    return audit


def _with_pressure(settings: Settings, pressure_pa: float) -> Settings:
    """The option replaces every pressure of the project file, and raises any highest pressure that it passes."""

    def highest(stated: float | None) -> float | None:
        return stated and max(stated, pressure_pa)

    sources = (replace(one, pressure_pa=None, max_pressure_pa=highest(one.max_pressure_pa)) for one in settings.source)
    most_pa = highest(settings.max_supply_pressure_pa)
    return replace(settings, supply_pressure_pa=pressure_pa, max_supply_pressure_pa=most_pa, source=tuple(sources))
