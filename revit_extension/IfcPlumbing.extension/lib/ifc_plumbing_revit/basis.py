"""What a set of results rests on, and what it comes to: the code, the supply pressure and the verdict."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit.words import Voice

SAME_PRESSURE_KPA = 0.5
# New tees and transitions lose about this much.
LIKE_RESIDUAL_KPA = 7.0
SAME_PIPE = 0.02


def is_assumed(results, key):
    # type: (dict, str) -> bool
    return any(row["key"] == key for row in results["assumptions"])


def has_guessed_pressure(results):
    # type: (dict) -> bool
    return is_assumed(results, "supply_pressure")


def mains_of(results):
    # type: (dict) -> list[dict]
    return [row for row in results["sources"] if row.get("kind") == "main" and row["pressure_kpa"] is not None]


def contradicts(results, own):
    # type: (dict, dict) -> bool
    """Whether results have another code or supply pressure than the one that was chosen for a run of our own."""
    if not is_assumed(own, "code") and own["basis"].get("code") != results["basis"].get("code"):
        return True
    ours, theirs = [sorted(row["pressure_kpa"] for row in mains_of(run)) for run in (own, results)]
    same = len(ours) == len(theirs) and all(abs(a - b) < SAME_PRESSURE_KPA for a, b in zip(ours, theirs))
    return not same and not has_guessed_pressure(own)


def bears_out(own, imported):
    # type: (dict, dict) -> bool
    """Whether a run of our own finds the imported run's outlets, with about its pressures and no other errors."""
    ours, theirs = [_residuals(run) for run in (own, imported)]
    errors = [{row.get("rule") for row in run["findings"] if row["severity"] == "error"} for run in (own, imported)]
    if set(ours) != set(theirs) or errors[0] - errors[1]:
        return False
    return all(abs(ours[key] - theirs[key]) <= LIKE_RESIDUAL_KPA for key in ours)


def take_reasons(own, sized):
    # type: (dict, dict) -> None
    """Only sizing knows why a pipe has its size. An analysis takes that where the pipe has that size and flow."""
    theirs = {row["id"]: row for row in sized["pipes"]}
    own["basis"]["command"] = sized["basis"].get("command")
    for row in own["pipes"]:
        other = theirs.get(row["id"], {})
        pairs = [(row.get(key) or 0, other.get(key) or 0) for key in ("outer_diameter_mm", "flow_l_s")]
        if row["status"] == "analyzed" and other and all(abs(a - b) <= SAME_PIPE * b for a, b in pairs):
            row.update(status=other["status"], governed_by=other["governed_by"])


def has_same_pressures(first, second):
    # type: (dict, dict) -> bool
    ours, theirs = [{(row["fixture"], row["system"]): row for row in run["outlets"]} for run in (first, second)]
    pairs = [
        (ours[key][name], theirs.get(key, {}).get(name)) for key in ours for name in ("residual_kpa", "static_kpa")
    ]
    return all(a == b or (None not in (a, b) and abs(a - b) < 0.01) for a, b in pairs)


def _residuals(results):
    # type: (dict) -> dict[tuple[str, str], float]
    known = [row for row in results["outlets"] if row["residual_kpa"] is not None]
    return {(row["fixture"], row["system"]): row["residual_kpa"] for row in known}


def rests_on(voice, results):
    # type: (Voice, dict) -> str
    """The code and the supply, whether either is a guess, and whether return flows rest on a pump that is not there."""
    supplies = sorted({voice.figure(row["pressure_kpa"], "kpa") for row in mains_of(results)})
    if any(row.get("kind") == "tank" for row in results["sources"]):
        supplies.append(voice.say("basis.tank"))
    sentence = voice.say("basis", code=results["basis"].get("code_name") or "-", supply=", ".join(supplies) or "-")
    guesses = [voice.term("guessed", key) for key in ("supply_pressure", "code") if is_assumed(results, key)]
    circulates = any(row.get("system") == "return" and row.get("flow_l_s") for row in results["pipes"])
    if circulates and not any(row["kind"] == "circulator" for row in results["devices"]):
        guesses.append(voice.say("guessed.circulator"))
    return " ".join([sentence] + guesses)


def verdict(voice, results):
    # type: (Voice, dict) -> str
    """The count of errors and warnings, and what it rests on."""
    severities = [finding["severity"] for finding in results["findings"]]
    counts = voice.say("verdict", errors=severities.count("error"), warnings=severities.count("warning"))
    return "{} {}".format(counts, rests_on(voice, results))
