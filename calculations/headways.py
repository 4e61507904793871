"""Headways from signal spacing, after a stop and in absolute block (§1.5)."""

import math
from collections.abc import Sequence

from calculations.display import clock, in_minutes, minutes, number
from calculations.known import MPH
from calculations.margins import RESET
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

SIGHTING = 9


def signal_headway(
    *,
    sections: Sequence[float],
    overlap: float,
    train_length: float,
    mph: float,
    distant: float | None = None,
    second_mph: float | None = None,
    offset: float = 0,
    reset: float = RESET,
    sighting: float = SIGHTING,
    extra: int = 0,
) -> Calculation:
    """The non-stop headway. Lengths are metres.

    `sections` are those that must clear for a green: three under 4-aspect signalling, two under
    3-aspect and one under 2-aspect, where the second train also runs in from the `distant`
    signal. `offset` moves the result from the signal to the timing point, and may be negative.
    """
    if not 1 <= len(sections) <= 3:
        raise InputError("sections", "Give one, two or three signal sections.")
    if (distant is None) == (len(sections) == 1):
        raise InputError("distant", "A distant signal goes with 2-aspect signalling, and no other.")
    for section in sections:
        require_positive(sections=section)
    require_positive(train_length=train_length, mph=mph)
    require_not_negative(overlap=overlap, reset=reset, sighting=sighting)
    lengths = (*sections, overlap, train_length)
    parts = [
        _run("First train clears", sum(lengths), mph, "§1.5.1"),
        _fixed("Reset", "Until the signal shows green", reset),
    ]
    if distant is not None:
        second_mph = mph if second_mph is None else second_mph
        require_positive(distant=distant, second_mph=second_mph)
        parts.append(_run("Second train, from the distant signal", distant, second_mph, "§1.5.1"))
    parts.append(_fixed("Sighting", "For the second driver to see it", sighting))
    if offset:
        parts.append(_run("From the signal to the timing point", offset, mph, "§1.5.3"))
    if not 0 < sum(seconds for seconds, _ in parts) < math.inf:
        raise InputError("offset", "This offset leaves no headway. Check its size and sign.")
    technical, added = total("Technical headway", (seconds for seconds, _ in parts), "§1.5.1")
    distance = Step(
        f"Distance to clear, {len(sections) + 1}-aspect",
        f"{' + '.join(map(number, sections))} between signals, {number(overlap)} overlap, "
        f"{number(train_length)} train",
        f"{number(sum(lengths))} m",
        "§1.5.1",
    )
    return planned(technical, (distance, *(step for _, step in parts), added), extra, "§1.5.3")


def _run(label: str, metres: float, mph: float, paragraph: str) -> tuple[float, Step]:
    seconds = metres / (mph * MPH)
    return seconds, Step(
        label, f"{number(metres)} m at {mph:g} mph", in_seconds(seconds), paragraph
    )


def _fixed(label: str, detail: str, seconds: float) -> tuple[float, Step]:
    return seconds, Step(label, detail, in_seconds(seconds), "§1.5.1")


def stopping_headway(
    *,
    non_stop: float,
    pass_to_pass: float,
    start_to_pass: float,
    intermediate_stop: float = 0,
    extra: int = 0,
) -> Calculation:
    """Behind a train that has stopped (§1.5.4). The times are technical ones.

    `intermediate_stop` is what a further stop costs before the signal clears, with its dwell.
    """
    require_positive(non_stop=non_stop, pass_to_pass=pass_to_pass, start_to_pass=start_to_pass)
    require_not_negative(intermediate_stop=intermediate_stop)
    allowance = start_to_pass - pass_to_pass
    if allowance < 0:
        raise InputError("start_to_pass", "A start cannot be quicker than passing.")
    detail = f"Start to pass {clock(start_to_pass)}, less pass to pass {clock(pass_to_pass)}"
    working = [
        Step("Non-stop headway", "The technical value", in_seconds(non_stop), "§1.5.1"),
        Step("Starting allowance", detail, in_seconds(allowance), "§1.5.4"),
    ]
    if intermediate_stop:
        detail = "Braking, dwell and restarting before the signal clears"
        working.append(Step("Further stop", detail, in_seconds(intermediate_stop), "§1.5.4"))
    technical, added = total(
        "Technical headway", (non_stop, allowance, intermediate_stop), "§1.5.4"
    )
    return planned(technical, (*working, added), extra, "§1.5.3")


def absolute_block(*, transit: float, x: int, inclusive: bool = True) -> Calculation:
    """AB+x (§1.5.7): the first train's time through the block, plus the signaller's `x`."""
    require_positive(transit=transit)
    require_half_minutes(x=x)
    technical, added = total("Technical headway", (transit, x), "§1.5.7")
    extent = f"The block is {'inclusive' if inclusive else 'exclusive'} of the timing point"
    working = (
        Step("The rule", extent, f"AB+{minutes(x)}", "§1.5.7"),
        Step("Transit time", "The first train, through the block", in_seconds(transit), "§1.5.7"),
        Step("x", "The signaller's actions, and sighting", in_minutes(x), "§1.5.7"),
        added,
    )
    return planned(technical, working, 0, "§1.5.3")
