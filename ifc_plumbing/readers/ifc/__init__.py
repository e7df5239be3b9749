"""IFC2X3, IFC4 and IFC4X3 files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ifc_plumbing.model.as_read import ModelFile
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.ifc.container import step_bytes
from ifc_plumbing.readers.ifc.schema import with_schema
from ifc_plumbing.readers.ifc.syntax import with_text_escaped

if TYPE_CHECKING:
    import ifcopenshell

__all__ = ["open_ifc", "step_bytes"]


def open_ifc(file: ModelFile) -> ifcopenshell.file:
    """A model that has been read, as ifcopenshell's, with the accents that its parser would drop."""
    import ifcopenshell

    text = with_schema(with_text_escaped(step_bytes(file)), file.schema).decode("ascii", "ignore")
    try:
        return ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, RuntimeError) as error:
        raise PlumbingError(f"{file.label} is not valid enough for ifcopenshell to open: {error}") from None
