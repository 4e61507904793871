"""The result of the quality checks. Cases store it, so a new field needs a default."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from calculations.srts import SrtKey


class Result(StrEnum):
    """In order, from best to worst."""

    PASS = "pass"
    CANNOT_CHECK = "cannot_check"
    QUERY = "query"
    FAIL = "fail"


def worst(results: Iterable[Result]) -> Result:
    """A check that could not be made counts against nothing."""
    found = set(results)
    return next((r for r in (Result.FAIL, Result.QUERY) if r in found), Result.PASS)


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    result: Result
    message: str
    paragraph: str = ""
    evidence: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class KnownSrt:
    key: SrtKey
    seconds: int


@dataclass(frozen=True, slots=True)
class Suggestion:
    seconds: int
    low: int
    high: int
    rests_on: tuple[KnownSrt, ...]


@dataclass(frozen=True, slots=True)
class RowReport:
    key: SrtKey
    seconds: int | None
    findings: tuple[Finding, ...]
    suggestion: Suggestion | None = None
    rounded: int | None = None  # what the declared method gives for this row
    drift: float | None = None  # planning less technical, summed up to this row

    @property
    def result(self) -> Result:
        return worst(finding.result for finding in self.findings)

    @property
    def concerns(self) -> list[Finding]:
        """The findings that someone should look at."""
        return [f for f in self.findings if f.result in (Result.FAIL, Result.QUERY)]


@dataclass(frozen=True, slots=True)
class Report:
    rows: tuple[RowReport, ...]
    findings: tuple[Finding, ...] = ()  # about the proposal as a whole

    @property
    def result(self) -> Result:
        return worst([*(row.result for row in self.rows), *(f.result for f in self.findings)])
