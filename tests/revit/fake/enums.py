"""The enumerations, ids and units of the API."""

from __future__ import absolute_import, division, unicode_literals

from .dotnet import Int64
from .session import YEAR


class _Member(object):
    def __init__(self, name, number):
        self.name = name
        self.number = number

    def __str__(self):
        return str(self.name)

    def __int__(self):
        return self.number


ENUMS = {}


def _enum(name, members, first=0):
    values = {str(member): _Member(member, first + index) for index, member in enumerate(members.split())}
    ENUMS[name] = type(str(name), (object,), values)
    return ENUMS[name]


BuiltInCategory = _enum(
    "BuiltInCategory",
    """OST_PipeCurves OST_FlexPipeCurves OST_PipeFitting OST_PipeAccessory OST_PlumbingFixtures OST_MechanicalEquipment
    OST_FabricationPipework OST_PlaceHolderPipes OST_GenericModel OST_SpecialityEquipment OST_Casework
    OST_PipeInsulations"""
    + " OST_PlumbingEquipment" * (YEAR >= 2023),
    -2008000,
)
BuiltInParameter = _enum(
    "BuiltInParameter",
    """RBS_PIPE_DIAMETER_PARAM RBS_PIPE_INNER_DIAM_PARAM RBS_PIPE_OUTER_DIAMETER CURVE_ELEM_LENGTH RBS_SIZE_LOCK
    RBS_PIPING_SYSTEM_TYPE_PARAM RBS_SYSTEM_NAME_PARAM RBS_REFERENCE_INSULATION_THICKNESS RBS_PIPE_CWFU_PARAM
    RBS_PIPE_HWFU_PARAM SYMBOL_NAME_PARAM IFC_GUID CONNECTOR_RADIUS CONNECTOR_DIAMETER FAMILY_CONTENT_PART_TYPE
    FAMILY_ALWAYS_VERTICAL ELEM_FAMILY_AND_TYPE_PARAM ALL_MODEL_MARK RBS_PIPE_SEGMENT_PARAM ELEM_PARTITION_PARAM
    INSTANCE_SCHEDULE_ONLY_LEVEL_PARAM""",
    -1140000,
)
CheckoutStatus = _enum("CheckoutStatus", "OwnedByCurrentUser OwnedByOtherUser NotOwned")
ConnectorProfileType = _enum("ConnectorProfileType", "Round Rectangular")
ConnectorType = _enum("ConnectorType", "End Curve Logical Reference Physical")
DisplayUnit = _enum("DisplayUnit", "METRIC IMPERIAL")
Domain = _enum("Domain", "DomainPiping DomainElectrical")
ElementTypeGroup = _enum("ElementTypeGroup", "TextNoteType ViewTypeDrafting")
FailureProcessingResult = _enum("FailureProcessingResult", "Continue ProceedWithRollBack")
FailureSeverity = _enum("FailureSeverity", "Warning Error")
FamilyPlacementType = _enum("FamilyPlacementType", "OneLevelBased OneLevelBasedHosted WorkPlaneBased")
FlowDirectionType = _enum("FlowDirectionType", "Bidirectional In Out")
GroupTypeId = _enum("GroupTypeId", "Plumbing Geometry")
LanguageType = _enum("LanguageType", "English_USA Spanish")
MEPSystemClassification = _enum(
    "MEPSystemClassification", "DomesticColdWater DomesticHotWater Sanitary SupplyHydronic OtherPipe"
)
ModelUpdatesStatus = _enum("ModelUpdatesStatus", "CurrentWithCentral DeletedInCentral UpdatedInCentral")
ObjectType = _enum("ObjectType", "Element")
PartType = _enum("PartType", "Normal Elbow Tee Cross Transition Union Cap SpudPerpendicular ValveBreaksInto")
PipeSystemType = _enum("PipeSystemType", "DomesticColdWater DomesticHotWater Sanitary SupplyHydronic Fitting Global")
RoutingPreferenceRuleGroupType = _enum(
    "RoutingPreferenceRuleGroupType", "Segments Elbows Junctions Crosses Transitions Unions MechanicalJoints Caps"
)
ScheduleFilterType = _enum("ScheduleFilterType", "HasValue")
SpecTypeId = _enum("SpecTypeId", "Flow PipingVelocity PipingPressure PipingVolume Length Number PipeSize")
SpecTypeId.String = _enum("String", "Text")
SpecTypeId.Boolean = _enum("Boolean", "YesNo")
StorageType = _enum("StorageType", "Double Integer String ElementId")
StructuralType = _enum("StructuralType", "NonStructural")
TransactionStatus = _enum("TransactionStatus", "Started Committed RolledBack")


class ElementId(object):
    def __init__(self, value):
        self.number = int(value)

    def __eq__(self, other):
        return isinstance(other, ElementId) and self.number == other.number

    def __ne__(self, other):
        return not self == other

    def __hash__(self):
        return hash(self.number)

    if YEAR >= 2024:
        Value = property(lambda self: Int64(self.number))
    if YEAR <= 2025:
        IntegerValue = property(lambda self: (self.number + 2**31) % 2**32 - 2**31)


ElementId.InvalidElementId = ElementId(-1)
