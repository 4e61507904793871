"""How close the suggested values come to SRTs hidden from the catalogue.

python -m benchmarks.suggestions [--seeds 5]. The SRTs stand in for BPLAN's: they are running
times implied by a real timetable.
"""

import argparse
import io
import random
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import astuple, dataclass, replace
from datetime import date
from pathlib import Path
from statistics import fmean, median

from benchmarks import national, scratch
from calculations.checks.plausibility import is_out_of_line
from calculations.known import Known, Load, SrtRow, by_move, link_of
from calculations.report import Result, Suggestion
from calculations.srts import ProposedSrt, SrtKey
from calculations.suggestions.estimates import estimate
from calculations.suggestions.fitting import Fit, fit_catalogue
from catalogue.readers.files import Source
from catalogue.readers.pif import PifReader
from catalogue.readers.pif_records import Row
from catalogue.readers.pif_writing import split_label, tlk_row
from catalogue.timelines import Srt

IMPLIED = national.SHARED_DATA / "bplan" / "timing_links_implied.pif.gz"
ON = date(2030, 1, 7)

# Rows with the same answer are hidden together.
SPLITS: dict[str, Callable[[SrtRow], Hashable]] = {
    "A tenth of the rows": lambda row: row,
    "A load new to the place": lambda row: (*sorted(row[:2]), row[3]),
    "A load new to the network": lambda row: row[3],
}

Judge = Callable[[Sequence[ProposedSrt]], list[tuple[Suggestion, bool]]]  # and whether queried


@dataclass(frozen=True)
class Score:
    rows: float
    within_30: float
    queried: float
    caught: float
    in_range: float
    range_seconds: float  # the median width

    @property
    def holds(self) -> bool:
        return self.within_30 >= 0.77 and self.queried <= 0.04 and self.caught >= 0.92

    def __str__(self) -> str:
        shares = (self.within_30, self.queried, self.caught)
        ranges = f"{self.in_range:>10.1%}{self.range_seconds:>6.0f} s" if self.range_seconds else ""
        return f"{self.rows:>7,.0f}{''.join(f'{share:>10.1%}' for share in shares)}{ranges}"


def read_catalogue(*files: Path) -> Known:
    rows: dict[str, list[Row]] = defaultdict(list)
    for file in files:
        for batch in PifReader(file):
            rows[batch.record] += batch.rows
    return Known(
        {row[0]: Load.from_bplan(*(row[n] for n in (1, 2, 3, 4, 6, 8))) for row in rows["TLD"]},
        {row[:3]: row[7] for row in rows["NWK"]},
        by_move((*row[:6], row[8]) for row in rows["TLK"]),
    )


def rows_of(known: Known) -> list[SrtRow]:
    return sorted(
        (origin, destination, line, load, entry, exit, seconds)
        for (origin, destination, line, entry, exit), values in known.srts.items()
        for load, seconds in values.items()
    )


def hide(
    known: Known, seed: int, group: Callable[[SrtRow], Hashable] = lambda row: row
) -> tuple[Known, list[SrtRow]]:
    """What is left, and those of the hidden rows whose link keeps some other SRT."""
    rows = rows_of(known)
    groups = list(dict.fromkeys(map(group, rows)))
    hidden = set(random.Random(seed).sample(groups, len(groups) // 10))
    kept = [row for row in rows if group(row) not in hidden]
    links = {row[:3] for row in kept}
    scored = [row for row in rows if group(row) in hidden and row[:3] in links]
    return replace(known, srts=by_move(kept)), scored


def score(hidden: Sequence[SrtRow], judge: Judge) -> Score:
    rows = [ProposedSrt(SrtKey(*row[:6]), row[6]) for row in hidden]
    suggestions, queried = zip(*judge(rows), strict=True)
    pairs = [(row[6], found) for row, found in zip(hidden, suggestions, strict=True)]
    wrong = [
        ProposedSrt(SrtKey(*row[:6]), seconds)
        for row in hidden
        if row[6] >= 180
        for seconds in (row[6] * 2, row[6] // 2)
    ]
    return Score(
        len(rows),
        fmean(abs(true - found.seconds) <= 30 for true, found in pairs),
        fmean(queried),
        fmean(caught for _, caught in judge(wrong)),
        fmean(found.low <= true <= found.high for true, found in pairs),
        median(found.high - found.low for found in suggestions),
    )


def by_median(kept: Known) -> Judge:
    """The baseline. It queries a value that is 90 s and a factor of 1.5 from the link's median."""
    on_link = defaultdict(list)
    for row in rows_of(kept):
        on_link[row[:3]].append(row[6])

    def judge(row: ProposedSrt) -> tuple[Suggestion, bool]:
        middle = round(median(on_link[link_of(row.key)]))
        shorter, longer = sorted((middle, row.seconds or 0))
        return Suggestion(middle, middle, middle, ()), longer >= max(shorter + 90, shorter * 1.5)

    return lambda rows: list(map(judge, rows))


def by_library(kept: Known, fit: Fit) -> Judge:
    def judge(rows: Sequence[ProposedSrt]) -> list[tuple[Suggestion, bool]]:
        found = estimate((row.key for row in rows), kept, fit)
        pairs = [(_given(found[row.key]), row.seconds or 0) for row in rows]
        return [(suggestion, is_out_of_line(seconds, suggestion)) for suggestion, seconds in pairs]

    return judge


def by_database(kept: Known, geography: Source = national.GEOGRAPHY) -> Judge:
    """As the site does it: import the SRTs, then run the checks."""
    from catalogue.imports import import_bplan
    from catalogue.quality import check_srts

    srts = (Srt(SrtKey(*row[:6]), row[6], ON) for row in rows_of(kept))
    text = "".join(tlk_row(srt, split_label(srt.key.timing_load)) for srt in srts)
    import_bplan([geography, io.BytesIO(text.encode())])
    return lambda rows: [
        (_given(row.suggestion), finding.result == Result.QUERY)
        for row in check_srts(rows, on=ON).rows
        for finding in row.findings
        if finding.code == "out_of_line"
    ]


def _given(suggestion: Suggestion | None) -> Suggestion:
    if suggestion is None:
        raise RuntimeError("A row has no suggestion, though its link has other SRTs.")
    return suggestion


def _mean(scores: Sequence[Score]) -> Score:
    return Score(*map(fmean, zip(*map(astuple, scores), strict=True)))


def _show(name: str, figures: object) -> None:
    print(f"{name:<30}{figures}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, choices=range(1, 21), metavar="N")
    seeds = range(1, parser.parse_args().seeds + 1)
    known = read_catalogue(national.GEOGRAPHY, IMPLIED)
    print(f"{len(rows_of(known)):,} stand-in SRTs. Means of {len(seeds)} seeds.")
    _show("", "   Rows Within 30   Queried    Caught  In range   Width")
    fitted: dict[str, list[Score]] = defaultdict(list)
    for name, group in SPLITS.items():
        print(name)
        medians, unfitted = [], []
        for kept, hidden in (hide(known, seed, group) for seed in seeds):
            medians.append(score(hidden, by_median(kept)))
            unfitted.append(score(hidden, by_library(kept, Fit())))
            fitted[name].append(score(hidden, by_library(kept, fit_catalogue(kept))))
        _show("  Median of the link", _mean(medians))
        _show("  Fixed allowances, unfitted", _mean(unfitted))
        _show("  Suggested value", _mean(fitted[name]))
    tenths = fitted[next(iter(SPLITS))]
    print("A tenth of the rows, by seed (targets: 77%, 4% and 92%)")
    for seed, figures in zip(seeds, tenths, strict=True):
        _show(f"  Seed {seed}: {'met' if figures.holds else 'MISSED'}", figures)
    with scratch.scratch_site():
        kept, hidden = hide(known, seeds[0])
        figures = score(hidden, by_database(kept))
    _show(f"  Seed {seeds[0]}, through the database", figures)
    if figures != tenths[0]:
        raise SystemExit("The database and the library give different figures.")


if __name__ == "__main__":
    main()
