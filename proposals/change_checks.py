"""The rules that a change to an existing value must meet (§1.2)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Q, QuerySet

from calculations.display import in_minutes
from calculations.report import Finding, Result
from catalogue.queries import location_names, srts_for
from catalogue.timelines import value_on
from proposals.content import ProposalContent, Value
from proposals.models import AgreedValue
from proposals.value_kinds import KIND_RULES, is_plannable

DWELL_TOLERANCE = 15  # §1.8.8


def rule_name(value: Value) -> str:
    # Line codes in an SRT's key differ by case; typed descriptions do not.
    return value.subject if value.key else value.subject.casefold()


def in_force(on: date) -> QuerySet[AgreedValue]:
    return AgreedValue.objects.filter(
        Q(ends_on=None) | Q(ends_on__gte=on), starts_on__lte=on, is_set_aside=False
    )


def with_current_values(values: Sequence[Value], on: date) -> tuple[Value, ...]:
    """The catalogue and the register know better than what was typed, where they know."""
    srts = srts_for(value.key for value in values if value.key)
    rules = [rule_name(value) for value in values if not value.key]
    registered = dict(in_force(on).filter(rule__in=rules).values_list("rule", "seconds"))

    def current(value: Value) -> int | None:
        if value.key is None:
            return registered.get(rule_name(value), value.current)
        srt = value_on(srts.get(value.key, []), on)
        return srt.seconds if srt else None

    return tuple(replace(value, current=current(value)) for value in values)


def is_increase(value: Value) -> bool:
    current, seconds = value.current, value.seconds
    return current is not None and seconds is not None and seconds > current


def below_technical(value: Value, seconds: int) -> bool:
    """§1.2.6, which SRTs and cumulatively rounded dwells are free of."""
    if value.key or (value.cumulative_dwell and KIND_RULES[value.kind].rounds_cumulatively):
        return False
    return value.technical is not None and seconds < value.technical


def unrestricted_rules(values: Sequence[Value], on: date) -> set[tuple[str, ...]]:
    """Each kind and its places that a restrictive aspect rule could stand beside (§1.2.9)."""
    registered = in_force(on).filter(
        restrictive_aspect=False, place__in={value.place for value in values if not value.key}
    )
    return {
        *((value.kind, *value.places) for value in values if not value.restrictive_aspect),
        *registered.values_list("kind", "place", "to_place"),
    }


def check_changes(content: ProposalContent, on: date) -> list[list[Finding]]:
    """The findings for each value. A failure here stops the change being submitted."""
    values = content.values
    known = location_names(place for value in values for place in value.places if place)
    repeats = Counter(rule_name(value) for value in values)
    unrestricted = unrestricted_rules(values, on)
    findings = []
    for value in values:
        found = [*_value_findings(value, content), *_aspect_findings(value, unrestricted)]
        if repeats[rule_name(value)] > 1:
            found.append(_fail("duplicate", "This rule is listed twice. Remove one."))
        if not value.key:
            found += [
                _fail("unknown_location", f"BPLAN has no location {place}.")
                for place in value.places
                if place and place not in known
            ]
        findings.append(found)
    return findings


def _fail(code: str, message: str, paragraph: str = "") -> Finding:
    return Finding(code, Result.FAIL, message, paragraph)


def _value_findings(value: Value, content: ProposalContent) -> Iterator[Finding]:
    if not value.places[0]:
        yield _fail("incomplete", "Say where the value applies.")
    if value.key and value.current is None:
        yield _fail(
            "no_current_value", "There is no such SRT to change. A TOVR adds a missing one."
        )
    if value.seconds is None:
        yield _fail("incomplete", "Enter the proposed value.")
        return
    if value.seconds == value.current:
        yield _fail("unchanged", "The proposed value is the same as the current one.")
    if not is_plannable(value.kind, value.seconds):
        yield _fail("not_half_minute", "Enter a whole number of half minutes.", "§1.2.12")
    if is_increase(value) and not content.tried_first.strip():
        yield _fail("increase", "This is an increase, so say what was tried first.", "§1.2.2")
    if not value.key:
        yield _against_technical(value, value.seconds)


def _against_technical(value: Value, seconds: int) -> Finding:
    if value.technical is None:
        return _fail("incomplete", "Calculate or enter the technical value.", "§1.3.2")
    short = value.technical - seconds
    if below_technical(value, seconds):
        return _fail(
            "below_technical",
            f"{in_minutes(seconds)} is below the technical value, {value.technical} s. Raise it.",
            "§1.2.6",
        )
    if short >= DWELL_TOLERANCE:
        message = f"This dwell is {short} s short. Check that an SRT's surplus covers it."
        return Finding("below_technical", Result.QUERY, message, "§1.8.11")
    if short > 0:
        message = f"This dwell is {short} s short, which cumulative rounding allows."
        return Finding("below_technical", Result.PASS, message, "§1.8.8")
    message = f"It is not below the technical value of {value.technical} s."
    return Finding("below_technical", Result.PASS, message, "§1.2.6")


def _aspect_findings(value: Value, unrestricted: set[tuple[str, ...]]) -> Iterator[Finding]:
    if not value.restrictive_aspect:
        return
    if not KIND_RULES[value.kind].may_be_restrictive:
        message = "Only a headway or a junction margin can be a restrictive aspect rule."
        yield _fail("restrictive_aspect", message, "§1.2.10")
        return
    if (value.kind, *value.places) not in unrestricted:
        message = (
            "A restrictive aspect rule cannot stand alone. "
            "Add the rule for the least restrictive aspect at the same place."
        )
        yield _fail("restrictive_aspect", message, "§1.2.9")
    if not value.restrictive_allowance:
        message = "Enter the allowance that a train running on restrictive aspects needs."
        yield _fail("restrictive_aspect", message, "§1.2.10")
