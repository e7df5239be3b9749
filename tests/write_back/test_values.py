"""What is written, as ifcopenshell reads it."""

import re

import ifcopenshell
import pytest

from ifc_plumbing.model.network import Network
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.writers.ifc import write_ifc
from sample_models.generator import Options, export
from tests.write_back.made_up import REASON, our_sets, results_for, washroom, write_back
from tests.write_back.validation import validation_errors

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3"]
PER_METRE = {"m": 1, "mm": 1000, "cm": 100, "ft": 1 / 0.3048, "in": 1 / 0.0254}


def exported(tmp_path, **options):
    return export(washroom(), tmp_path / "a.ifc", Options(**options))[0]


def first(sets):
    return next(iter(sets.values()))


@pytest.mark.parametrize("unit", PER_METRE)
@pytest.mark.parametrize("schema", SCHEMAS)
def test_measures_are_in_the_files_units(tmp_path, schema, unit):
    sized = write_back(exported(tmp_path, schema=schema, unit=unit))
    pipes = our_sets(sized, "IfcPlumbing_Pipe")
    assert set(pipes) == {pipe.global_id for pipe in washroom().find("pipe")}
    assert first(pipes) == pytest.approx(
        {
            "System": "cold", "Status": "sized", "NominalSize": '3/4"', "InnerDiameter": 0.0254 * PER_METRE[unit],
            "Length": 3.048 * PER_METRE[unit], "Load": 4.5, "Flow": 0.5, "Velocity": 1.524, "Pressure": 300_000,
            "Code": "ipc", "Method": "velocity", "Format": 1,
        }
    )  # fmt: skip
    assert not validation_errors(sized)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_the_express_rules_hold(tmp_path, schema):
    assert not validation_errors(write_back(exported(tmp_path, schema=schema)), express_rules=True)


def test_psi_and_gallons_a_minute(tmp_path):
    path = exported(tmp_path, unit="ft")
    model = ifcopenshell.open(path)

    def converted(unit_type, name, exponents, factor, si_name):
        base = model.createIfcSIUnit(None, unit_type, None, si_name)
        measure = model.createIfcMeasureWithUnit(model.createIfcReal(factor), base)
        dimensions = model.createIfcDimensionalExponents(*exponents, 0, 0, 0, 0)
        return model.createIfcConversionBasedUnit(dimensions, unit_type, name, measure)

    gallon = converted("VOLUMEUNIT", "gallon US", (3, 0, 0), 3.785411784e-3, "CUBIC_METRE")
    minute = converted("TIMEUNIT", "minute", (0, 0, 1), 60.0, "SECOND")
    powers = [model.createIfcDerivedUnitElement(gallon, 1), model.createIfcDerivedUnitElement(minute, -1)]
    [assignment] = model.by_type("IfcUnitAssignment")
    assignment.Units = [
        assignment.Units[0],
        gallon,
        converted("PRESSUREUNIT", "psi", (-1, 1, -2), 6894.757, "PASCAL"),
        model.createIfcDerivedUnit(powers, "VOLUMETRICFLOWRATEUNIT"),
    ]
    model.write(path)
    sized = write_back(path)
    pipe, device = first(our_sets(sized, "IfcPlumbing_Pipe")), first(our_sets(sized, "IfcPlumbing_Device"))
    assert (pipe["Flow"], pipe["Pressure"], device["Volume_2"]) == pytest.approx((7.92516, 43.5113, 2.11338), rel=1e-5)


def test_a_measure_that_the_project_has_no_unit_for_brings_its_own(tmp_path):
    model = ifcopenshell.open(write_back(exported(tmp_path, unit="ft")))
    properties = {found.Name: found for found in model.by_type("IfcPropertySingleValue")}
    assert properties["Flow"].Unit is None
    assert properties["Flow"].NominalValue.is_a("IfcVolumetricFlowRateMeasure")
    powers = {(factor.Unit.Name, factor.Exponent) for factor in properties["Velocity"].Unit.Elements}
    assert powers == {("METRE", 1), ("SECOND", -1)}


def test_a_fixture_shows_its_worst_inlet_of_each_system(tmp_path):
    fixture = first(our_sets(write_back(exported(tmp_path)), "IfcPlumbing_Fixture"))
    assert (fixture["ColdResidualPressure"], fixture["HotResidualPressure"]) == (150_000, 200_000)
    assert fixture["Connected"] is True


def test_two_devices_on_one_pipe(tmp_path):
    [device] = our_sets(write_back(exported(tmp_path, unit="mm")), "IfcPlumbing_Device").values()
    assert (device["Count"], device["Kind"], device["Kind_2"]) == (2, "prv", "expansion-tank")
    assert device["Reason"] == REASON
    assert device["PositionY_2"] == pytest.approx(7_000_000_123, abs=0.1)


def test_awkward_values(tmp_path):
    network = Network.as_stated(read_models([exported(tmp_path)]))
    results = results_for(network, flow_l_s=float("nan"))
    results.pipes[0].material = "🚿" + "x" * 300
    write_ifc(results, network, 0, target := tmp_path / "b.ifc")
    pipe = first(our_sets(target, "IfcPlumbing_Pipe"))
    assert "Flow" not in pipe
    assert pipe["Material"] == "\ufffd" + "x" * 254
    assert not re.search(rb"\\X4\\|[^\n -~]", target.read_bytes())


def test_equal_values_are_shared_and_sets_are_not(tmp_path):
    model = ifcopenshell.open(write_back(exported(tmp_path)))
    assert len([found for found in model.by_type("IfcPropertySingleValue") if found.Name == "Flow"]) == 1
    assert all(len(relation.RelatedObjects) == 1 for relation in model.by_type("IfcRelDefinesByProperties"))


def test_each_file_of_a_federation_gets_its_own_elements(tmp_path):
    network = Network.as_stated(read_models(export(washroom(), tmp_path / "a.ifc", Options(fixtures_apart=True))))
    counts = []
    for file in range(2):
        write_ifc(results_for(network), network, file, target := tmp_path / "b.ifc")
        counts.append([len(our_sets(target, f"IfcPlumbing_{name}")) for name in ("Pipe", "Fixture")])
    assert counts == [[4, 0], [0, 2]]
