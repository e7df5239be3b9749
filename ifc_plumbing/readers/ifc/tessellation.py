"""Meshes of the few solids that only a geometry kernel can evaluate.

The kernel runs in a process of its own on an excerpt of the file, so a solid that crashes or stalls it costs that
solid and not the run. This module is also that process's program.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np

from ifc_plumbing.model.geometry import Mesh
from ifc_plumbing.readers.ifc.frames import BrokenGeometry
from ifc_plumbing.readers.ifc.meshes import mesh_of
from ifc_plumbing.readers.ifc.records import Project
from ifc_plumbing.readers.ifc.schema import release
from ifc_plumbing.readers.ifc.step import Step

_ATTEMPTS = 3
_SECONDS = 30.0
_SECONDS_A_SOLID = 0.5
_DEFLECTION_M = 0.001
_Answer = tuple[int, list[float], list[int]]


def tessellate(step: Step, items: Iterable[int]) -> dict[int, Mesh | None]:
    """A mesh in metres for each representation item, or None where the kernel gives none."""
    waiting = sorted(items)
    meshes: dict[int, Mesh | None] = dict.fromkeys(waiting)
    # Without a temporary folder or a second process, these solids are reported as unreadable.
    with suppress(OSError), tempfile.TemporaryDirectory() as folder:
        excerpt = Path(folder, "solids.ifc")
        excerpt.write_bytes(_excerpt(step, waiting))
        for _ in range(_ATTEMPTS):
            answers = _ask_kernel(excerpt, waiting) if waiting else []
            meshes.update((number, _mesh(points, corners)) for number, points, corners in answers)
            waiting = waiting[len(answers) + 1 :]  # past the one that it stopped at
    return meshes


def _excerpt(step: Step, items: list[int]) -> bytes:
    spans = step.with_all_they_use([*(number for number, _ in step.each(Project)), *items]).values()
    return (
        b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
        b"FILE_SCHEMA(('%b'));\nENDSEC;\nDATA;\n%b\nENDSEC;\nEND-ISO-10303-21;\n"
    ) % (release(step.schema).encode(), b"\n".join(step.data[start:stop] for start, stop in spans))


def _ask_kernel(excerpt: Path, items: list[int]) -> list[_Answer]:
    answers = excerpt.with_suffix(".jsonl")
    answers.write_bytes(b"")
    with suppress(subprocess.TimeoutExpired):  # what it has finished is in the file
        subprocess.run(
            [sys.executable, "-P", "-m", __name__, excerpt, answers],
            input=msgspec.json.encode(items),
            capture_output=True,
            timeout=_SECONDS + _SECONDS_A_SOLID * len(items),
            check=False,
        )
    whole_lines = answers.read_bytes().split(b"\n")[:-1]
    return [msgspec.json.decode(line, type=_Answer) for line in whole_lines]


def _mesh(points: list[float], corners: list[int]) -> Mesh | None:
    try:
        return mesh_of(np.reshape(points, (-1, 3)), np.reshape(corners, (-1, 3)).tolist())
    except BrokenGeometry:
        return None


def _serve(excerpt: str, answers: str) -> None:
    import ifcopenshell
    import ifcopenshell.geom
    from ifcopenshell.ifcopenshell_wrapper import triangulation

    model = ifcopenshell.open(excerpt)
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-linear-deflection", _DEFLECTION_M)
    with open(answers, "wb", buffering=0) as out:
        for number in msgspec.json.decode(sys.stdin.buffer.read(), type=list[int]):
            answer: _Answer = (number, [], [])
            with suppress(RuntimeError):
                item = model.by_id(number)
                mesh = isinstance(item, ifcopenshell.entity_instance) and ifcopenshell.geom.create_shape(settings, item)
                if isinstance(mesh, triangulation) and np.isfinite(mesh.verts).all():
                    answer = (number, list(mesh.verts), list(mesh.faces))
            out.write(msgspec.json.encode(answer) + b"\n")


if __name__ == "__main__":
    _serve(*sys.argv[1:])
