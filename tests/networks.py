"""Builds small networks in memory, already recognised and joined: `lay_out(builder.network, Settings())`."""

import math
import random
from pathlib import Path

from msgspec import structs

from ifc_plumbing.catalog.materials import find_size, load_material
from ifc_plumbing.model.as_read import End, Fixture, Joint, Model, ModelElement, ModelFile, Pipe, Rating, Storey
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology import lay_out

FIXTURES = ("water-closet", "lavatory", "shower", "bathtub", "kitchen-sink", "clothes-washer")
SYSTEM_NAMES = {"cold": "Domestic Cold Water", "hot": "Domestic Hot Water", "return": "Hot Water Return"}


class Builder:
    """Each method adds an element after another and returns it. A pipe runs `by` an offset in metres.

    >>> b = Builder()
    >>> tee = b.tee(b.device(b.entry(), "meter"))
    >>> basin = b.fixture(b.pipe(tee, (0, 0, 3)), "lavatory")
    >>> heater = b.device(b.pipe(tee, (2, 0, 0)), "heater")
    >>> b.join(b.pipe(heater, (-2, 0, 3)), basin)
    >>> sorted(outlet.service for outlet in b.layout().outlets)
    ['cold', 'hot']
    """

    def __init__(self, material="copper-l", size='3/4"'):
        self.network = Network(files=[ModelFile(Path("built.ifc"), "ifc", "IFC4")], storeys=[Storey("Level 1", 0.0)])
        self.material, self.size = material, size
        self._index = {}

    def layout(self, settings=None):
        return lay_out(self.network, settings or Settings())

    def model(self):
        """A model that says what was built, to pass to `interpret` or to the public functions."""
        shared = set(ModelElement.__struct_fields__) & set(Element.__struct_fields__)

        def stated(element):
            fields = {name: getattr(element, name) for name in shared} | {"ends": tuple(element.ends)}
            if element.system in SYSTEM_NAMES:
                fields["systems"] = ((SYSTEM_NAMES[element.system], ""),)
            return structs.replace(element.stated, **fields)

        built = self.network
        return Model(tuple(built.files), tuple(map(stated, built.elements)), tuple(built.joints), tuple(built.storeys))

    def add(self, kind, at, after=None, **fields):
        """Any element, at a point. It has the system of the one before, and is hot after a heater."""
        name = f"{kind}-{len(self.network.elements):05}"
        system = "cold" if after is None else "hot" if after.kind == "heater" else after.system
        fields = {"id": name, "name": fields.get("id", name), "system": system, "storey": "Level 1"} | fields
        words = {name: fields.pop(name) for name in fields.keys() - set(Element.__struct_fields__)}
        element = Element(kind=kind, box=(at, at), stated=ModelElement(fields["id"], **words), **fields)
        self._index[id(element)] = len(self.network.elements)
        self.network.elements.append(element)
        return element

    def entry(self, at=(0.0, 0.0, 0.0), by=(1.0, 0.0, 0.0), **fields):
        """The pipe whose free end, at `at`, is the source."""
        return self.pipe(None, by, at=at, **{"subtype": "entry"} | fields)

    def tank(self, at, depth_m=1.0, **fields):
        """A tank that no pipe fills, with its outlet at `at`."""
        return self.add("tank", at, rating=Rating(low_level_m=at[2], high_level_m=at[2] + depth_m), **fields)

    def pipe(self, after, by=(1.0, 0.0, 0.0), *, at=None, size=None, material=None, length_m=None, **fields):
        start = tuple(map(float, at or self.tip(after)))
        stop = tuple(a + b for a, b in zip(start, by, strict=True))
        catalogue = load_material(material or self.material)
        found = find_size(catalogue, text=size or self.size) or catalogue.sizes[1]
        pipe = Pipe(length_m or math.hypot(*by), (start, stop), material=catalogue, size=found)
        element = self.add("pipe", start, after, pipe=pipe, ends=[End(start), End(stop)], **fields)
        element.box = tuple(map(min, start, stop)), tuple(map(max, start, stop))
        if after is not None:
            self._joint(after, self._way_out(after), element, 0)
        return element

    def device(self, after, kind, subtype="", **fields):
        """A fitting, valve, meter, heater, pump, prv, tank, arrestor ...; pass `rating=Rating(...)` if it has one."""
        element = self.add(kind, self.tip(after), after, subtype=subtype, **fields)
        self.join(after, element)
        return element

    def tee(self, after, **fields):
        return self.device(after, "fitting", "tee", **fields)

    def elbow(self, after, **fields):
        return self.device(after, "fitting", "elbow", **fields)

    def valve(self, after, subtype="gate", **fields):
        return self.device(after, "valve", subtype, **fields)

    def fixture(self, after, kind="lavatory", *, id=None, **said):
        """`said` are fields of Fixture. Bring it hot water too with `join(hot_pipe, fixture)`."""
        named = {"id": id} if id else {}
        return self.device(after, "fixture", fixture=Fixture(kind, **said), evidence="built", **named)

    def join(self, upstream, element):
        """Join the far end of `upstream` to a new end of `element`, or to the far end of a pipe."""
        if element.kind != "pipe":
            element.ends.append(End(self.tip(upstream)))
        self._joint(upstream, self._way_out(upstream), element, 1 if element.kind == "pipe" else len(element.ends) - 1)

    def tip(self, element):
        return element.ends[1].position if element.kind == "pipe" else element.box[0]

    def _way_out(self, element):
        if element.kind == "pipe":
            return 1
        element.ends.append(End(self.tip(element)))
        return len(element.ends) - 1

    def _joint(self, a, a_end, b, b_end):
        self.network.joints.append(Joint(self._index[id(a)], a_end, self._index[id(b)], b_end))


def random_tree(seed, fixtures=12, *, hot=True, rise_m=1.0, material="copper-l"):
    """A Builder holding an entry, a meter and a random tree; with `hot`, a heater and a second tree beside it."""
    chance = random.Random(seed)
    b = Builder(material)

    def branch(tees):
        offset = (chance.uniform(0.5, 4), chance.uniform(-4, 4), chance.uniform(0, rise_m))
        pipe = b.pipe(tees.pop(chance.randrange(len(tees))), offset)
        tee = b.tee(pipe)
        tees.extend([tee] * chance.choice((1, 1, 2)))
        return tee

    root = b.tee(b.pipe(b.device(b.entry(), "meter")))
    cold_tees = [root]
    hot_tees = [b.device(b.pipe(root, (0, 1, 0)), "heater")] if hot else []
    for _ in range(fixtures):
        kind = chance.choice(FIXTURES)
        fixture = b.fixture(b.pipe(branch(cold_tees), (0, 0, 0.5)), kind)
        if hot and kind != "water-closet":
            tee = branch(hot_tees)
            b.join(b.pipe(tee, tuple(p - q for p, q in zip(b.tip(fixture), b.tip(tee), strict=True))), fixture)
    return b


def shuffled(network, seed):
    """The same network with its elements and joints in another order."""
    chance = random.Random(seed)
    order = chance.sample(range(len(network.elements)), len(network.elements))
    place = {old: new for new, old in enumerate(order)}
    joints = [Joint(place[j.b], j.b_end, place[j.a], j.a_end, j.evidence, j.gap_m) for j in network.joints]
    chance.shuffle(joints)
    return Network(network.files, [network.elements[old] for old in order], joints, network.storeys)
