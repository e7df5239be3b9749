"""The rules that a project file names, checked against those that are declared."""

from difflib import get_close_matches

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.rulebook import RULES
from ifc_plumbing.model.settings.audit import AuditSettings


def spelled(typed: str) -> str:
    """
    >>> spelled("Low_Pressure")
    'low-pressure'
    """
    return "-".join(typed.casefold().replace("_", " ").split())


def require_known_rules(settings: AuditSettings, file: str) -> None:
    """A misspelt rule would leave a waiver or a severity without effect."""
    named = {f"audit.severity.{rule}": rule for rule in settings.severity}
    for number, waiver in enumerate(settings.waive, 1):
        named[f"audit.waive[{number}]"] = waiver.rule
        if not waiver.reason:
            raise PlumbingError(f"{file}: audit.waive[{number}] needs a reason.")
    for where, typed in named.items():
        if spelled(typed) not in RULES:
            close = get_close_matches(spelled(typed), RULES, 1)
            hint = f'Did you mean "{close[0]}"?' if close else f"The rules are {', '.join(sorted(RULES))}."
            raise PlumbingError(f'{file}: {where}: there is no rule "{typed}". {hint}')
