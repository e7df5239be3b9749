"""The STEP text inside a file as it arrives: zipped, marked with a byte order, or in UTF-16."""

import codecs
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from ifc_plumbing.model.as_read import ModelFile
from ifc_plumbing.model.errors import PlumbingError

GIGABYTE = 1 << 30
MAX_BYTES = 4 * GIGABYTE  # of one model, and of all the models in an archive
MAX_EXPANSION = 200  # STEP text packs 5 to 20 times
MAX_MEMBERS = 1000
_SMALL = 16 << 20  # an archive may expand to this much at any ratio
_ZIP = b"PK"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_STEP = re.compile(rb"(?:\s|/\*.*?\*/)*+ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
_EXPORT = "Export the model as an IFC file (.ifc) in IFC2X3, IFC4 or IFC4X3."


def file_bytes(path: Path, count: int = -1) -> bytes:
    """The file's content, or its first `count` bytes."""
    try:
        if path.is_dir():
            raise PlumbingError(f"{path} is a folder. Name the model files in it.")
        if path.stat().st_size > MAX_BYTES:
            raise PlumbingError(_too_large(path.name))
        with path.open("rb") as file:
            data = file.read(count)
    except FileNotFoundError:
        raise PlumbingError(f"{path} does not exist.") from None
    except OSError as error:
        raise PlumbingError(f"{path} cannot be read: {error.strerror}.") from None
    if not data:
        raise PlumbingError(f"{path.name} is empty.")
    return data


def holds_step(head: bytes) -> bool:
    """Whether a file that starts so is STEP text or an archive."""
    return head.startswith(_ZIP) or bool(_STEP.match(plain_text(head)))


def refusal(label: str, head: bytes) -> PlumbingError:
    """Says what a file is, given that it is no model that can be read."""
    text = plain_text(head[:4096]).lstrip().lower()
    if not text:
        return PlumbingError(f"{label} is empty.")
    if head.startswith(_COMPOUND_FILE) or label.lower().endswith((".rvt", ".rfa")):
        return PlumbingError(
            f"{label} is a Revit file or another program's own format. Export it as IFC (in Revit: File > Export > "
            "IFC), or use the Revit extension."
        )
    if text.startswith(b"<") and (b"ifc" in text or b"iso_10303" in text):
        return PlumbingError(f"{label} is ifcXML, which is not read. {_EXPORT}")
    if text.startswith(b"version https://git-lfs"):
        return PlumbingError(f"{label} is a Git LFS pointer and not the model itself. Fetch it with `git lfs pull`.")
    return PlumbingError(f"{label} is not an IFC file: it does not start with ISO-10303-21. {_EXPORT}")


def step_texts(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each model in a file, with its name in the archive ("" for a plain file)."""
    data = file_bytes(path)
    if not data.startswith(_ZIP):
        yield "", _step_text(data, path.name)
        return
    with _archive(data, path) as archive:
        for member in _models_in(archive, path):
            yield member.filename, _unpacked(archive, member, path)


def step_bytes(file: ModelFile) -> bytes:
    """A model's STEP text: unzipped, without a byte-order mark, UTF-16 as UTF-8, and otherwise byte for byte."""
    data = file_bytes(file.path)
    if not file.member:
        return _step_text(data, file.label)
    with _archive(data, file.path) as archive:
        for member in _models_in(archive, file.path):
            if member.filename == file.member:
                return _unpacked(archive, member, file.path)
    raise PlumbingError(f"{file.path.name} no longer holds {file.member}.")


def plain_text(data: bytes) -> bytes:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace").encode()
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _step_text(data: bytes, label: str) -> bytes:
    text = plain_text(data)
    if not _STEP.match(text):
        raise refusal(label, data)
    return text


def _too_large(label: str) -> str:
    return (
        f"{label} holds more than the limit of {MAX_BYTES // GIGABYTE} GB. Export the plumbing alone, or split the "
        "model into several files."
    )


def _archive(data: bytes, path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise PlumbingError(f"{path.name} is a damaged or truncated archive. Export or download it again.") from None


def _models_in(archive: zipfile.ZipFile, path: Path) -> list[zipfile.ZipInfo]:
    def ending(*suffixes: str) -> list[zipfile.ZipInfo]:
        # macOS adds a "._" twin of each file, which holds only its attributes.
        named = (member for member in archive.infolist() if member.filename.lower().endswith(suffixes))
        return [member for member in named if not member.filename.rpartition("/")[2].startswith("._")]

    if nested := ending(".zip", ".ifczip"):
        raise PlumbingError(f"{path.name} holds another archive, {nested[0].filename}. Unpack it first.")
    if xml := ending(".ifcxml"):
        raise PlumbingError(f"{path.name} holds {xml[0].filename}, and ifcXML is not read. {_EXPORT}")
    members = sorted(ending(".ifc"), key=lambda member: member.filename)
    if not members:
        raise PlumbingError(f"{path.name} is an archive with no .ifc file in it.")
    if len(members) > MAX_MEMBERS:
        raise PlumbingError(f"{path.name} holds {len(members):,} models; the limit is {MAX_MEMBERS:,}.")
    size = sum(member.file_size for member in members)
    if size > MAX_BYTES:
        raise PlumbingError(_too_large(path.name))
    if size > max(_SMALL, MAX_EXPANSION * path.stat().st_size):
        raise PlumbingError(f"{path.name} expands more than {MAX_EXPANSION} times. If it is a model, unpack it first.")
    return members


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> bytes:
    label = f"{path.name} ({member.filename})"
    if member.flag_bits & 1:
        raise PlumbingError(f"{label} is protected by a password. Unpack it first.")
    try:
        with archive.open(member) as stream:
            data = stream.read(member.file_size + 1)  # the stated size has been checked; the true one may be anything
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, OSError, ValueError):
        raise PlumbingError(f"{label} cannot be unpacked. Unpack it yourself, or export it again.") from None
    return _step_text(data, label)
