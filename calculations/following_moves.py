"""Which headway or margin separates two moves at a timing point (§1.5.5, §1.5.6)."""

from dataclasses import dataclass

from calculations.display import in_minutes
from calculations.working import (
    InputError,
    Step,
    require_half_minutes,
    require_not_negative,
    require_positive,
)

MOVES = {"arrive": "arrives", "pass": "passes", "depart": "departs"}


@dataclass(frozen=True, slots=True)
class Separation:
    rule: str
    seconds: int | None  # from the first move to the second; None where no rule links them
    working: tuple[Step, ...]


def separation(
    first: str,
    second: str,
    *,
    non_stop: int,
    stopping: int | None = None,
    reoccupation: int | None = None,
    junction_margin: int | None = None,
    same_platform: bool = True,
    dwell: int | None = None,
) -> Separation:
    """The values are planning values. Give `junction_margin` only if the moves part or join.

    When the first train arrives, most rules run from its departure, so they need its `dwell`.
    """
    for field, move in (("first", first), ("second", second)):
        if move not in MOVES:
            raise InputError(field, "Choose arrive, pass or depart.")
    values = {
        "non_stop": non_stop,
        "stopping": stopping,
        "reoccupation": reoccupation,
        "junction_margin": junction_margin,
    }
    given = {field: value for field, value in values.items() if value is not None}
    require_positive(**given)
    require_half_minutes(**given)
    moves = f"The first train {MOVES[first]} and the second {MOVES[second]}"

    def answer(rule: str, seconds: int, why: str, paragraph: str = "§1.5.5") -> Separation:
        return Separation(rule, seconds, (Step(rule, why, in_minutes(seconds), paragraph),))

    if junction_margin is not None:
        why = "The moves diverge or converge, and have a margin of their own"
        return answer("Junction margin", junction_margin, why, "§1.5.6")
    if (first, second) == ("arrive", "depart"):
        return Separation("No headway", None, (Step("No headway", moves, "None", "§1.5.5"),))
    if second == "arrive" and not same_platform:
        return answer("Non-stop headway", non_stop, f"{moves} at another platform")
    if second == "arrive":
        default = "" if reoccupation else ". With none quoted, the non-stop headway is used"
        found = answer("Platform reoccupation", reoccupation or non_stop, moves + default)
    elif first == "pass":
        found = answer("Non-stop headway", non_stop, moves)
    else:
        default = "" if stopping else ". With none quoted, the one headway serves for both"
        found = answer("Stopping headway", stopping or non_stop, moves + default)
    return _after_dwell(found, dwell) if first == "arrive" else found


def _after_dwell(found: Separation, dwell: int | None) -> Separation:
    if dwell is None:
        raise InputError("dwell", "Enter the dwell: this rule runs from the first train leaving.")
    require_not_negative(dwell=dwell)
    seconds = dwell + (found.seconds or 0)
    detail = f"That runs from the first train's departure, so add its {in_minutes(dwell)} dwell"
    step = Step("From the arrival", detail, in_minutes(seconds), "§1.5.5")
    return Separation(f"Dwell plus {found.rule.lower()}", seconds, (*found.working, step))
