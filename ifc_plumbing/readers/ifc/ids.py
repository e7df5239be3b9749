"""Checks of an IFC file against an Information Delivery Specification, by ifctester."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ifc_plumbing.catalog.lookup import DATA
from ifc_plumbing.model.as_read import ModelFile
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.ifc import open_ifc
from ifc_plumbing.readers.text import read_text

if TYPE_CHECKING:
    import ifcopenshell
    from ifctester.ids import Ids, Specification

BUILTIN = DATA / "sizeable.ids"


class Offender(NamedTuple):
    id: str
    name: str
    reason: str  # in ifctester's English; empty where the element may not be there at all


class Verdict(NamedTuple):
    """How the files of one building fare under one specification."""

    ids_file: Path
    name: str
    instructions: str
    required: bool  # at least one element must come under it
    applicable: int
    offenders: list[Offender]


def check_ids(paths: Sequence[Path], files: Sequence[ModelFile]) -> Iterator[Verdict]:
    """A verdict for each specification, on the files in a schema that it lists. All releases of IFC4X3 are one."""
    documents = [(path, read_ids(path)) for path in dict.fromkeys(map(_located, paths))]
    found: dict[tuple[int, int], Verdict] = {}
    for file in files:
        model = open_ifc(file)
        for first, (path, document) in enumerate(documents):
            listed = document.specifications
            document.specifications = [each for each in listed if _is_for(each, model.schema)]
            _validate(path, document, model, file)
            document.specifications = listed
            for second, each in enumerate(listed):
                if _is_for(each, model.schema):
                    verdict = Verdict(path, each.name, each.instructions or "", each.get_usage() == "required", 0, [])
                    verdict = found.get((first, second), verdict)
                    verdict.offenders.extend(_offenders(each))
                    found[first, second] = verdict._replace(
                        applicable=verdict.applicable + len(each.applicable_entities)
                    )
    yield from found.values()


def specification_names(paths: Sequence[Path]) -> set[str]:
    return {each.name for path in paths for each in read_ids(_located(path)).specifications}


def read_ids(path: Path) -> Ids:
    try:
        from ifctester import ids
        from xmlschema import XMLSchema, XMLSchemaImportWarning
    except ImportError:
        raise PlumbingError('An IDS check needs ifctester. Install it with: pip install "ifc-plumbing[ids]"') from None
    if ids.schema is None:
        # Left to itself, ifctester goes to the web for a schema that its own imports and does not need.
        with warnings.catch_warnings(action="ignore", category=XMLSchemaImportWarning):
            ids.schema = XMLSchema(Path(ids.cwd, "ids.xsd"), allow="local")
    text = read_text(path).strip()
    if not text.startswith("<") or "<!DOCTYPE" in text:
        raise PlumbingError(f"{path}: this is not an IDS file.")
    try:
        return ids.from_string(text)
    except ids.IdsXmlValidationError as error:
        cause = f"{error.xml_error.reason} at {error.xml_error.path}"
    except (SyntaxError, KeyError, TypeError, ValueError) as error:
        cause = str(error)
    raise PlumbingError(f"{path}: this is not valid IDS 1.0: {cause}")


def _located(path: Path) -> Path:
    return BUILTIN if path.name.casefold() == "builtin" and not path.is_file() else path


def _is_for(specification: Specification, schema: str) -> bool:
    return any(version.partition("_")[0] == schema for version in specification.ifcVersion)


def _validate(path: Path, document: Ids, model: ifcopenshell.file, file: ModelFile) -> None:
    try:
        document.validate(model)
    except Exception as error:  # ifctester lets through whatever a bad pattern or a malformed entity raises
        raise PlumbingError(f"{path}: ifctester could not check {file.label} against it: {error}") from None


def _offenders(specification: Specification) -> list[Offender]:
    if specification.get_usage() == "prohibited":
        failures = [(entity, "") for entity in specification.applicable_entities]
    else:
        failures = [
            (failure["element"], f"{facet.to_string('requirement', specification, facet)}: {failure['reason']}")
            for facet in specification.requirements
            for failure in facet.failures
        ]
    return sorted(
        Offender(
            getattr(entity, "GlobalId", None) or f"#{entity.id()}",
            str(getattr(entity, "Name", None) or entity.is_a()),
            reason,
        )
        for entity, reason in failures
    )
