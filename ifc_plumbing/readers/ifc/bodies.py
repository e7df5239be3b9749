"""Gives each element its box and body, and each pipe its centre line."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from ifc_plumbing.model.as_read import End, ModelElement, Pipe
from ifc_plumbing.model.geometry import Body, Box, Frame, Point, Shape, Tube, placed
from ifc_plumbing.readers.ifc import records as ifc
from ifc_plumbing.readers.ifc.curves import Curves, UnknownGeometry
from ifc_plumbing.readers.ifc.frames import BrokenGeometry, Frames
from ifc_plumbing.readers.ifc.shape_records import MappedItem, ProductShape, Representation, RepresentationMap
from ifc_plumbing.readers.ifc.solids import Solids
from ifc_plumbing.readers.ifc.tessellation import tessellate
from ifc_plumbing.readers.ifc.words import read_layers
from ifc_plumbing.readers.shapes import centre_line, pipe_along, shape_box

_BODIES = ("body", "unnamed")
_ROLES = {"body", "axis", "box", "footprint", "plan", "annotation", "profile", "clearance", "lighting", "cog"}


class Bodies:
    def __init__(self, frames: Frames, elements: list[ModelElement], angle_unit: float) -> None:
        self._step = frames.step
        self._frames, self._elements = frames, elements
        self._solids = Solids(frames, Curves(frames, angle_unit))
        self._layers = read_layers(frames.step)
        self._boxes: dict[Shape, tuple[Point, Point]] = {}  # centre and half sides
        self._lines: dict[Shape, Tube | None] = {}
        self._waiting: list[tuple[int, ifc.Product]] = []
        self.broken: list[int] = []  # the elements whose geometry cannot be read

    def read(self, index: int, product: ifc.Product) -> None:
        if not self._draw(index, product):
            self._waiting.append((index, product))

    def finish(self) -> None:
        """Draws the bodies that need the geometry kernel, all at once, and then completes the pipes."""
        elements = self._elements
        if self._waiting:
            self._solids.tessellated = tessellate(self._step, self._solids.wanted)
            for index, product in self._waiting:
                if not self._draw(index, product) or elements[index].box is None:
                    self.broken.append(index)
        for index, element in enumerate(elements):
            if element.kind == "pipe" and element.pipe is None:
                elements[index] = replace(element, pipe=Pipe(), ends=(End(None, station_m=0.0), End(None)))
        self._insulate({element.entity: index for index, element in enumerate(elements) if element.pipe})

    def _insulate(self, pipes: dict[int | None, int]) -> None:
        """Gives pipes the thickness of their insulation. That may be drawn anywhere, so only its diameter is used."""
        for _, relation in self._step.each(ifc.Composition, "IfcRelCoversBldgElements"):
            element = self._elements[pipes[relation.whole]] if relation.whole in pipes else None
            for covering in map(self._step.__getitem__, relation.parts):
                if element and (pipe := element.pipe) and pipe.drawn_m and isinstance(covering, ifc.Product):
                    with suppress(BrokenGeometry, UnknownGeometry):
                        body = self._body(self._representations(covering), self._frames.world(None), *_BODIES)
                        if body and (line := self._line(body.shape)) and line.outer_m > pipe.drawn_m:
                            insulated = replace(pipe, insulation_m=(line.outer_m - pipe.drawn_m) / 2)
                            self._elements[pipes[relation.whole]] = replace(element, pipe=insulated)

    def _draw(self, index: int, product: ifc.Product) -> bool:
        """Gives an element its layer and geometry. False where it has to wait for the geometry kernel."""
        elements = self._elements
        try:
            shown = self._representations(product)
            if self._layers:
                elements[index] = replace(elements[index], layer=self._layer(shown))
            element, frame = elements[index], self._frames.world(product.placement)
            if element.kind == "pipe" and shown:
                elements[index] = self._as_pipe(index, shown, frame)
            elif body := self._body(shown, frame, *_BODIES, "box"):
                elements[index] = replace(element, body=body, box=self._box(body))
            elif product.placement is not None:
                elements[index] = replace(element, box=(frame[3], frame[3]))
        except BrokenGeometry:
            self.broken.append(index)
        except UnknownGeometry:
            return False
        return True

    def _representations(self, product: ifc.Product) -> list[tuple[int, Representation]]:
        if product.shape is None:
            return []
        if not isinstance(shape := self._step[product.shape], ProductShape):
            raise BrokenGeometry
        found = []
        for number in shape.representations:
            if isinstance(shown := self._step[number], Representation):
                found.append((number, shown))
        return found

    def _body(self, shown: list[tuple[int, Representation]], frame: Frame, *roles: str) -> Body | None:
        """The body in the first of these roles of representation that has anything in it."""
        for role in roles:
            for _, representation in shown:
                if _role(representation.identifier, representation.kind) == role:
                    body = self._solids.body(representation.items, frame)
                    if body.shape.tubes or body.shape.meshes:
                        return body
        return None

    def _as_pipe(self, index: int, shown: list[tuple[int, Representation]], frame: Frame) -> ModelElement:
        element, body = self._elements[index], self._body(shown, frame, *_BODIES)
        line = self._line(body.shape) if body else None
        if line is None or not line.outer_m:
            body = self._body(shown, frame, "axis") or body
            line = self._line(body.shape) if body else None
        if body is None:
            return element
        if line:
            pipe, tips, box = pipe_along(line, body.frame)
            return replace(element, pipe=pipe, ends=tips, box=box)
        if element.category == "IfcFlowSegment":  # with no type, and shaped like a duct or a tray
            return replace(element, kind="other", box=self._box(body))
        self.broken.append(index)
        return replace(element, box=self._box(body))

    def _line(self, shape: Shape) -> Tube | None:
        if not shape.meshes:
            return centre_line(shape)
        if shape not in self._lines:
            self._lines[shape] = centre_line(shape)
        return self._lines[shape]

    def _box(self, body: Body) -> Box:
        if (local := self._boxes.get(body.shape)) is None:
            low, high = np.array(shape_box(body.shape))
            local = self._boxes[body.shape] = (tuple(((low + high) / 2).tolist()), tuple(((high - low) / 2).tolist()))
        (a, b, c), (d, e, f), (g, h, i), _ = body.frame
        (x, y, z), (u, v, w) = placed(body.frame, local[0]), local[1]
        dx, dy = abs(a) * u + abs(d) * v + abs(g) * w, abs(b) * u + abs(e) * v + abs(h) * w
        dz = abs(c) * u + abs(f) * v + abs(i) * w
        return (x - dx, y - dy, z - dz), (x + dx, y + dy, z + dz)

    def _layer(self, shown: list[tuple[int, Representation]]) -> str:
        for number, representation in shown:
            item = next(iter(representation.items), 0)
            if name := self._layers.get(number) or self._layers.get(item):
                return name
            mapped = self._step[item] if representation.kind == "MappedRepresentation" and item else None
            if isinstance(mapped, MappedItem) and isinstance(source := self._step[mapped.source], RepresentationMap):
                return self._layers.get(source.representation or 0, "")
        return ""


@lru_cache(maxsize=256)
def _role(identifier: str | None, kind: str | None) -> str:
    """What a representation shows. Exporters call a body "Facetation", "Brep" or nothing, so any odd name is one."""
    name = "box" if kind == "BoundingBox" else (identifier or "").lower()
    return name if name in _ROLES else "unnamed"
