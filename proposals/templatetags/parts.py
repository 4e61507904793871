"""`{% load parts %}`: what the includes in proposals/parts/ need."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import template
from django.db.models import Choices
from django.utils.html import format_html, format_html_join

from calculations.report import Finding, Result, RowReport
from catalogue.queries import from_to, location_names
from proposals.content import ROUNDING_METHODS, Value
from proposals.models import Ruling
from proposals.proposal_view import ProposalView

register = template.Library()

RESULTS = {
    Result.PASS: "Passed",
    Result.CANNOT_CHECK: "Not checked",
    Result.QUERY: "Query",
    Result.FAIL: "Failed",
}
_TAGS = {r: format_html('<span class="part-tag is-{}">{}</span>', r, RESULTS[r]) for r in Result}


@dataclass(frozen=True, slots=True)
class ValueRow:
    number: int
    value: Value
    checks: RowReport
    is_needed: bool
    ruling: Ruling | None
    where: str
    what: str
    concerns: list[Finding]
    others: list[Finding]

    @property
    def unchecked(self) -> list[Finding]:
        return [finding for finding in self.others if finding.result != Result.PASS]

    @property
    def number_passed(self) -> int:
        return len(self.others) - len(self.unchecked)


@register.filter
def result_label(result: Result) -> str:
    return RESULTS[result]


@register.simple_tag
def findings_list(findings: Iterable[Finding] | None) -> str:
    """A case has hundreds, and a template took a quarter of its page's time to list them."""
    items = format_html_join("\n", "<li>{} {}{}</li>", map(_finding_parts, findings or ()))
    return items and format_html('<ul class="part part-findings">{}</ul>', items)


def _finding_parts(finding: Finding) -> tuple[str, str, str]:
    text = f"{finding.message} ({finding.paragraph})" if finding.paragraph else finding.message
    evidence = ""
    if finding.evidence:
        evidence = format_html(
            f"<ul>{'<li>{}</li>' * len(finding.evidence)}</ul>", *finding.evidence
        )
    return _TAGS[finding.result], text, evidence


@register.filter
def label(choice: Choices | None) -> str:
    return str(choice.label) if choice else ""


@register.filter
def rounding_label(method: str) -> str:
    return ROUNDING_METHODS.get(method, method)


@register.filter
def has_srts(proposal: ProposalView) -> bool:
    return any(row.value.key for row in proposal.values)


@register.filter
def outcomes(proposal: ProposalView) -> str:
    """Such as "2 taken forward, 1 amended"."""
    counts = Counter(str(row.ruling).lower() for row in proposal.values if row.ruling)
    if len(counts) == 1:
        return next(iter(counts))
    return ", ".join(f"{number} {outcome}" for outcome, number in counts.items())


@register.filter
def value_rows(views: Iterable[Any]) -> list[ValueRow]:
    """From `ValueView`s, or from pairs of a value and its row of the report."""
    rows: list[Any] = [
        (number, *view, True, None)
        if isinstance(view, tuple)
        else (view.number, view.value, view.checks, view.is_needed, view.ruling)
        for number, view in enumerate(views, 1)
    ]
    names = location_names({place for row in rows for place in row[1].places if place})
    return [_row(names, *row) for row in rows]


def _row(
    names: dict[str, str],
    number: int,
    value: Value,
    checks: RowReport,
    is_needed: bool,
    ruling: Ruling | None,
) -> ValueRow:
    where = from_to(value.places, names)
    codes = " to ".join(filter(None, value.places))
    if key := value.key:
        line = key.line and f"line {key.line}"
        what = [codes, line, key.timing_load, f"{key.entry} to {key.exit}"]
    else:
        what = [f"{value.kind.label} at {codes}", value.applies_to]
    concerns = checks.concerns
    others = [f for f in checks.findings if f not in concerns]
    about = ", ".join(filter(None, what))
    return ValueRow(number, value, checks, is_needed, ruling, where, about, concerns, others)


@register.filter
def lower_first(text: str) -> str:
    """For a label in mid-sentence, where `lower` would spoil SRT and TOVR."""
    return text[:1].lower() + text[1:]
