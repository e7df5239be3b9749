"""Families such as a project has of its own."""


def own_valve(model, name="Válvula reductora de presión", **fields):
    """A 1" valve along Y, whose inlet is its second connector, with a relief port in its side."""
    ports = [
        {"id": 1, "at": [0, 0, -0.2], "facing": [0, 0, -1], "radius": 0.01},
        {"id": 2, "at": [0, 0.2, 0], "facing": [0, 1, 0], "radius": 1 / 24, "flow": "Out"},
        {"id": 3, "at": [0, -0.2, 0], "facing": [0, -1, 0], "radius": 1 / 24, "flow": "In"},
    ]
    return model.symbol(name, "OST_PipeAccessory", instance={"ports": ports}, **fields)


def valve_family(model, name):
    """As in Revit's own library, each size is a type."""
    ports = [{"id": 1, "at": [-0.2, 0, 0], "facing": [-1, 0, 0]}, {"id": 2, "at": [0.2, 0, 0], "facing": [1, 0, 0]}]
    return {
        size: model.symbol(name, "OST_PipeAccessory", f'{size}"', radius=size / 24, instance={"ports": ports})
        for size in (0.5, 1, 2)
    }


def ball_valve(model, building, names, drawn):
    """Make the building's valve the type `drawn` of a family whose types have these names and sizes in inches."""
    types = {name: model.symbol("Valve", "OST_PipeAccessory", name, radius=size / 24) for name, size in names.items()}
    valve = model[building.find("ball")[0]]
    valve["type"] = types[drawn]["id"]
    del valve["radii"]
    for port in valve["ports"]:
        del port["driver"]
    return valve
