"""Results as the values of parameters."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.editing.binding import CATEGORIES, varies_between_groups
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.families import size_of_type
from ifc_plumbing_revit.reading import holds, tanks
from ifc_plumbing_revit.showing.user import Progress

PIPE = {
    "Status": "status",
    "Load": "load",
    "Flow": "flow_l_s",
    "Velocity": "velocity_m_s",
    "HeadLoss": "head_loss_m",
    "Pressure": "pressure_kpa",
    "GovernedBy": "governed_by",
}
DEVICE = {
    "Flow": "flow_l_s",
    "InletPressure": "inlet_kpa",
    "Pressure": "outlet_kpa",
    "Head": "head_m",
    "Rating": "rating",
}
# Figures that only an element with a DeviceKind has. They are never blanked on another, where they may be the user's.
OF_DEVICE = ["Head", "Rating"]
SAME_IN_GROUPS = "same-in-groups"
RESULTS = sorted(name for name, row in parameters.PARAMETERS.items() if row.get("result"))


def spare_kpa(outlet):
    # type: (dict) -> float | None
    if outlet["residual_kpa"] is None or outlet["required_kpa"] is None:
        return None
    return outlet["residual_kpa"] - outlet["required_kpa"]


def worst_first(results):
    # type: (dict) -> list[dict]
    """The outlets whose pressure is known, by the pressure that they have to spare."""
    known = [outlet for outlet in results["outlets"] if spare_kpa(outlet) is not None]
    return sorted(known, key=lambda outlet: (spare_kpa(outlet), outlet["fixture"], outlet["system"]))


def _figures(results):
    # type: (dict) -> dict[str, dict]
    figures = {row["id"]: {name: row.get(key) for name, key in PIPE.items()} for row in results["pipes"]}
    for row in results["devices"]:
        figures[row["id"]] = {name: row.get(key) for name, key in DEVICE.items()}
    for row in results["fixtures"]:
        figures[row["id"]] = {"FixtureKind": row["kind"], "Load": row.get("total_load")}
    for outlet in reversed(worst_first(results)):
        fixture = figures.setdefault(outlet["fixture"], {})
        statics = [value for value in (fixture.get("StaticPressure"), outlet["static_kpa"]) if value is not None]
        fixture.update(
            Pressure=outlet["residual_kpa"],
            RequiredPressure=outlet["required_kpa"],
            StaticPressure=max(statics) if statics else None,
        )
    return figures


def stale_figures(job, results):
    # type: (Job, dict) -> tuple[list[tuple[DB.Element, dict]], list[tuple[str, str]]]
    """The elements whose parameters differ from the results, with the new values; and why others cannot be set.

    What an earlier run wrote and these results do not have is blanked, so that no old figure passes for a new one.
    """
    figures = _figures(results)
    sized = results["basis"].get("command") == "size"
    # Only sizing knows why a pipe has its size.
    names = [name for name in RESULTS if sized or name != "GovernedBy"]
    fixed = _fixed_in_groups(job.doc)
    stale = []
    held = []
    # An appliance that is drawn as equipment has no parameters for a fixture's figures.
    bound = {group: [name for name, row in parameters.PARAMETERS.items() if group in row["on"]] for group in CATEGORIES}
    groups = [(word, each) for word in sorted(CATEGORIES) for each in api.instances(job.doc, CATEGORIES[word])]
    for group, element in groups:
        wanted = figures.get(element.UniqueId, {})
        asked = names + (OF_DEVICE if parameters.read(element, "DeviceKind") else [])
        asked = [name for name in asked if name in bound[group]]
        values = {name: wanted.get(name) for name in asked if parameters.differs(element, name, wanted.get(name))}
        values.update(_changed_size(job, element) if group == "devices" else {})
        if "Rating" in values and parameters.read(element, "Rating") and not parameters.read(element, "Selection"):
            values["Selection"] = parameters.read(element, "Rating")  # Release 0.1 kept the selection there.
        if api.is_set(element.GroupId) and fixed.intersection(values):
            held.append((element.UniqueId, _why_barred(element, fixed.intersection(values))))
            values = {name: values[name] for name in values if name not in fixed}
        if not values and not (group == "devices" and tanks.needs_noting(element)):
            continue
        hold = job.holds.on(element) or ""
        if hold in holds.OTHERS:
            held.append((element.UniqueId, hold))
        else:
            stale.append((element, values))
    return stale, held


def _changed_size(job, device):
    # type: (Job, DB.Element) -> dict
    """The size of a placed valve or arrestor that the user has given another type."""
    kind, recorded = parameters.read(device, "DeviceKind"), "{}".format(parameters.read(device, "DeviceSize") or "")
    if not recorded or not parameters.read(device, "DeviceId") or api.is_set(device.GroupId):
        return {}
    size = size_of_type(job.voice, kind, device, recorded)
    return {} if size == recorded else {"DeviceSize": size}


def _fixed_in_groups(doc):
    # type: (DB.Document) -> set[str]
    """The results that Revit will not let vary between groups. Until it has let one vary, it has not been asked."""
    fixed = {name for name in RESULTS if not varies_between_groups(doc, name)}
    has_asked = len(fixed) < len(RESULTS)
    return fixed | {name for name in OF_DEVICE if not varies_between_groups(doc, name)} if has_asked else set()


def _why_barred(element, names):
    # type: (DB.Element, set[str]) -> str
    """A figure from before the element was grouped can be neither corrected nor blanked."""
    return "old-in-group" if any(parameters.read(element, name) for name in names) else SAME_IN_GROUPS


def write_figures(doc, stale, progress):
    # type: (DB.Document, list[tuple[DB.Element, dict]], Progress) -> list[tuple[str, str]]
    """Returns the elements that did not take a value, and why. The parameters must be bound."""
    fixed = _fixed_in_groups(doc)
    unwritten = []
    for element, values in stale:
        progress.step()
        barred = fixed.intersection(values) if api.is_set(element.GroupId) else set()
        taken = [parameters.write(element, name, values[name]) for name in sorted(values) if name not in barred]
        tanks.note_place(element)
        if not all(taken):
            unwritten.append((element.UniqueId, "refused"))
        elif barred:
            unwritten.append((element.UniqueId, _why_barred(element, barred)))
    return unwritten
