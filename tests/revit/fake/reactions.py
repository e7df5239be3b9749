"""What Revit does by itself after a change: fittings take up length and drag their neighbours, and transitions come
and go at commit.

The document's habit `reaction` says what a pipe's new size does to its fittings. With "transitions", the default, they
keep their size and transitions appear at commit, as a trial in Revit 2027 found. They may also "ignore" the resize,
"follow" it, or "drop" off the pipe.
"""

from __future__ import absolute_import, division, unicode_literals

from .connectors import link, port_of, radius_of, unlink
from .creation import TAKE_UP, TRANSITION, new_transition
from .geometry import SHORTEST, XYZ

NOTHING = 1e-9


def after_regenerating(doc):
    habit = doc.habits.get("reaction", "transitions")
    joints = list(_unequal_joints(doc, doc.resized)) if habit in ("follow", "drop") else []
    for key, mate in joints:
        if habit == "follow":
            _follow(doc, *mate)
        else:
            unlink(doc, *key)
    for number in sorted(set(doc.former_radii) & set(doc.records)):
        _take_up(doc, number, doc.former_radii[number])


def at_commit(doc, pipes):
    """`pipes` are those that the transaction has resized."""
    habit = doc.habits.get("reaction", "transitions")
    if habit not in ("transitions", "follow"):
        return
    for number in sorted(pipes):
        for end in (0, 1):
            _adapt_transition(doc, number, end)
    for key, mate in _unequal_joints(doc, pipes):
        if _length(doc.read(key[0])) < TRANSITION + SHORTEST:
            doc.object_to(key[0], "There is not enough room to place the required fittings")
        elif "Transition" in doc.read(doc.read(key[0])["type"]).get("fittings", {}):
            unlink(doc, *key)
            new_transition(doc, key, mate).record["automatic"] = True


def _length(pipe):
    start, stop = (port_of(pipe, end) for end in (0, 1))
    return XYZ(*stop["at"]).Subtract(XYZ(*start["at"])).DotProduct(XYZ(*stop["facing"]))


def _radius_at(doc, key):
    return radius_of(doc, doc.read(key[0]), port_of(doc.read(key[0]), key[1]))


def _unequal_joints(doc, pipes):
    for number in sorted(set(pipes) & set(doc.records)):
        for end in (0, 1):
            mate = port_of(doc.read(number), end).get("mate")
            if mate and abs(_radius_at(doc, mate) - doc.read(number)["diameter"] / 2) > 1e-6:
                yield (number, end), mate


def _adapt_transition(doc, number, end):
    """A transition that Revit put in follows its pipe, and goes when the pipe is set back."""
    mate = port_of(doc.read(number), end).get("mate")
    if not mate or not doc.read(mate[0]).get("automatic"):
        return
    transition, radius = doc.edit(mate[0]), doc.read(number)["diameter"] / 2
    transition["radii"][port_of(transition, mate[1])["driver"]] = radius
    far = port_of(transition, 3 - mate[1])
    if "mate" in far and abs(_radius_at(doc, far["mate"]) - radius) < 1e-6:
        beyond = far["mate"]
        port_of(doc.edit(number), end)["at"] = far["at"]
        doc.remove(mate[0])
        link(doc, (number, end), beyond)


def _follow(doc, number, connector_id):
    driver = port_of(doc.read(number), connector_id).get("driver")
    if driver is not None and doc.read(number).get("part") in TAKE_UP and "group" not in doc.read(number):
        record = doc.resize(number)
        beside = [doc.read(port["mate"][0]) for port in record["ports"] if port["driver"] == driver and "mate" in port]
        record["radii"][driver] = max(other["diameter"] / 2 for other in beside if "diameter" in other)


def _take_up(doc, number, former_radii):
    """Each connector of a fitting stands further from its centre as it grows, and pushes what it is joined to."""
    record = doc.edit(number)
    for port, former in zip(record["ports"], former_radii):
        growth = former and 2 * (radius_of(doc, record, port) - former) * TAKE_UP.get(record.get("part"), 0)
        if growth and abs(growth) > NOTHING:
            shift = XYZ(*port["facing"]).Multiply(growth)
            _shift(port, shift)
            drag(doc, [port], shift, number)


def _shift(port, shift):
    if "at" in port:
        port["at"] = XYZ(*port["at"]).Add(shift).parts


def drag(doc, ports, shift, mover):
    """Move what is joined to connectors that have moved. A pipe stretches, and passes on only a sideways move."""
    moved = {mover}
    waiting = [(port["mate"], shift) for port in ports if "mate" in port]
    for (number, connector_id), shift in waiting:
        if number in moved:
            continue
        moved.add(number)
        record = doc.edit(number)
        joined = port_of(record, connector_id)
        onward = shift
        if "diameter" in record:
            axis = XYZ(*port_of(record, 1)["facing"])
            onward = shift.Subtract(axis.Multiply(shift.DotProduct(axis)))
        _shift(joined, shift)
        if onward.GetLength() > NOTHING:
            if record.get("pinned"):
                doc.object_to(number, "A pinned element cannot be moved")
            for port in record["ports"]:
                if port is not joined:
                    _shift(port, onward)
                    waiting += [(port["mate"], onward)] if "mate" in port else []
        if "diameter" in record:
            doc.stretched.add(number)


def reversed_pipes(doc):
    """The pipes that their fittings have left no length."""
    return [number for number in sorted(doc.stretched & set(doc.records)) if _length(doc.read(number)) < SHORTEST]


class ElementTransformUtils(object):
    @staticmethod
    def MoveElement(doc, element_id, shift):
        record = doc.reshape(element_id.number, "MoveElement")
        if "plane" in record:  # It stays on its work plane.
            normal = XYZ(*doc.read(record["plane"])["normal"])
            shift = shift.Subtract(normal.Multiply(shift.DotProduct(normal)))
        for port in record["ports"]:
            _shift(port, shift)
        drag(doc, record["ports"], shift, element_id.number)

    @staticmethod
    def RotateElement(doc, element_id, axis, angle):
        record = doc.reshape(element_id.number, "RotateElement")
        upright = doc.read(record["plane"])["normal"] if "plane" in record else XYZ.BasisZ.parts
        bound = "plane" in record or doc.read(record["type"]).get("always_vertical")
        if bound and abs(axis.direction.DotProduct(XYZ(*upright))) < 0.999:
            return
        for port in record["ports"]:
            port["at"] = (
                XYZ(*port["at"]).Subtract(axis.points[0]).turned(axis.direction, angle).Add(axis.points[0]).parts
            )
            port["facing"] = XYZ(*port["facing"]).turned(axis.direction, angle).parts
