"""`python -m fake.drive SCENARIO OUTCOME`: clicks the buttons of an installed extension, as pyRevit would."""

from __future__ import absolute_import, division, unicode_literals

import glob
import io
import json
import os
import sys

from .document import Application, Document
from .host import HOST_APP
from .namespaces import install
from .session import session
from .views import UIDocument


def press(extension, doc, click):
    """Run a button's own script, and return the log and the document."""
    session.begin(click)
    HOST_APP.uidoc = UIDocument(doc)
    users_file = doc.Application.SharedParametersFilename
    (path,) = glob.glob(os.path.join(extension, "*.tab", "*.panel", click["button"] + ".pushbutton", "script.py"))
    with open(path) as script:
        exec(compile(script.read(), "script.py", "exec", dont_inherit=True), {"__name__": "__main__"})
    session.forbid(doc.scopes or doc.Application.open_families, "left a transaction or a family open")
    session.forbid(doc.Application.SharedParametersFilename != users_file, "lost the user's shared parameter file")
    session.log["borrowed"] = sorted(set(session.log["borrowed"]))
    return dict(session.log, elements=[doc.records[number] for number in sorted(doc.records)])


def failing_clicks(click, calls):
    """The click again, failing at the first and at the last call of each kind: once only, and from there on."""
    places = {calls.index(call) for call in calls} | {len(calls) - 1 - calls[::-1].index(call) for call in calls}
    return [dict(click, **{mode: place}) for place in sorted(places) for mode in ("fail_at", "fail_from")]


def _text(outcome):
    return json.dumps(outcome, ensure_ascii=False)


def main(scenario_path, outcome_path):
    with io.open(scenario_path, encoding="utf-8") as file:
        scenario = json.load(file)
    install()
    extension, content = scenario["extension"], scenario["document"]
    sys.path.insert(0, os.path.join(extension, "lib"))
    application = Application(content.get("language", "English_USA"), scenario["templates"])
    doc = Document(content, application)
    outcomes = []
    for click in scenario["clicks"]:
        outcomes.append(_text(press(extension, doc, click)))
        for failing in failing_clicks(click, session.log["calls"]) if click.get("then_fail_each_step") else ():
            outcomes.append(_text(dict(press(extension, Document(content, application), failing), click=failing)))
    with io.open(outcome_path, "w", encoding="utf-8") as file:
        file.write("[" + ",".join(outcomes) + "]")


if __name__ == "__main__":
    main(*sys.argv[1:])
