"""The findings of an earlier results.json."""

from pathlib import Path
from typing import NamedTuple

import msgspec

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.results import FORMAT, Finding
from ifc_plumbing.readers.text import read_text

_MAX_BYTES = 2_000_000_000


class Baseline(NamedTuple):
    command: str
    findings: list[Finding]
    models: list[str]  # file names
    elements: set[str]  # its pipes and fixtures
    scope: list[str] | None  # None where a release wrote it that did not record what it checked
    proposed: set[str]  # kinds of device


class _Basis(msgspec.Struct, frozen=True):
    command: str = ""
    models: list[str] = []
    scope: list[str] | None = None


class _Row(msgspec.Struct):
    id: str
    kind: str = ""
    status: str | None = None


class _Delivery(msgspec.Struct):
    format: int
    findings: msgspec.Raw
    basis: _Basis = msgspec.field(default_factory=_Basis)
    pipes: list[_Row] = []
    fixtures: list[_Row] = []
    devices: list[_Row] = []


def read_baseline(path: Path) -> Baseline:
    """`path` may also be the folder that a run wrote to."""
    path = path / "results.json" if path.is_dir() else path
    try:
        delivery = msgspec.json.decode(read_text(path, _MAX_BYTES), type=_Delivery)
        if delivery.format != FORMAT:
            raise PlumbingError(f"{path}: format {delivery.format} is unknown to this release, which reads {FORMAT}.")
        findings = msgspec.json.decode(delivery.findings, type=list[Finding])
        elements = {row.id for row in delivery.pipes + delivery.fixtures}
        basis, proposed = delivery.basis, {row.kind for row in delivery.devices if row.status == "proposed"}
        return Baseline(basis.command, findings, basis.models, elements, basis.scope, proposed)
    except (msgspec.DecodeError, RecursionError) as error:
        raise PlumbingError(
            f"{path}: a baseline is the results.json of an earlier run, and this is not: {error}."
        ) from None
