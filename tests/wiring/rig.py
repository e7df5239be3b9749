"""A test rig: pipes laid with the sample generator, a project file, and what a run of the two gives."""

import json

import ifc_plumbing
from sample_models.generator import EAST, Building, Options, enter, export, place
from sample_models.generator.space import between, step

EQUIPMENT = ("arrestor", "backflow", "booster", "circulation", "expansion_tank", "prv", "storage")
# For a test whose sums by hand leave the fittings out.
NO_FITTINGS = {"fitting_allowance": "0%"}


class Rig:
    def __init__(self, folder):
        self.folder, self.building, self.entries = folder, Building("Rig"), {}

    def main(self, inches=1.0, material="copper-l", at=(0, 0, 0)):
        """A run that heads east from the street main."""
        return enter(self.building, at, EAST, inches, material)

    def id_of(self, name):
        [part] = [part for part in self.building.parts if part.name == name]
        return part.global_id

    def entry(self, table, part, **keys):
        """An entry of the project file, such as [[device]], for a part or the name of one."""
        id_ = self.id_of(part) if isinstance(part, str) else part.global_id
        self.entries.setdefault(table, []).append({"id": id_, **keys})

    def fixture(self, run, subtype, **keys):
        fixture = run.feed(subtype)
        if keys:
            self.entry("fixture", fixture, **keys)
        return fixture

    def draw(self, run, l_s, needs_kpa=100):
        """End a run in an outlet with a steady flow. Such flows add up at a tee, and no demand table comes in."""
        steady = {"continuous_flow": f"{l_s} L/s", "min_pressure": f"{needs_kpa} kPa"}
        return self.fixture(run, "lavatory", kind="irrigation", hazard="none", **steady)

    def mixer(self, run, subtype):
        """End a level run in a fixture's cold inlet. Its hot inlet has a supply of its own, a metre away."""
        fixture = place(self.building, subtype, run.position, run.heading)
        fixture.move(between(fixture.connectors[0].position, run.position))
        run.connect(fixture)
        hot = step(fixture.connectors[1].position, run.heading, -1)
        enter(self.building, hot, run.heading, system="hot").connect(fixture)
        return fixture

    def device(self, run, subtype, properties=None, /, **keys):
        """An in-line device, with what the model and the project file say of it."""
        part, _ = run.through(subtype, properties).behind
        if keys:
            self.entry("device", part, **keys)
        return part

    def heater(self, run, properties=None, **keys):
        heater = self.device(run, "heater", properties, **keys)
        heater.connectors[1].system = run.become("hot").system
        return heater

    def file(self, name, *lines):
        (self.folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return name

    def size(self, **project):
        return self._run(ifc_plumbing.size, project)

    def size_pipes(self, **project):
        return self.size(equipment={"propose": False}, **project)

    def analyze(self, **project):
        return self._run(ifc_plumbing.analyze, project)

    def audit(self, **project):
        return self._run(ifc_plumbing.audit, project)

    def _run(self, command, project):
        """A keyword that names a kind of equipment is a table under [equipment]."""
        tables = {kind: project.pop(kind) for kind in EQUIPMENT if kind in project}
        project = self.entries | project | {"equipment": project.get("equipment", {}) | tables}
        self.file("plumbing.toml", *(f"{key} = {_toml(value)}" for key, value in project.items()))
        return Outcome(command(export(self.building, self.folder / "rig.ifc", Options())))


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


class Outcome:
    """The results, looked up by the names and parts of the rig."""

    def __init__(self, results):
        self.results = results
        self.rules = {finding.rule for finding in results.findings}
        self.assumed = {assumption.key for assumption in results.assumptions}

    def pipe(self, name):
        [pipe] = [pipe for pipe in self.results.pipes if pipe.name.partition(":")[0] == name]
        return pipe

    def sizes(self, *names):
        return [self.pipe(name).nominal for name in names]

    def outlet(self, fixture, system=None):
        found = (one for one in self.results.outlets if one.fixture == fixture.global_id)
        [outlet] = [one for one in found if system in (None, one.system)]
        return outlet

    def devices(self, kind):
        return [device for device in self.results.devices if device.kind == kind]

    def device(self, kind):
        [device] = self.devices(kind)
        return device

    def finding(self, rule):
        [finding] = [finding for finding in self.results.findings if finding.rule == rule]
        return finding
