"""`revit`: the pyRevit extension."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from ifc_plumbing.cli.console import terminal
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.version import VERSION

NAME = "IfcPlumbing.extension"
_PACKAGE = Path(__file__).resolve().parent.parent

app = typer.Typer(help="The pyRevit extension.", no_args_is_help=True)


@app.command()
def install(
    dest: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder that holds extensions. Default: pyRevit's own.")
    ] = None,
) -> None:
    """Copy the extension to where pyRevit finds it, and tell it where this engine is."""
    if "\\windowsapps\\" in sys.base_prefix.casefold():
        raise PlumbingError(
            "This Python is from the Microsoft Store, and Windows hides what it writes to AppData from Revit. "
            "Install Python from python.org, and ifc-plumbing in that."
        )
    target = (dest or _pyrevit_folder()).resolve() / NAME
    try:
        _replace(target)
    except OSError as error:
        raise PlumbingError(
            f"{target}: cannot be written ({error.strerror or error}). If Revit is open, close it and try again."
        ) from None
    lines = [f"Installed {target}", f"Engine: {sys.executable} ({VERSION})"]
    if dest:
        lines.append(f'If pyRevit does not know this folder yet: pyrevit extensions paths add "{target.parent}"')
    terminal().print("\n".join([*lines, "Reload pyRevit, open a model, and click Self-test."]), soft_wrap=True)


def _pyrevit_folder() -> Path:
    if not (roaming := os.environ.get("APPDATA")):
        raise PlumbingError("APPDATA is not set, so pyRevit's folder is not known. Give a folder with --dest.")
    return Path(roaming, "pyRevit", "Extensions")


def _replace(target: Path) -> None:
    """An earlier installation stays whole until the new one is, and leaves no file behind."""
    in_wheel = _PACKAGE / "_revit" / NAME
    source = in_wheel if in_wheel.is_dir() else _PACKAGE.parent / "revit_extension" / NAME
    if source == target or source in target.parents:
        raise PlumbingError(f"{target}: this is the extension's own source. Give another folder with --dest.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, ignore_cleanup_errors=True) as scratch:
        # Beside the target, not in the private temporary folder, whose permissions Windows would pass on.
        new = Path(f"{scratch}.new")
        try:
            shutil.copytree(source, new, ignore=shutil.ignore_patterns("__pycache__", "*.pyc"))
            (new / "engine.json").write_text(json.dumps(_engine_record(), indent=2), encoding="utf-8")
            if target.exists():
                target.rename(Path(scratch, "old"))
            new.rename(target)
        finally:
            shutil.rmtree(new, ignore_errors=True)


def _engine_record() -> dict[str, object]:
    from ifc_plumbing.catalog.codes import load_code
    from ifc_plumbing.catalog.lookup import code_keys

    # Not resolved: a virtual environment's Python is a link to one that lacks the package.
    return {"python": sys.executable, "version": VERSION, "codes": {key: load_code(key).name for key in code_keys()}}
