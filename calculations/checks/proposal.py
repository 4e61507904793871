"""Every check, on every row of a proposal."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from calculations.checks import entries
from calculations.checks.drift import check_rounding
from calculations.checks.near_matches import NearMatches
from calculations.checks.plausibility import Comparisons, observed_extreme, out_of_line
from calculations.known import Known, link_of
from calculations.planning_values import Runs
from calculations.report import Report, RowReport, Suggestion
from calculations.srts import NATIONAL, ProposedSrt, SrtKey


def check_proposal(
    rows: Sequence[ProposedSrt],
    known: Known,
    *,
    suggestions: Mapping[SrtKey, Suggestion | None],
    existing: Mapping[SrtKey, int] | None,
    needed: Collection[SrtKey] | None = None,
    runs: Runs | None = None,
    rounding: str = NATIONAL,
    has_evidence: bool = True,
    has_assumptions: bool = True,
) -> Report:
    """`existing` holds the keys that turn out not to be gaps. It is None when changing SRTs."""
    row_numbers = defaultdict(list)
    for number, row in enumerate(rows, 1):
        row_numbers[row.key].append(number)
    near, comparisons = NearMatches(known), Comparisons(known, rows)
    reports = []
    for row, rounded in zip(rows, check_rounding(rows, runs, rounding), strict=True):
        key, seconds, suggestion = row.key, row.seconds, suggestions.get(row.key)
        link, load = link_of(key), key.timing_load
        has_link, has_load = link in known.links, load in known.loads
        findings = [
            entries.check_link(key, exists=has_link, near=() if has_link else near.links(link)),
            entries.check_load(key, exists=has_load, near=() if has_load else near.loads(load)),
            entries.check_duplicate(row_numbers[key]),
        ]
        if existing is not None:
            findings.append(entries.check_is_gap(existing.get(key)))
        if needed is not None and key not in (existing or ()):
            findings += entries.check_wanted(key, needed)
        findings += entries.check_value(seconds)
        if seconds is not None:
            findings += [
                *rounded.findings,
                comparisons.too_fast(key, seconds),
                comparisons.link_type_order(key, seconds),
                comparisons.load_order(key, seconds),
                out_of_line(seconds, suggestion),
            ]
            if row.observed:
                value = seconds if row.technical is None else row.technical
                findings.append(observed_extreme(value, row.observed))
        reports.append(
            RowReport(key, seconds, tuple(findings), suggestion, rounded.rounded, rounded.drift)
        )
    whole = entries.check_complete(
        row_numbers, needed, has_evidence=has_evidence, has_assumptions=has_assumptions
    )
    return Report(tuple(reports), tuple(whole))
