"""Results with round figures for any model, so that writing is tested apart from sizing."""

import ifcopenshell
from ifcopenshell.util.element import get_psets

from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Basis, Results
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.results.network import FixtureResult, OutletResult, PipeResult
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.writers.ifc import write_ifc
from sample_models.generator import NORTH, Building, enter

REASON = 'Presión de 90 psi: l\'eau \\ "½" Унитаз); #1=ENDSEC; /* \n'


def washroom():
    building = Building("Washroom")
    run = enter(building, (0, 0, 0.55)).go(1).through("meter").go(1)
    run.tee(NORTH, 0.5).go(1).feed("lavatory")
    run.go(1).feed("shower")
    return building


def results_for(network, flow_l_s=0.5):
    pipes = sorted(element.id for element in network.elements if element.pipe)
    fixtures = sorted(element.id for element in network.elements if "Terminal" in element.stated.category)
    return Results(
        basis=Basis(code="ipc", method="velocity"),
        pipes=[
            PipeResult(
                id=pipe, system="cold", status="sized", nominal='3/4"', inner_diameter_mm=25.4, length_m=3.048,
                flow_l_s=flow_l_s, velocity_m_s=1.524, pressure_kpa=300.0, load=4.5,
            )
            for pipe in pipes
        ],
        fixtures=[FixtureResult(id=fixture, kind="shower", evidence="name", connected=True) for fixture in fixtures],
        outlets=[
            OutletResult(fixture=fixture, system=system, pipe=None, elevation_m=1.0, residual_kpa=kpa)
            for fixture in fixtures
            for system, kpa in (("cold", 150.0), ("cold", 250.0), ("hot", 200.0))
        ],
        devices=[
            DeviceResult(kind="prv", status="proposed", at=pipes[0], id="prv-1", reason=REASON, setting_kpa=400.0),
            DeviceResult(
                kind="expansion-tank", status="proposed", at=pipes[0], id="tank-1", volume_l=8.0,
                position_m=(0.5, 7_000_000.123, 2.0),
            ),
        ],
    )  # fmt: skip


def write_back(path, flow_l_s=0.5, folder=None):
    network = Network.as_stated(read_models([path]))
    target = (folder or path.parent) / f"{path.stem}.sized.ifc"
    write_ifc(results_for(network, flow_l_s), network, 0, target)
    return target


def our_sets(path, name):
    """The values of each element's set of this name, by GlobalId."""
    model = ifcopenshell.open(path)
    found = {element.GlobalId: get_psets(element).get(name) for element in model.by_type("IfcElement")}
    return {guid: {k: v for k, v in values.items() if k != "id"} for guid, values in sorted(found.items()) if values}
