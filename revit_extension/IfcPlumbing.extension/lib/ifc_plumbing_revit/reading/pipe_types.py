"""The sizes and the fittings that a pipe type's routing preferences really offer."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.reading.ends import SAME_SIZE, same_size

# The group of rules that gives each part.
RULE_GROUPS = {
    "Elbow": "Elbows",
    "Tee": "Junctions",
    "Cross": "Crosses",
    "Transition": "Transitions",
    "Union": "Unions",
    "PipeFlange": "MechanicalJoints",
    "Cap": "Caps",
}


def offered_sizes(pipe_type):
    # type: (DB.Element) -> list[DB.MEPSize]
    """Smallest first. Where two rules cover a size the first wins, as it does when Revit picks the segment."""
    sizes = []  # type: list[DB.MEPSize]
    for rule, segment in _segment_rules(pipe_type):
        for size in segment.GetSizes():
            taken = any(same_size(size.NominalDiameter, other.NominalDiameter) for other in sizes)
            if not taken and _covers(rule, size.NominalDiameter):
                sizes.append(size)
    usable = [size for size in sizes if size.UsedInSizeLists and size.UsedInSizing]
    return sorted(usable, key=lambda size: size.NominalDiameter)


def is_off_type(pipe):
    # type: (DB.Element) -> bool
    """Whether a pipe has another segment than its type gives it, as when the routing preferences have been changed."""
    if not isinstance(pipe, DB.Plumbing.Pipe) or pipe.PipeSegment is None:
        return False
    pipe_type = pipe.Document.GetElement(pipe.GetTypeId())
    given = segment_for(pipe_type, nominal_of(pipe))
    allowed = [segment for _, segment in _segment_rules(pipe_type)] if given is None else [given]
    return all(segment.Id != pipe.PipeSegment.Id for segment in allowed)


def segment_for(pipe_type, nominal):
    # type: (DB.Element, float) -> DB.Segment | None
    for rule, segment in _segment_rules(pipe_type):
        if _covers(rule, nominal) and any(same_size(size.NominalDiameter, nominal) for size in segment.GetSizes()):
            return segment
    return None


def fittings_for(pipe_type, part, nominal):
    # type: (DB.Element, str, float | None) -> list[DB.FamilySymbol]
    """The types of a part that the rules give for a size, or for any size if it is None. The first is preferred."""
    if part not in RULE_GROUPS:
        return []
    return [
        symbol
        for rule, symbol in _rules(pipe_type, RULE_GROUPS[part])
        if isinstance(symbol, DB.FamilySymbol)
        and _is_part(symbol, part)
        and (nominal is None or _covers(rule, nominal))
    ]


def _is_part(symbol, part):
    # type: (DB.FamilySymbol, str) -> bool
    """The rules for junctions hold taps as well as tees."""
    own = api.amount(symbol.Family, DB.BuiltInParameter.FAMILY_CONTENT_PART_TYPE)
    return own is None or own == int(getattr(DB.PartType, part))


def _segment_rules(pipe_type):
    # type: (DB.Element) -> list[tuple[DB.RoutingPreferenceRule, DB.Segment]]
    return [(rule, segment) for rule, segment in _rules(pipe_type, "Segments") if isinstance(segment, DB.Segment)]


def _rules(pipe_type, group_name):
    # type: (DB.Element, str) -> list[tuple[DB.RoutingPreferenceRule, DB.Element]]
    if not isinstance(pipe_type, DB.Plumbing.PipeType):
        return []
    preferences = pipe_type.RoutingPreferenceManager
    group = getattr(DB.RoutingPreferenceRuleGroupType, group_name)
    rules = [preferences.GetRule(group, index) for index in range(preferences.GetNumberOfRules(group))]
    return [(rule, pipe_type.Document.GetElement(rule.MEPPartId)) for rule in rules]


def _covers(rule, nominal):
    # type: (DB.RoutingPreferenceRule, float) -> bool
    criteria = [rule.GetCriterion(index) for index in range(rule.NumberOfCriteria)]
    return all(
        criterion.MinimumSize - SAME_SIZE <= nominal <= criterion.MaximumSize + SAME_SIZE
        for criterion in criteria
        if isinstance(criterion, DB.PrimarySizeCriterion)
    )


def nominal_of(pipe):
    # type: (DB.Element) -> float
    return api.amount(pipe, DB.BuiltInParameter.RBS_PIPE_DIAMETER_PARAM) or 0.0


def material_of(pipe):
    # type: (DB.Element) -> str
    """The name of a pipe's segment, which Revit makes of its material and schedule."""
    segment = pipe.PipeSegment if isinstance(pipe, DB.Plumbing.Pipe) else None
    return api.name_of(segment)
