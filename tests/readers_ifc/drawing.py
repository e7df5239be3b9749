"""Tiny IFC models, written as STEP text so that a test can hold exactly what some exporter writes."""

import math

from ifc_plumbing.model.findings import Assumed, Flag
from ifc_plumbing.readers.models import read_models

METRE = "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"


def real(value):
    return f"{value:.12f}".rstrip("0")


def reals(values):
    return f"({','.join(map(real, values))})"


def listed(*references):
    return f"({','.join(references)})"


class Drawing:
    def __init__(self, schema="IFC4", units=(METRE,)):
        self.schema = schema
        self.lines = []
        self.units = [unit(self) if callable(unit) else self.add(unit) for unit in units]
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.axes()},$)")
        assignment = self.add(f"IFCUNITASSIGNMENT({listed(*self.units)})")
        self.root("IFCPROJECT", f"$,$,$,({self.context}),{assignment}")

    def add(self, entity):
        self.lines.append(f"#{len(self.lines) + 1}={entity};")
        return f"#{len(self.lines)}"

    def root(self, ifc_class, rest, name="", guid=None):
        guid = f"'{len(self.lines):022}'" if guid is None else guid
        return self.add(f"{ifc_class}({guid},$,'{name}',$,{rest})")

    def point(self, values):
        return self.add(f"IFCCARTESIANPOINT({reals(values)})")

    def direction(self, values):
        return self.add(f"IFCDIRECTION({reals(values)})") if values else "$"

    def axes(self, at=(0, 0, 0), z=None, x=None):
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(at)},{self.direction(z)},{self.direction(x)})")

    def placement(self, at=(0, 0, 0), z=None, x=None, parent="$"):
        return self.add(f"IFCLOCALPLACEMENT({parent},{self.axes(at, z, x)})")

    def polyline(self, *points):
        return self.add(f"IFCPOLYLINE({listed(*map(self.point, points))})")

    def circle(self, diameter, at=(0, 0)):
        position = self.add(f"IFCAXIS2PLACEMENT2D({self.point(at)},$)")
        return self.add(f"IFCCIRCLEPROFILEDEF(.AREA.,$,{position},{real(diameter / 2)})")

    def extrusion(self, profile, start, stop):
        axes = self.axes(start, [b - a for a, b in zip(start, stop, strict=True)])
        depth = real(math.dist(start, stop))
        return self.add(f"IFCEXTRUDEDAREASOLID({profile},{axes},{self.direction((0, 0, 1))},{depth})")

    def cylinder(self, start, stop, diameter=0.02):
        return self.extrusion(self.circle(diameter), start, stop)

    def block(self, low, high):
        (a, b, c), (d, e, f) = low, high
        outline = self.polyline((a, b), (d, b), (d, e), (a, e), (a, b))
        return self.extrusion(self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"), (0, 0, c), (0, 0, f))

    def representation(self, *items, identifier="Body", kind="SweptSolid"):
        return self.add(f"IFCSHAPEREPRESENTATION({self.context},'{identifier}','{kind}',{listed(*items)})")

    def element(self, ifc_class, name, *items, placement=None, identifier="Body", predefined="$", guid=None):
        shown = self.representation(*items, identifier=identifier) if items else None
        shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shown}))") if shown else "$"
        rest = f"$,{placement or self.placement()},{shape},$" + ("" if self.schema == "IFC2X3" else f",{predefined}")
        return self.root(ifc_class, rest, name, guid)

    def pipe(self, name, start, stop, diameter=0.02, **options):
        return self.element("IFCPIPESEGMENT", name, self.cylinder(start, stop, diameter), **options)

    def port(self, element, at, *, nested=True, flow="SOURCEANDSINK", name="", system="$"):
        placement = self.placement(at) if at else "$"
        port = self.root("IFCDISTRIBUTIONPORT", f"$,{placement},$,.{flow}.,.PIPE.,{system}", name)
        if nested:
            self.root("IFCRELNESTS", f"{element},({port})")
        else:
            self.root("IFCRELCONNECTSPORTTOELEMENT", f"{port},{element}")
        return port

    def connect(self, a, b):
        self.root("IFCRELCONNECTSPORTS", f"{a},{b},$")

    def system(self, name, *members, predefined="$"):
        system = self.root("IFCDISTRIBUTIONSYSTEM", f"$,$,{predefined}", name)
        self.root("IFCRELASSIGNSTOGROUP", f"{listed(*members)},$,{system}")

    def property_set(self, name, **values):
        held = [self.add(f"IFCPROPERTYSINGLEVALUE('{key}',$,{value},$)") for key, value in values.items()]
        return self.root("IFCPROPERTYSET", listed(*held), name)

    def describe(self, property_set, *elements):
        self.root("IFCRELDEFINESBYPROPERTIES", f"{listed(*elements)},{property_set}")

    @property
    def text(self):
        return "\n".join(
            [
                "ISO-10303-21;",
                "HEADER;",
                "FILE_DESCRIPTION((''),'2;1');",
                "FILE_NAME('','',(''),(''),'','','');",
                f"FILE_SCHEMA(('{self.schema}'));",
                "ENDSEC;",
                "DATA;",
                *self.lines,
                "ENDSEC;",
                "END-ISO-10303-21;\n",
            ]
        )

    def save(self, path):
        path.write_bytes(self.text.encode())
        return path

    def read(self, folder):
        return read_models([self.save(folder / "model.ifc")])


def named(network, name):
    [element] = [element for element in network.elements if element.name == name]
    return element


def joined_names(network):
    return sorted("-".join(sorted(network.elements[at].name for at in (j.a, j.b))) for j in network.joints)


def rules(model):
    return sorted(note.rule for note in model.notes if isinstance(note, Flag))


def assumed(model):
    return [note.key for note in model.notes if isinstance(note, Assumed)]
