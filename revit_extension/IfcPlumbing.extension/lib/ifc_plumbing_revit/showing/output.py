"""pyRevit's output window."""

from __future__ import absolute_import, division, unicode_literals

from pyrevit import script

from ifc_plumbing_revit import api, basis
from ifc_plumbing_revit.editing.figures import worst_first
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.words import Refusal

MAX_TROUBLES = 5  # in a dialog
MAX_LINKS = 12
# pyRevit turns "&clt;" into "<" after this, so the ampersand must go first.
ENTITIES = (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"))


def _escape(text):
    # type: (str | None) -> str
    text = text or ""
    for character, entity in ENTITIES:
        text = text.replace(character, entity)
    return text


def note(job, key, **values):
    # type: (Job, str, object) -> None
    script.get_output().print_html("<p>{}</p>".format(_escape(job.voice.say(key, **values))))


def table(job, key, rows, group=""):
    # type: (Job, str, list[tuple[list[str], list]], str) -> None
    """Print rows, each of the elements to link to and of texts. The sentence `key` is "title|column|column..."."""
    if not rows:
        return
    headings = [_escape(heading) for heading in job.voice.say(key).split("|")]
    lines = ["<th>" + "</th><th>".join(headings[1:]) + "</th>"]
    for elements, texts in rows:
        cells = [_escape(text) for text in texts] + [_links(job, elements)]
        lines.append("<td>" + "</td><td>".join(cells) + "</td>")
    title = "{}: {}".format(_escape(group), headings[0]) if group else headings[0]
    html = "<h3>{}</h3><table><tr>{}</tr></table>".format(title, "</tr><tr>".join(lines))
    script.get_output().print_html(html)


def _links(job, unique_ids):
    # type: (Job, list[str]) -> str
    elements = [element for element in map(job.element, unique_ids[:MAX_LINKS]) if element is not None]
    links = " ".join(script.get_output().linkify(element.Id) for element in elements)
    return links + (" +{}".format(len(unique_ids) - MAX_LINKS) if len(unique_ids) > MAX_LINKS else "")


def show_verdict(job, results):
    # type: (Job, dict) -> None
    script.get_output().print_html("<p><b>{}</b></p>".format(_escape(basis.verdict(job.voice, results))))


def show_legend(title, rows):
    # type: (str, list[tuple[list[int], str]]) -> None
    """Each row is a colour's red, green and blue, and what it means."""
    swatch = '<tr><td style="background: rgb({}, {}, {}); width: 3em"></td><td>{}</td></tr>'
    lines = [swatch.format(rgb[0], rgb[1], rgb[2], _escape(text)) for rgb, text in rows]
    script.get_output().print_html("<h3>{}</h3><table>{}</table>".format(_escape(title), "".join(lines)))


def show_results(job, results):
    # type: (Job, dict) -> None
    show_verdict(job, results)
    show_findings(job, results)


def show_findings(job, results):
    # type: (Job, dict) -> None
    """The findings, the outlets with the least to spare, and the assumptions."""
    voice = job.voice
    table(
        job,
        "table.findings",
        [
            (row["elements"], [voice.term("severity", row["severity"]), row["message"], row.get("remedy")])
            for row in results["findings"]
        ],
    )
    names = {row["id"]: row.get("name") for row in results["fixtures"]}
    table(
        job,
        "table.outlets",
        [
            (
                [row["fixture"]],
                [names.get(row["fixture"]), voice.term("system", row["system"])]
                + [voice.figure(row[key], "kpa") for key in ("residual_kpa", "required_kpa", "static_kpa")],
            )
            for row in worst_first(results)[:5]
        ],
    )
    table(job, "table.assumptions", [([], [row["key"], row["value"], row["reason"]]) for row in results["assumptions"]])


def show_skipped(job, key, skipped):
    # type: (Job, str, list[tuple[str, str]]) -> None
    """Of (element, reason) pairs, one row for each reason."""
    elements = {}  # type: dict[str, list[str]]
    for element, reason in skipped:
        elements.setdefault(reason, []).append(element)
    rows = [(elements[why], [job.voice.term("skip", why), "{}".format(len(elements[why]))]) for why in sorted(elements)]
    table(job, key, rows)


def show_troubles(job, troubles):
    # type: (Job, list[Refusal]) -> str
    """Print what went wrong and where, and return the first few in words for a dialog."""
    table(job, "table.troubles", [(trouble.elements, [job.voice.explain(trouble)]) for trouble in troubles])
    lines = [_with_numbers(job, trouble) for trouble in troubles[:MAX_TROUBLES]]
    more = len(troubles) - len(lines)
    return "\n".join(lines + ([job.voice.say("troubles.more", count=more)] if more else []))


def _with_numbers(job, trouble):
    # type: (Job, Refusal) -> str
    numbers = ", ".join(filter(None, (number_of(job, element) for element in trouble.elements[:MAX_LINKS])))
    return job.voice.explain(trouble) + (" [{}]".format(numbers) if numbers else "")


def number_of(job, unique_id):
    # type: (Job, str) -> str
    element = job.element(unique_id)
    return "" if element is None else "{}".format(api.number_of(element.Id))
