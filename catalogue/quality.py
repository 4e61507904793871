"""The quality checks and suggested values, against the catalogue in use."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from calculations.checks.proposal import check_proposal
from calculations.known import Known
from calculations.report import KnownSrt, Report, Suggestion
from calculations.srts import LINK_TYPES, NATIONAL, ProposedSrt, SrtKey
from calculations.suggestions.estimates import estimate
from calculations.suggestions.fitting import Fit
from catalogue.known import known_around
from catalogue.models import Edition
from catalogue.queries import srts_for
from catalogue.timelines import value_on


def check_srts(
    rows: Sequence[ProposedSrt],
    *,
    on: date,
    needed: Mapping[SrtKey, date] | None = None,
    runs: Sequence[Sequence[SrtKey]] | None = None,
    rounding: str = NATIONAL,
    has_evidence: bool = True,
    has_assumptions: bool = True,
    changing: bool = False,
) -> Report:
    """Run every check, comparing with the SRTs in force `on` a date.

    `needed` maps each gap to the first running date that it leaves uncovered, or is None for a
    sheet with no train. `runs` are the stretches of legs along which rounding accumulates; by
    default, rows that follow on from each other. `changing` says that the rows replace existing
    SRTs, whose present values are then no basis for a suggestion.
    """
    keys = [row.key for row in rows]
    known, fit = _read(keys, on)
    existing = None
    if not changing:
        existing = _existing({key: (needed or {}).get(key, on) for key in keys}, known, on)
    return check_proposal(
        rows,
        known,
        suggestions=_suggestions(keys, known, fit, changing=changing),
        existing=existing,
        needed=needed,
        runs=runs,
        rounding=rounding,
        has_evidence=has_evidence,
        has_assumptions=has_assumptions,
    )


def suggest(
    keys: Iterable[SrtKey], *, on: date, changing: bool = False
) -> dict[SrtKey, Suggestion | None]:
    """A suggested value for each key, or None where the catalogue gives no basis."""
    keys = list(keys)
    return _suggestions(keys, *_read(keys, on), changing=changing)


def _read(keys: Sequence[SrtKey], on: date) -> tuple[Known, Fit]:
    edition_id, stored = Edition.objects.current().values_list("pk", "fit").first() or (0, None)
    return known_around(edition_id, keys, on), Fit.from_json(stored)


def _existing(days: Mapping[SrtKey, date], known: Known, on: date) -> dict[SrtKey, int]:
    """The keys that have a value on their day. `known` already has the answer for most."""
    is_known = {k for k, day in days.items() if day == on and (k.entry, k.exit) in LINK_TYPES}
    found = {key: seconds for key in is_known if (seconds := known.seconds(key)) is not None}
    for key, periods in srts_for(days.keys() - is_known).items():
        if srt := value_on(periods, days[key]):
            found[key] = srt.seconds
    return found


def _suggestions(
    keys: Sequence[SrtKey], known: Known, fit: Fit, *, changing: bool
) -> dict[SrtKey, Suggestion | None]:
    found = estimate(keys, known, fit)
    if not changing:
        # An SRT that runs out before the train does is the best guide to its successor.
        for key in found:
            if (seconds := known.seconds(key)) is not None:
                found[key] = Suggestion(seconds, seconds, seconds, (KnownSrt(key, seconds),))
    return found
