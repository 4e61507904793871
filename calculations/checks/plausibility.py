"""Checks of a value against physics, the catalogue and observation. None of them fails a row."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from calculations.display import clock, in_minutes, minutes
from calculations.known import MPH, Known, Link, Load, Move, Srts, link_of, move_of
from calculations.observed import FEWEST_RUNS, sift
from calculations.report import Finding, Result, Suggestion
from calculations.rounding import HALF_MINUTE
from calculations.srts import LINK_TYPES, STOP, ProposedSrt, SrtKey

OUT_OF_LINE_SECONDS = 90
OUT_OF_LINE_FACTOR = 1.4
MOST_EVIDENCE = 5


class Comparisons:
    """The values to compare with: the catalogue's, overlaid with the proposal's own."""

    def __init__(self, known: Known, rows: Iterable[ProposedSrt] = ()) -> None:
        self._known = known
        self._proposed: Srts = defaultdict(dict)
        for row in rows:
            if row.seconds is not None:
                self._proposed[move_of(row.key)][row.key.timing_load] = row.seconds
        self._mph = {label: load.mph for label, load in known.loads.items()}
        self._ranked: dict[str, dict[str, int]] = {}
        self._contradicted: dict[Link, bool] = {}

    def _quoted(self, move: Move, load: str, seconds: int) -> str:
        is_proposed = load in self._proposed[move]
        return f"{in_minutes(seconds)}, {'proposed' if is_proposed else 'in the catalogue'}"

    def too_fast(self, key: SrtKey, seconds: int) -> Finding:
        def finding(result: Result, message: str, *evidence: str) -> Finding:
            return Finding("too_fast", result, message, "§1.4.3", evidence)

        metres, mph = self._known.metres(link_of(key)), self._mph.get(key.timing_load)
        if not metres:
            return finding(Result.CANNOT_CHECK, "BPLAN has no reliable length for this link.")
        if not mph:
            return finding(Result.CANNOT_CHECK, "BPLAN has no top speed for this timing load.")
        fastest = f"{metres:,} m at {mph} mph takes {clock(metres / (mph * MPH))}"
        if not _beats_top_speed(seconds, metres, mph):
            return finding(Result.PASS, "The load's top speed allows this time.", fastest)
        if self._contradicts(link_of(key), metres):
            message = "BPLAN's length for this link looks wrong: most of its own SRTs beat it."
            return finding(Result.CANNOT_CHECK, message, fastest)
        message = (
            f"{in_minutes(seconds)} is quicker than the load's top speed allows: {fastest}. "
            "Check the value and the timing load."
        )
        return finding(Result.QUERY, message, fastest)

    def _contradicts(self, link: Link, metres: int) -> bool:
        if link not in self._contradicted:
            beaten = [
                _beats_top_speed(seconds, metres, mph)
                for link_type in LINK_TYPES
                for label, seconds in self._known.srts.get(link + link_type, {}).items()
                if (mph := self._mph.get(label))
            ]
            self._contradicted[link] = sum(beaten) > max(len(beaten) / 2, 1)
        return self._contradicted[link]

    def link_type_order(self, key: SrtKey, seconds: int) -> Finding:
        own, load = (key.entry, key.exit), key.timing_load
        compared = []
        for link_type in LINK_TYPES if own in LINK_TYPES else ():
            move = link_of(key) + link_type
            more_stops = link_type.count(STOP) - own.count(STOP)
            other = self._proposed[move].get(load, self._known.srts.get(move, {}).get(load))
            if more_stops and other is not None:
                text = f"{' to '.join(link_type).capitalize()}: {self._quoted(move, load, other)}"
                compared.append(((other - seconds) * more_stops, text))
        return _order_finding(
            "link_type_order",
            "§1.4.6",
            sorted(compared),
            nothing="This load has no other link type here to compare with.",
            right="Starting or stopping is no quicker than passing.",
            wrong="Starting or stopping would be quicker than passing. Check both values.",
        )

    def load_order(self, key: SrtKey, seconds: int) -> Finding:
        move = move_of(key)
        values = self._known.srts.get(move, {}) | self._proposed[move]
        poorer = self._poorer_than(key.timing_load)
        margins = sorted(
            ((values[label] - seconds) * poorer[label], label)
            for label in values.keys() & poorer.keys()
        )
        compared = [
            (
                margin,
                f"{label}, a {'poorer' if poorer[label] > 0 else 'better'} performer: "
                f"{self._quoted(move, label, values[label])}",
            )
            for margin, label in margins[:MOST_EVIDENCE]
        ]
        return _order_finding(
            "load_order",
            "Kent 5.1.2",
            compared,
            nothing="No lighter, heavier, faster or slower load of this traction has this SRT.",
            right="No better-performing train is slower than a poorer one.",
            wrong="A better-performing train would be slower than a poorer one. Check both values.",
        )

    def _poorer_than(self, label: str) -> dict[str, int]:
        """1 for each load that certainly performs worse, and -1 for each that performs better."""
        if label not in self._ranked:
            own = self._known.loads.get(label)
            self._ranked[label] = {
                other: poorer
                for other, load in self._known.loads.items()
                if own and load.traction == own.traction
                if (poorer := _outperforms(own, load) - _outperforms(load, own))
            }
        return self._ranked[label]


def _beats_top_speed(seconds: int, metres: int, mph: int) -> bool:
    # Cumulative rounding can take up to half a minute off one leg.
    return seconds + HALF_MINUTE < metres / (mph * MPH)


def _outperforms(a: Load, b: Load) -> bool:
    """For two loads of one traction: no heavier, no slower and no more restricted."""
    return (
        a.power == b.power
        and (a.variant == b.variant or (a.variant, b.variant) == ("", "H"))
        and (a.tonnes is None) == (b.tonnes is None)
        and (a.tonnes or 0) <= (b.tonnes or 0)
        and bool(a.mph and b.mph and a.mph >= b.mph)
    )


def _order_finding(
    code: str,
    paragraph: str,
    compared: Sequence[tuple[int, str]],
    *,
    nothing: str,
    right: str,
    wrong: str,
) -> Finding:
    """`compared` is in order of margin, which is negative where the values are out of order."""
    if not compared:
        return Finding(code, Result.CANNOT_CHECK, nothing, paragraph)
    broken = [text for margin, text in compared if margin < 0]
    evidence = broken or [text for _, text in compared]
    result, message = (Result.QUERY, wrong) if broken else (Result.PASS, right)
    return Finding(code, result, message, paragraph, tuple(evidence))


def is_out_of_line(seconds: float, suggestion: Suggestion) -> bool:
    shorter, longer = sorted((seconds, suggestion.seconds))
    return (
        not suggestion.low <= seconds <= suggestion.high
        and longer - shorter >= OUT_OF_LINE_SECONDS
        and longer >= shorter * OUT_OF_LINE_FACTOR
    )


def out_of_line(seconds: int, suggestion: Suggestion | None) -> Finding:
    if suggestion is None:
        message = "The catalogue has no SRT between these timing points to compare with."
        return Finding("out_of_line", Result.CANNOT_CHECK, message, "§1.4.12")
    expected = in_minutes(suggestion.seconds)
    if suggestion.low != suggestion.high:
        expected += f" (probably {minutes(suggestion.low)} to {minutes(suggestion.high)})"
    evidence = tuple(f"{srt.key}: {in_minutes(srt.seconds)}" for srt in suggestion.rests_on)
    if not is_out_of_line(seconds, suggestion):
        message = f"The value is not far from the {expected} that similar SRTs suggest."
        return Finding("out_of_line", Result.PASS, message, "§1.4.12", evidence)
    fault = "tight" if seconds < suggestion.seconds else "generous"
    message = (
        f"{in_minutes(seconds)} looks too {fault}: similar SRTs suggest {expected}. "
        "Check the value, or explain it in the evidence."
    )
    return Finding("out_of_line", Result.QUERY, message, "§1.4.12", evidence)


def observed_extreme(value: int, observed: Sequence[int]) -> Finding:
    """`value` is the technical value if there is one, since rounding can cross an extreme."""
    kept, _ = sift(observed)
    evidence = (
        (f"{len(kept)} of {len(observed)} runs kept, from {clock(kept[0])} to {clock(kept[-1])}",)
        if kept
        else ()
    )
    if len(kept) < FEWEST_RUNS:
        message = f"The sample is too small. Give at least {FEWEST_RUNS} usable runs."
    elif not kept[0] < value < kept[-1]:
        end = "lowest" if value <= kept[0] else "highest"
        message = f"{clock(value)} is at or beyond the {end} run observed. Use a typical run."
    else:
        message = "The value lies between the lowest and highest runs observed."
        return Finding("observed_extreme", Result.PASS, message, "§1.4.13", evidence)
    return Finding("observed_extreme", Result.QUERY, message, "§1.4.13", evidence)
