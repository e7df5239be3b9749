"""What a run has to say, before it is put into the user's language and units."""

import enum
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "info"]


class Phrase:
    """An English sentence whose figures are SI floats.

    The template is a string literal or a word of terms.toml, since it is also the key of its translations. A format
    spec that names a dimension of `units.SHOWN` shows the figure in the user's units; a value may itself be a Phrase.

    >>> Phrase("{name} gets {got:pressure}.", name="Shower", got=97_900.0).values["got"]
    97900.0
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def filled(self, **values: object) -> "Phrase":
        """The sentence with these values for the names that it does not give itself."""
        return type(self)(self.template, **values | self.values)

    def __repr__(self) -> str:
        return f"Phrase({self.template!r}, **{self.values!r})"


def shown_as(value: float, dimension: str) -> Phrase:
    """A figure by itself. `dimension` is a key of `units.SHOWN`, or else a format."""
    return Phrase("{value:{dimension}}", value=value, dimension=dimension)


class Scope(enum.Flag):
    """The conditions on which rules run. Each stage of a run notes those that it has met."""

    ALWAYS = 0
    BUILDING = enum.auto()  # the model is a building
    EPANET = enum.auto()  # the model is an EPANET network
    LAYOUT = enum.auto()  # the way of the water is traced, as by every command but `schedule`
    SCHEDULE = enum.auto()  # the command is `schedule`
    SOURCE = enum.auto()  # a place was found where water enters
    WATER = enum.auto()  # flows and pressures were found
    BUILDING_RULES = enum.auto()  # the limits are those of the plumbing code
    SITE_RULES = enum.auto()  # the limits are those of site mains
    AUDIT = enum.auto()  # the command is `audit`
    SIZING = enum.auto()  # the command is `size`
    DECLINES = enum.auto()  # the command is `size`, or the project file declines no device
    SIZE_TABLE = enum.auto()  # pipes are sized by the code's table
    EQUIPMENT = enum.auto()  # `size` may add devices and change settings
    BOOSTERS = enum.auto()  # boosters may be proposed, and none is declined
    PRVS = enum.auto()  # PRVs may be proposed, and none is declined
    PREVENTERS = enum.auto()  # backflow preventers may be proposed, and none is declined
    TANKS = enum.auto()  # the supply scheme asks for tanks, and none is declined
    SCENARIO = enum.auto()  # the project file has scenarios
    EPANET_HEADS = enum.auto()  # the EPANET file is solved as it is, so that its heads can be compared
    IDS = enum.auto()  # `audit` is given an IDS file
    IDS_APPLIES = enum.auto()  # one of its specifications applies to the model
    PRICES = enum.auto()  # a price list is given
    COMPARISON = enum.auto()  # `size` compares materials

    @property
    def words(self) -> list[str]:
        """Its conditions as results.json and the docs write them."""
        return [str(condition.name).lower().replace("_", "-") for condition in self]


@dataclass(frozen=True, slots=True)
class Flag:
    """One cause for concern, made by `Rule.flag`. It becomes a `results.Finding`."""

    rule: str
    severity: Severity
    elements: list[str]  # the element to look at first leads
    message: Phrase  # the thing in the user's words, and the figure against the limit
    remedy: Phrase | None = None
    clause: str | None = None
    value: float | None = None
    limit: float | None = None
    dimension: str | None = None  # of value and limit: a key of units.SHOWN
    cause: str | None = None  # what tells it from others of its rule, so that its id outlasts a change of elements


class Assumed(NamedTuple):
    """A default that was taken. `key` is the project file's key that would replace it, where there is one."""

    key: str
    value: Phrase | str
    reason: Phrase


Note = Flag | Assumed | Scope


@dataclass(slots=True)
class Notes:
    """What one stage collects: the flags that it raises, the defaults that it takes, the conditions that it meets."""

    flags: list[Flag] = field(default_factory=list)
    assumed: dict[str, tuple[Phrase | str, Phrase]] = field(default_factory=dict)
    scope: Scope = Scope.ALWAYS

    def assume(self, key: str, value: Phrase | str, reason: Phrase) -> None:
        """Record a default. The first under each key stands."""
        self.assumed.setdefault(key, (value, reason))

    def stated(self, key: str, given: float | None, default: float, dimension: str, reason: Phrase) -> float:
        """The figure that is given, or else the default, which is recorded."""
        if given is None:
            self.assume(key, shown_as(default, dimension), reason)
        return default if given is None else given

    def add(self, *notes: Note) -> None:
        for note in notes:
            if isinstance(note, Flag):
                self.flags.append(note)
            elif isinstance(note, Scope):
                self.scope |= note
            else:
                self.assume(*note)

    def __iter__(self) -> Iterator[Note]:
        return iter([*self.flags, *(Assumed(key, *stated) for key, stated in self.assumed.items()), self.scope])

    def copy(self) -> "Notes":
        return Notes(list(self.flags), dict(self.assumed), self.scope)
