"""report.html: one file that needs no network, with its styles, scripts and data inside."""

import re
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

import msgspec
from jinja2 import Environment, PackageLoader, StrictUndefined

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.writers.report.charts import pump_charts, scenario_charts
from ifc_plumbing.writers.report.drawing import drawing
from ifc_plumbing.writers.report.summary import key_figures, verdict
from ifc_plumbing.writers.report.tables import packed_table

# In the order in which they depend on each other; they share one scope.
_SCRIPTS = ("page", "tables", "charts", "network", "colours", "camera", "painter", "budget", "viewer", "start")
_STYLES = ("screen", "print")
_SAID_IN_SCRIPTS = re.compile(r'\bsay\(\s*"([^"]+)"')
# The templates lay these out themselves.
_NOT_SORTABLE = ("assumptions", "basis", "references", "pressure-budget")
_FINDINGS_LISTED = 100


def write_report(results: Results, schedules: Sequence[Schedule], target: Path) -> None:
    """Writes the report. `schedules` are the run's tables, in the language and units of `results.basis`."""
    translator = Translator(results.basis.lang, results.basis.units)
    script = _joined("scripts", _SCRIPTS, "js")
    style = _joined("styles", _STYLES, "css")
    charts = {"pumps": pump_charts(results, translator), "scenarios": scenario_charts(results, translator)}
    network = drawing(results, translator)
    data = {
        "words": {english: translator.word(english) for english in _SAID_IN_SCRIPTS.findall(script)},
        "tables": {table.key: packed_table(table) for table in schedules if table.key not in _NOT_SORTABLE},
        "charts": charts,
        "network": network,
    }
    page = (
        _templates(translator)
        .get_template("report.html")
        .render(
            results=results,
            verdict=verdict(results),
            figures=key_figures(results, translator),
            tables={table.key: table for table in schedules},
            charts=charts,
            drawn=network is not None,
            findings_listed=_FINDINGS_LISTED,
            policy=_policy(script, style),
            script=script,
            style=style,
            # With no "<" in it, no name from the model can end the data block.
            data=msgspec.json.encode(data).replace(b"<", rb"\u003c").decode(),
        )
    )
    target.write_bytes(page.encode("utf-8", "replace"))


def _joined(folder: str, names: Sequence[str], suffix: str) -> str:
    return "\n".join((files(__name__) / folder / f"{name}.{suffix}").read_text(encoding="utf-8") for name in names)


def _policy(script: str, style: str) -> str:
    """The page's security policy: nothing loads, and nothing runs but this one script."""
    script_hash, style_hash = (b64encode(sha256(text.encode()).digest()).decode() for text in (script, style))
    return (
        f"default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'sha256-{style_hash}'; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )


def _templates(translator: Translator) -> Environment:
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals.update(say=translator.word, phrase=translator.say, term=lambda key: translator.say(term(key)))
    return templates
