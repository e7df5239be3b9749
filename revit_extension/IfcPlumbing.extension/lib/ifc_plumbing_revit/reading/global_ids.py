"""The GlobalIds that Revit's IFC export gives to elements."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
# The keys of results.json that hold an element's id.
REFERENCES = ("id", "upstream", "fixture", "pipe", "at")


def compress(guid):
    # type: (str) -> str
    """A GUID's 128 bits as IFC's 22 digits."""
    number = int(guid.replace("-", ""), 16)
    return "".join(DIGITS[(number >> shift) & 63] for shift in range(126, -1, -6))


def unique_ids(doc):
    # type: (DB.Document) -> dict[str, str]
    """UniqueId by GlobalId. A stored GlobalId that was copied along with its element identifies nothing."""
    found = {}
    stored = {}  # type: dict
    for element in api.instances(doc, api.PIPING):
        found[compress(DB.ExportUtils.GetExportId(doc, element.Id).ToString())] = element.UniqueId
        stored.setdefault(api.value_of(element.get_Parameter(DB.BuiltInParameter.IFC_GUID)), []).append(
            element.UniqueId
        )
    found.update((global_id, ids[0]) for global_id, ids in stored.items() if global_id and len(ids) == 1)
    return found


def rename_elements(results, names):
    # type: (dict, dict[str, str]) -> None
    """Put other ids in place of those that results have."""
    for table in ("pipes", "fixtures", "outlets", "devices", "parts", "sources"):
        for row in results[table]:
            row.update({key: names[row[key]] for key in REFERENCES if row.get(key) in names})
    for device in results["devices"]:
        device["serves"] = [names.get(fixture, fixture) for fixture in device.get("serves") or ()]
    for finding in results["findings"]:
        finding["elements"] = [names.get(element, element) for element in finding["elements"]]
