"""Devices, one class to a file: what each does to the water, where it is needed, and its rating."""

from ifc_plumbing.equipment.references import tables_used
from ifc_plumbing.equipment.system import assess, equip, lacking

__all__ = ["assess", "equip", "lacking", "tables_used"]
