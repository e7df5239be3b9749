"""Every table of a run, in the order of the workbook."""

from collections.abc import Container

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.takeoff.calculation import calculation_schedules
from ifc_plumbing.takeoff.columns import Columns
from ifc_plumbing.takeoff.costs import cost_schedules
from ifc_plumbing.takeoff.equipment import equipment_schedules
from ifc_plumbing.takeoff.quantities import quantity_schedules
from ifc_plumbing.takeoff.scenarios import scenario_schedules
from ifc_plumbing.takeoff.statements import statement_schedules


def schedules(results: Results, translator: Translator, also: Container[str] = ()) -> list[Schedule]:
    """The tables that have rows; and even without, that of the pipes and those whose keys are in `also`."""
    make = Columns(translator)
    parts = (
        quantity_schedules,
        equipment_schedules,
        calculation_schedules,
        scenario_schedules,
        cost_schedules,
        statement_schedules,
    )
    tables = (table for part in parts for table in part(results, make))
    return [table for table in tables if len(table) or table.key == "pipes" or table.key in also]
