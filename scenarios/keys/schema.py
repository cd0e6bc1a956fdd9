"""The keys of a scenario file."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

from scenarios.keys import value_types as kind
from scenarios.keys.group import Keys
from scenarios.keys.table_options import FileOptions, FloorFileOptions, OrderFile, TableOptions
from scenarios.keys.value_types import AnyCase, Cell, OneOrMany, Text, whole
from scenarios.limits import MOST_ORDERS, MOST_REPLICATIONS
from scenarios.values.invalid import InvalidValue
from scheduler.methods.rules import RULES
from sim.planning.methods import METHODS
from sim.settings import POLICIES

FORMAT_VERSION = 1


class OrderChange(BaseModel):
    """Fields of one order. Times are hours, or dates if there is a calendar."""

    model_config = ConfigDict(extra="forbid")

    processing: Cell = None
    quantity: Cell = None
    unit_time: Cell = None
    rate: Cell = None
    setup: Cell = None
    due: Cell = None
    earliness_cost: Cell = None
    tardiness_cost: Cell = None
    exclusive: Cell = None
    release: Cell = None
    family: Cell = None
    flexibility: Cell = None
    cv: Cell = None
    due_window: Cell = None
    finish_by: Cell = None
    pinned_start: Cell = None
    rejection_cost: Cell = None
    shared_head: Cell = None
    waiting_cost: Cell = None
    late_fine: Cell = None
    priority: Cell = None
    confidence: Cell = None
    actual_start: Cell = None
    actual_finish: Cell = None
    remaining: Cell = None
    quantity_done: Cell = None
    quantity_left: Cell = None
    paused: Cell = None


class OrderEntry(OrderChange):
    """One order."""

    id: Cell = None
    due: Cell


class EditsKeys(Keys):
    """Changes to the order list that leave its file as it is, and outlast the next export."""

    change: dict[Text, OrderChange] = {}
    """By id. A field set to null is blank; a field of progress is then withdrawn."""
    based_on: dict[Text, OrderChange] = {}
    """What the list said when each change was made. Once it says something else, it wins."""
    add: list[OrderEntry] = []
    remove: Annotated[list[Text] | Text, OneOrMany] = []
    restore: Annotated[list[Text] | Text, OneOrMany] = []
    """Ids whose progress is again as the floor reported it, before any correction by hand."""


class SharedValues(Keys):
    """The fields that orders of any family can share."""

    earliness_cost: kind.Cost | None = None
    tardiness_cost: kind.Cost | None = None
    exclusive: kind.Exclusive | None = None
    release: kind.Moment | None = None
    unit_time: kind.PositiveHours | None = None
    rate: kind.Positive | None = None
    setup: kind.Hours | None = None
    cv: kind.Cv | None = None
    due_window: kind.Hours | None = None
    finish_by: kind.Moment | None = None
    rejection_cost: kind.Cost | None = None
    shared_head: kind.Share | None = None
    waiting_cost: kind.Cost | None = None
    late_fine: kind.Fine | None = None
    priority: Text | None = None
    confidence: kind.Confidence | None = None


class OrderValues(SharedValues):
    """Values that orders share."""

    family: Text | None = None


class FamilyValues(SharedValues):
    """Values for the orders of one family that give none of their own."""

    processing_factor: kind.Pace | None = None
    """Multiplies their processing times, on top of the line's."""


class PenaltyKeys(Keys):
    """How lateness is costed."""

    tardiness: Annotated[Literal["quadratic", "linear"], AnyCase] = "quadratic"
    clock: Annotated[Literal["auto", "working", "elapsed"], AnyCase] = "auto"
    """Whether hours early and late are working hours, or count on the wall clock."""
    goal: Annotated[Literal["cost", "on_time"], AnyCase] = "cost"
    """`on_time` sets the costs for someone who has none, and is judged on orders on time."""


class ChangeoversKeys(FileOptions):
    """The hours that it takes to go from one family to another."""

    file: Text | None = None
    """A table of from, to and time, or a square one with from in its rows."""
    unit: kind.UnitName | None = None
    """Of the table's bare numbers."""
    default: kind.Hours = 0
    """Between two different families."""
    initial: dict[Text, kind.Hours] = {}
    """Before the first order, by its family."""
    matrix: dict[Text, dict[Text, kind.Hours]] = {}
    """From one family to another."""


class ChangeoverCostsKeys(FileOptions):
    """Money, in the shape of the changeovers' hours."""

    file: Text | None = None
    default: kind.Cost = 0
    initial: dict[Text, kind.Cost] = {}
    matrix: dict[Text, dict[Text, kind.Cost]] = {}


class LineKeys(Keys):
    """The production line's limits and changeovers."""

    max_wip: Annotated[
        Annotated[int, whole(1, 10**9)] | None,
        BeforeValidator(lambda value: None if value in ("none", "None") else value),
    ] = None
    """An order waits until the one this many places before it has completed."""
    changeovers: ChangeoversKeys = ChangeoversKeys()
    changeover_costs: ChangeoverCostsKeys = ChangeoverCostsKeys()
    changeover_rate: kind.Cost | None = None
    """Money for each hour of changeover and setup. By default 0, unless the goal sets it."""
    shared_start: Annotated[int, whole(1, MOST_ORDERS)] = 2
    """The most orders that can start together."""
    processing_factor: kind.Pace = 1
    """Multiplies every order's processing time."""


class PlanKeys(Keys):
    """How the plan is made."""

    method: Annotated[Literal[tuple(METHODS)], AnyCase] = "optimize"  # type: ignore[valid-type]
    rule: Annotated[Literal[tuple(RULES)], AnyCase] = "edd"  # type: ignore[valid-type]
    first_start: Annotated[Literal["auto", "zero", "free"], AnyCase] = "auto"
    seed: kind.Seed = 0
    time_limit: kind.Positive | None = None
    """Seconds of planning. Without it, effort is counted and the plan is reproducible."""
    idle: Annotated[Literal["auto", "cheapest", "harmless", "none"], AnyCase] = "auto"
    """Under `harmless`, idle time makes no order late. `auto` is that with a calendar or a fine."""
    freeze: kind.Hours = 0
    """Orders that were to start within this time from now keep their places."""
    change_cost: kind.Cost = 0
    """For each hour that an order's start moves from the previous plan."""


class ChangeoverUnderWayKeys(Keys):
    """A changeover or setup that has begun."""

    order: Text = Field(alias="for")
    """The id of the order that it is for, which comes next."""
    start: kind.Moment | None = None
    called_off: bool = False
    """Instead of `start`: the changeover that is on record for this order is withdrawn."""

    @model_validator(mode="after")
    def _begins_or_is_called_off(self) -> Self:
        if (self.start is None) != self.called_off:
            cause = "a changeover needs start or called_off, and not both"
            raise InvalidValue("keys_disagree", cause, meant=[{"called_off": None}])
        return self


class StateKeys(Keys):
    """The line as it is now."""

    now: kind.Moment | None = None
    """The word `now` takes the clock."""
    clock_runs: bool = False
    """Whether the board keeps `now` at the time on the clock. Commands take `now` as written."""
    actuals: (
        Annotated[
            Annotated[list[Text], Tag("[list]")] | Annotated[Text, Tag("[file]")],
            Discriminator(lambda value: "[list]" if isinstance(value, list | tuple) else "[file]"),
        ]
        | None
    ) = None
    """The floor's reports: a table, a folder of tables, or a list of these. Later ones win."""
    previous: Text | None = None
    """The plan so far: a schedule, or a folder of results."""
    record: Text | None = None
    """The floor's record, or results that hold one; by default, the one with `previous`."""
    keep_finished: kind.Hours | None = None
    """Hours on the wall clock that a finished order stays in the plan; by default, for ever."""
    family: Text | None = None
    """What the line is set up for; by default, the family of the last order started."""
    family_since: kind.Moment | None = None
    """When it was set up so. An order that starts later takes over."""
    changeover: ChangeoverUnderWayKeys | None = None
    down_until: kind.Moment | None = None

    @property
    def floor_files(self) -> list[str]:
        return [self.actuals] if isinstance(self.actuals, str) else self.actuals or []


class ProcessingKeys(Keys):
    """Actual time is planned time × a random factor with mean 1."""

    distribution: Annotated[
        Literal["lognormal", "gamma", "uniform", "triangular", "empirical"], AnyCase
    ] = "lognormal"
    cv: kind.Cv | None = None
    """Standard deviation over mean."""
    ratios: list[kind.Positive] = []
    """For `empirical`: observed actual-to-planned ratios."""

    @model_validator(mode="after")
    def _ratios_go_with_empirical(self) -> Self:
        if (self.distribution == "empirical") != bool(self.ratios):
            cause = "ratios and distribution: empirical go together"
            meant = {"distribution": "empirical" if self.ratios else "lognormal"}
            raise InvalidValue("keys_disagree", cause, meant=[meant])
        return self


class BreakdownsKeys(Keys):
    """Random failures of the line, and their repairs."""

    mtbf: kind.PositiveHours
    """Mean hours between failures."""
    mttr: kind.Hours
    """Mean hours to repair."""
    clock: Annotated[Literal["busy", "elapsed"], AnyCase] = "busy"
    failure: Annotated[Literal["exponential", "weibull", "fixed"], AnyCase] = "exponential"
    shape: kind.Shape | None = None
    """For `weibull` failures."""
    repair: Annotated[Literal["exponential", "lognormal", "fixed"], AnyCase] = "exponential"
    repair_cv: kind.Cv | None = None
    """For `lognormal` repairs."""

    @model_validator(mode="after")
    def _parameters_go_with_their_distributions(self) -> Self:
        if (self.failure == "weibull") != (self.shape is not None):
            cause = "shape and failure: weibull go together"
            meant = {"failure": "exponential" if self.shape is None else "weibull"}
            raise InvalidValue("keys_disagree", cause, meant=[meant])
        if (self.repair == "lognormal") != (self.repair_cv is not None):
            cause = "repair_cv and repair: lognormal go together"
            meant = {"repair": "exponential" if self.repair_cv is None else "lognormal"}
            raise InvalidValue("keys_disagree", cause, meant=[meant])
        return self


class DowntimeKeys(Keys):
    """A stop at a known time, which the simulation includes."""

    start: kind.Moment
    duration: kind.Hours | None = None
    """In working hours."""
    end: kind.Moment | None = None

    @model_validator(mode="after")
    def _has_one_length(self) -> Self:
        if (self.duration is None) == (self.end is None):
            cause = "a stop needs duration or end, and not both"
            raise InvalidValue("keys_disagree", cause, meant=[{"duration": None}, {"end": None}])
        return self


class SimulationKeys(Keys):
    """How the plan is simulated, and what disturbs it."""

    replications: Annotated[int, whole(1, MOST_REPLICATIONS)] | None = None
    """By default 1,000, or 1 when nothing is random."""
    seed: kind.Seed = 0
    policy: Annotated[Literal[POLICIES], AnyCase] = "planned"  # type: ignore[valid-type]
    engine: Annotated[Literal["simpy", "fast"], AnyCase] = "simpy"
    processing: ProcessingKeys = ProcessingKeys()
    breakdowns: BreakdownsKeys | None = None
    downtime: list[DowntimeKeys] = []
    show_replication: Annotated[int, whole(1)] | None = None
    """The one in the event log and the Gantt; by default the one of median penalty."""


class ClosureKeys(Keys):
    """A period in which the line does not work."""

    start: kind.Date
    end: kind.Date
    """A date with no time includes that day."""


class ExtraShiftKeys(Keys):
    """A period in which the line works outside its shifts, even on a holiday."""

    start: kind.Date
    end: kind.Date
    """A date with no time includes that day."""


class OvertimeKeys(ExtraShiftKeys):
    """A period outside the shifts that a plan may buy, whole or not at all."""

    cost: kind.Cost


class CalendarKeys(Keys):
    """When the line works. With a calendar, times may be dates."""

    start: kind.Date
    shifts: dict[Text, Annotated[list[Text] | Text, OneOrMany]] | None = None
    """Such as `mon-fri: ["08:00-17:00"]`. Without them the line runs round the clock."""
    holidays: list[kind.Day] = []
    closures: list[ClosureKeys] = []
    extra: list[ExtraShiftKeys] = []
    overtime: list[OvertimeKeys] = []
    timezone: kind.Zone | None = None


def _known_version(value: Any) -> int:
    if str(value) not in (str(FORMAT_VERSION), f"{FORMAT_VERSION}.0"):
        raise InvalidValue(
            "unknown_version",
            f"this dueline reads version {FORMAT_VERSION}; a later one needs an upgrade",
        )
    return FORMAT_VERSION


class ScenarioFile(Keys):
    """A dueline scenario."""

    version: Annotated[Literal[1], BeforeValidator(_known_version)] = 1
    name: Text | None = None
    orders: Annotated[
        Annotated[list[OrderEntry], Field(min_length=1, max_length=MOST_ORDERS), Tag("[list]")]
        | Annotated[OrderFile, Tag("[file]")],
        Discriminator(lambda value: "[list]" if isinstance(value, list | tuple) else "[file]"),
    ]
    edits: EditsKeys = EditsKeys()
    defaults: OrderValues = OrderValues()
    """For orders that give no value of their own."""
    families: dict[Text, FamilyValues] = {}
    """Defaults by family. They come before `defaults`."""
    priorities: dict[Text, kind.Cost] = {}
    """By an order's `priority`: what its `late_fine` and `tardiness_cost` are multiplied by."""
    every_order: OrderValues = OrderValues()
    """For every order, in place of its own value: for asking what if."""
    penalty: PenaltyKeys = PenaltyKeys()
    line: LineKeys = LineKeys()
    plan: PlanKeys = PlanKeys()
    simulation: SimulationKeys = SimulationKeys()
    calendar: CalendarKeys | None = None
    state: StateKeys = StateKeys()
    schedule: TableOptions = TableOptions()
    """How to read a schedule given to `validate`, or as `state.previous`."""
    actuals: FloorFileOptions = FloorFileOptions()
    """How to read the files in `state.actuals`."""
