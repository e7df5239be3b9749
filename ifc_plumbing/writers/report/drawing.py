"""The network as columns for the page to draw, in the user's units."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.geometry import Point
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.findings import Finding
from ifc_plumbing.model.units import KPA, LITRE, SHOWN
from ifc_plumbing.writers.report.summary import starved, too_fast
from ifc_plumbing.writers.report.tables import packed_texts

_NOWHERE = (np.nan, np.nan, np.nan)
_STEPS_ACROSS = 200_000
_MM = 1e-3
_GRADES = {"info": 0, "warning": 1, "error": 2}
_RULES_OF_PIPES = ("velocity", "size", "pipe", "feeder", "material")
_SHOWN_DIMENSIONS = ("length", "diameter", "pressure", "flow", "velocity")


def drawing(results: Results, translator: Translator) -> dict[str, object] | None:
    """The network as the page draws it, or None where no pipe has a place."""
    if not any(pipe.path_m for pipe in results.pipes):
        return None
    return _Drawing(results, translator).columns()


class _Drawing:
    def __init__(self, results: Results, translator: Translator) -> None:
        self.results = results
        self.translator = translator
        self.points = _array([point for pipe in results.pipes for point in pipe.path_m])
        self.origin = np.nanmin(self.points, axis=0)
        self.step = float((np.nanmax(self.points, axis=0) - self.origin).max() or 1.0) / _STEPS_ACROSS
        self.pipe_at = {pipe.id: index for index, pipe in enumerate(results.pipes)}
        self.node_at = {node.id: index for index, node in enumerate(results.nodes)}
        self.place_ids = {row.id for rows in (results.fixtures, results.parts, results.sources) for row in rows}

    def columns(self) -> dict[str, object]:
        basis = self.results.basis
        length, pressure = self.translator.unit("length"), self.translator.unit("pressure")
        return {
            "site": basis.site_network,
            "units": {name: SHOWN[name][basis.units]._asdict() for name in _SHOWN_DIMENSIONS},
            "pressurePerHead": (basis.kpa_per_m or 0) * KPA * length.size / pressure.size,
            "storeys": [(name, (level - self.origin[2].item()) / self.step) for name, level in basis.storeys.items()],
            "systems": {system: self.translator.say(term(system)) for system in ("cold", "hot", "return")},
            "pipes": self._pipes(),
            "nodes": self._nodes(),
            "outlets": self._outlets(),
            "marks": self._marks(),
            "findings": [self._finding(finding) for finding in self.results.findings],
            "critical": self._critical(),
        }

    def _placed(self, points: Sequence[Point | None]) -> list[int | None]:
        """Points as whole steps from the corner of the pipework: short, and exact even on a national grid."""
        steps = ((_array(points) - self.origin) / self.step).ravel().tolist()
        return [round(step) if step == step else None for step in steps]

    def _shown(self, dimension: str, values: Iterable[float | None], per: float = 1.0, places: int = 3) -> list[float]:
        """Values in the user's units. NaN is written as null."""
        numbers = np.array(list(values), dtype=np.float64) * per / self.translator.unit(dimension).size
        return list(numbers.round(places).tolist())

    def _terms(self, keys: list[str]) -> dict[str, object]:
        words = {key: self.translator.say(term(key)) for key in set(keys)}
        return packed_texts([words[key] for key in keys])

    def _pipes(self) -> dict[str, object]:
        pipes = self.results.pipes
        return {
            "id": [pipe.id for pipe in pipes],
            "name": packed_texts([pipe.name for pipe in pipes]),
            "system": packed_texts([pipe.system for pipe in pipes]),
            "storey": packed_texts([pipe.storey for pipe in pipes]),
            "size": packed_texts([pipe.nominal or pipe.modelled_nominal for pipe in pipes]),
            "bore": self._shown("diameter", (pipe.inner_diameter_mm for pipe in pipes), _MM),
            "length": self._shown("length", (pipe.length_m for pipe in pipes)),
            "flow": self._shown("flow", (pipe.flow_l_s for pipe in pipes), LITRE),
            "velocity": self._shown("velocity", (pipe.velocity_m_s for pipe in pipes)),
            "limit": self._shown("velocity", (pipe.velocity_limit_m_s for pipe in pipes)),
            "pressure": self._shown("pressure", (pipe.pressure_kpa for pipe in pipes), KPA),
            "fails": [int(too_fast(pipe)) for pipe in pipes],
            "corners": [len(pipe.path_m) for pipe in pipes],
            "points": np.nan_to_num((self.points - self.origin) / self.step).round().astype(np.int64).ravel().tolist(),
        }

    def _nodes(self) -> dict[str, object]:
        """The nodes' columns. Losses keep more places than they show, since a budget adds up thousands."""
        nodes = self.results.nodes
        return {
            "upstream": [self.node_at.get(node.upstream or "", -1) for node in nodes],
            "pipe": [self.pipe_at.get(node.element or "", -1) if node.length_m else -1 for node in nodes],
            "points": self._placed([node.position_m for node in nodes]),
            "elevation": self._shown("length", (node.elevation_m for node in nodes), places=4),
            "head": self._shown("length", (node.head_m for node in nodes), places=4),
            "energy": self._shown("length", (node.energy_m for node in nodes)),
            "length": self._shown("length", (node.length_m for node in nodes), places=5),
            "friction": self._shown("length", (node.friction_m for node in nodes), places=6),
            "fittings": self._shown("length", (node.fittings_m for node in nodes), places=6),
            "devices": self._shown("length", (node.device_loss_m for node in nodes), places=6),
            "gain": self._shown("length", (node.gain_m for node in nodes), places=6),
        }

    def _outlets(self) -> dict[str, object]:
        outlets = self.results.outlets
        by_id = {fixture.id: fixture for fixture in self.results.fixtures}
        fixtures = [by_id.get(outlet.fixture) for outlet in outlets]
        return {
            "id": [outlet.fixture for outlet in outlets],
            "name": packed_texts([fixture.name if fixture else None for fixture in fixtures]),
            "storey": packed_texts([fixture.storey if fixture else None for fixture in fixtures]),
            "kind": self._terms([f.kind if f and f.kind != "unknown" else "" for f in fixtures]),
            "system": packed_texts([outlet.system for outlet in outlets]),
            "node": [self.node_at.get(outlet.node or "", -1) for outlet in outlets],
            "elevation": self._shown("length", (outlet.elevation_m for outlet in outlets), places=4),
            "static": self._shown("pressure", (outlet.static_kpa for outlet in outlets), KPA),
            "residual": self._shown("pressure", (outlet.residual_kpa for outlet in outlets), KPA),
            "required": self._shown("pressure", (outlet.required_kpa for outlet in outlets), KPA),
            "fails": [int(starved(outlet)) for outlet in outlets],
        }

    def _marks(self) -> dict[str, object]:
        """Sources, devices, fixtures that get no water, and the fittings that a finding names."""
        results = self.results
        named = {element for finding in results.findings for element in finding.elements}
        named -= {row.id for rows in (results.sources, results.devices) for row in rows}
        fed = {outlet.fixture for outlet in results.outlets if outlet.node}
        marks = [
            *((s.id, "source", s.kind, s.name, None, s.position_m) for s in results.sources),
            *((d.id, d.status, d.kind, d.rating or d.name, d.storey, d.position_m) for d in results.devices),
            *((f.id, "fixture", f.kind, f.name, f.storey, f.position_m) for f in results.fixtures if f.id not in fed),
            *((p.id, "part", p.kind, p.name, p.storey, p.position_m) for p in results.parts if p.id in named),
        ]
        return {
            "id": [mark[0] for mark in marks],
            "shape": packed_texts([mark[1] for mark in marks]),
            "kind": self._terms([mark[2] for mark in marks]),
            "name": packed_texts([mark[3] for mark in marks]),
            "storey": packed_texts([mark[4] for mark in marks]),
            "points": self._placed([mark[5] for mark in marks]),
        }

    def _finding(self, finding: Finding) -> dict[str, object]:
        """A finding's pipes and places. Where an EPANET pipe and node share an id, the rule tells which is meant."""
        of_pipes = any(word in finding.rule for word in _RULES_OF_PIPES)
        pipes, places = [], []
        for element in finding.elements:
            if element in self.pipe_at and (of_pipes or element not in self.place_ids):
                pipes.append(self.pipe_at[element])
            else:
                places.append(element)
        return {"grade": _GRADES[finding.severity], "message": finding.message, "pipes": pipes, "places": places}

    def _critical(self) -> int | None:
        path = self.results.critical_path
        outlets = enumerate(self.results.outlets)
        return next((i for i, o in outlets if path and (o.fixture, o.system) == (path.fixture, path.system)), None)


def _array(points: Sequence[Point | None]) -> Floats:
    return np.fromiter(chain.from_iterable(point or _NOWHERE for point in points), np.float64).reshape(-1, 3)
