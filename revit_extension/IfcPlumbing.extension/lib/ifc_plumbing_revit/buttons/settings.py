"""The settings of the open model. Whatever is left open takes the engine's default, which each run lists."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import api, recording
from ifc_plumbing_revit.editing.borrowing import borrow
from ifc_plumbing_revit.engine import INSTALLED
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning import families
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.words import LANGUAGES

CHOICES = {
    "method": ("uniform-friction", "velocity", "code-table", "least-cost"),
    "phases": ("keep", "resize"),
    "language": LANGUAGES,
}
FILE_TYPES = {"project": "toml", "template": "rft"}


def run(job):
    # type: (Job) -> None
    keys = ["code", "supply-pressure", "method", "source", "project", "phases", "language", "template"]
    keys += ["family." + kind for kind in sorted(families.DEVICES) if kind != "device"]
    while True:
        rows = [(key, "{}: {}".format(_title(job, key), _shown(job, key))) for key in keys]
        key = job.user.choose(job.voice.say("settings"), rows)
        if key is None:
            recording.take_over_settings(job)
            return
        value = _ask(job, key)
        if value is not None:
            borrow(job, job.settings.holders()[:1])
            recording.store_settings(job, {key: value.strip()})


def _title(job, key):
    # type: (Job, str) -> str
    if key.startswith("family."):
        return job.voice.say("setting.family", device=job.voice.term("device", key.split(".")[1]))
    return job.voice.term("setting", key)


def _shown(job, key):
    # type: (Job, str) -> str
    value = job.settings.get(key)
    if not value:
        return job.voice.say("setting.default")
    if key == "source":
        source = job.element(value)
        return job.voice.say("source.gone") if source is None else "{}".format(api.number_of(source.Id))
    return job.voice.term(key.split(".")[0], value)


def _ask(job, key):
    # type: (Job, str) -> str | None
    """The new value: empty for the default, None to leave it as it is."""
    title = _title(job, key)
    if key == "supply-pressure":
        prompt = job.voice.say("setting.pressure-prompt")
        return job.user.type_in(title, prompt, job.settings.get(key))
    answer = job.user.choose(title, [("", job.voice.say("setting.default"))] + _options(job, key))
    if answer != "pick":
        return answer
    return _pick_source(job) if key == "source" else job.user.pick_file(title, FILE_TYPES.get(key, "toml"))


def _options(job, key):
    # type: (Job, str) -> list[tuple[str, str]]
    voice = job.voice
    if key == "code":
        codes = INSTALLED.get("codes", {})
        named = [(code, "{} ({})".format(codes[code], code)) for code in sorted(codes)]
        return named + [("pick", voice.say("setting.pick-file"))]
    if key in CHOICES:
        return [(value, voice.term(key, value)) for value in CHOICES[key]]
    if key.startswith("family."):
        own = [(name, name) for name in sorted(families.symbols_by_name(job.doc))]
        return [("plain", voice.say("family.plain"))] + own
    return [("pick", voice.say("setting.pick-element" if key == "source" else "setting.pick-file"))]


def _pick_source(job):
    # type: (Job) -> str | None
    element = job.user.pick_element(job.voice.say("source.prompt"))
    if element is None:
        return None
    if not ends.ends_of(element):
        job.user.tell(job.voice.say("source.unfit"), warn=True)
        return None
    return element.UniqueId
