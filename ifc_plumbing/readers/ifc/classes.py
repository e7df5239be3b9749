"""Which IFC classes may be part of a water supply, and what the class alone says of an element."""

from functools import cache

from ifc_plumbing.catalog.lookup import data_document
from ifc_plumbing.model.as_read import Kind
from ifc_plumbing.readers.ifc.schema import IfcClass

_CLASSES = data_document("ifc_types.toml")["classes"]
_KINDS: dict[str, Kind] = _CLASSES["particular"]
_GENERAL: dict[str, Kind] = _CLASSES["general"]
_DRY: tuple[str, ...] = tuple(_CLASSES["dry"])


def may_hold_water(declared: IfcClass) -> bool:
    return not declared.name.startswith(_DRY) and any(name in _GENERAL for name in declared.lineage)


@cache
def category_and_kind(own: IfcClass, type_class: str) -> tuple[str, Kind] | None:
    """What an element of this class and type class is, or None for air, power and insulation."""
    typed = type_class.removesuffix("Type")
    name = own.name
    if name in _GENERAL and typed and typed not in _GENERAL and typed not in ("IfcTypeProduct", "IfcTypeObject"):
        name = typed
    if name.startswith(_DRY):
        return None
    return name, _KINDS.get(name) or (_GENERAL.get(name, "unknown"))
