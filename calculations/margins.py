"""Junction margins (§1.6) and platform reoccupation (§1.7)."""

from calculations.display import in_minutes, number
from calculations.rounding import round_down, round_up, uplift
from calculations.working import (
    Calculation,
    InputError,
    Step,
    in_seconds,
    planned,
    require_half_minutes,
    require_not_negative,
    require_positive,
    total,
)

RESET = 4


def _three_parts(
    clear: float, reset: float, approach: float, rule: str
) -> tuple[float, list[Step]]:
    require_positive(clear=clear, approach=approach)
    require_not_negative(reset=reset)
    technical, step = total("Technical value", (clear, reset, approach), rule)
    return technical, [
        Step("First train clears", "From the timing point until clear", in_seconds(clear), rule),
        Step("Reset", "The route is set and the signal clears", in_seconds(reset), rule),
        Step("Second train approaches", "From sighting the signal", in_seconds(approach), rule),
        step,
    ]


def junction_margin(
    *,
    clear: float,
    approach: float,
    reset: float = RESET,
    uplift_percent: float = 0,
    round_downwards: bool = False,
) -> Calculation:
    """The uplift applies to the two trains' times, and not to the reset (§1.6.6)."""
    technical, working = _three_parts(clear, reset, approach, "§1.6.4")
    require_not_negative(uplift_percent=uplift_percent)
    uplifted = uplift(clear + approach, uplift_percent) + reset
    if uplift_percent:
        detail = f"({number(clear)} + {number(approach)}) + {uplift_percent:g}%, + {number(reset)}"
        working.append(Step("With uplift", detail, in_seconds(uplifted), "§1.6.6"))
    planning = round_down(uplifted) if round_downwards else round_up(uplifted)
    direction = "down" if round_downwards else "up"
    detail = f"{in_seconds(uplifted)} rounded {direction} to a half minute"
    paragraph = "§1.6.6" if uplift_percent else "§1.6.5"
    if planning < round_up(technical):
        planning, paragraph = round_up(technical), "§1.2.6"
        detail = "Rounded up, since rounding down would fall below the technical value"
    working.append(Step("Planning value", detail, in_minutes(planning), paragraph))
    return Calculation(technical, planning, tuple(working))


def platform_reoccupation(
    *,
    clear: float | None = None,
    approach: float | None = None,
    reset: float = RESET,
    headway: int | None = None,
    extra: int = 0,
) -> Calculation:
    """With neither train's time, the value is the non-stop planning `headway` (§1.7.3)."""
    if headway is not None:
        require_positive(headway=headway)
        require_half_minutes(headway=headway)
    if clear is None and approach is None and headway is not None:
        step = Step("Default", "The non-stop planning headway", in_seconds(headway), "§1.7.3")
        technical, working = float(headway), [step]
    elif clear is None or approach is None:
        field = "clear" if clear is None else "approach"
        raise InputError(field, "Give the times of both trains, or only the headway.")
    else:
        technical, working = _three_parts(clear, reset, approach, "§1.7.5")
    result = planned(technical, working, extra, "§1.7.6")
    if headway is None or result.planning <= headway:
        return result
    warning = (
        f"This is more than the headway of {in_minutes(headway)}, which platform reoccupation "
        "should not exceed (Appendix H). Check the times, or review the headway too."
    )
    return Calculation(technical, result.planning, result.working, (warning,))
