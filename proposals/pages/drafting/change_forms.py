"""The form for one value in a change, whose fields follow from its kind's rules."""

from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.http import QueryDict

from calculations.srts import PASS, STOP, SrtKey
from catalogue.models.rows import KEY_FIELDS
from catalogue.names import resolve_line
from catalogue.pages.fields import LocationField
from catalogue.queries import lines_between
from proposals import limits, wording
from proposals.content import Value
from proposals.models import AgreedValue, Case
from proposals.pages.drafting.forms import DraftForm, LoadField, duration, paragraph, text
from proposals.pages.drafting.value_grid import PercentField
from proposals.value_kinds import KIND_RULES, ValueKind

_ONLY_FOR_SRTS = ("line", "timing_load", "entry", "exit", "adjustment", "uplift_percent")


def kind_field() -> forms.Field:
    return forms.TypedChoiceField(
        label="What kind of value do you want to change?",
        choices=[
            (kind.value, f"{kind.label} ({KIND_RULES[kind].paragraph})") for kind in ValueKind
        ],
        coerce=ValueKind,
        widget=forms.RadioSelect,
        error_messages={"required": "Choose a kind of value."},
    )


def value_from_query(query: QueryDict) -> Value | None:
    """From `rule` (a register entry's id), an SRT key's fields, or a kind and its places."""

    def given(name: str, most: int = limits.MOST_CODE) -> str:
        return wording.one_line(query.get(name, ""), most)

    rule = given("rule", 18)
    entries = AgreedValue.objects.select_related("ruling__proposed")
    if rule.isascii() and rule.isdigit() and (entry := entries.filter(pk=int(rule)).first()):
        was = entry.ruling.proposed.value
        kept = ("kind", "key", "place", "to_place", "applies_to", "restrictive_aspect")
        return Value(**{name: getattr(was, name) for name in kept}, current=entry.seconds)
    if given("origin") or given("kind") == ValueKind.SRT:
        return Value(key=SrtKey(*map(given, KEY_FIELDS)))
    if given("kind") not in ValueKind.values:
        return None
    return Value(
        ValueKind(given("kind")),
        place=given("place"),
        to_place=given("to_place"),
        applies_to=given("applies_to", limits.MOST_NAME),
        restrictive_aspect=bool(given("restrictive_aspect")),
    )


def _link_type(label: str) -> forms.Field:
    return forms.ChoiceField(label=label, choices=[(STOP, "Stop"), (PASS, "Pass")])


class ValueForm(DraftForm):
    # With fewer values than the page knew of, its number may now be another value's.
    values = forms.IntegerField(widget=forms.HiddenInput, required=False)
    kind = forms.CharField(widget=forms.HiddenInput, required=False)
    place = LocationField(label="Location", error_messages={"required": "Enter the location."})
    to_place = LocationField(label="To", error_messages={"required": "Enter where it ends."})
    line = text("Line (if it has a code)", 3)
    timing_load = LoadField(label="Timing load", required=True)
    entry = _link_type("Entry")
    exit = _link_type("Exit")
    applies_to = text(
        "Applies to (optional)", help_text="The line, platform, moves or trains that it is for."
    )
    current = duration("Current value (min)", help_text="The register's is used, if it has one.")
    technical = duration("Technical value (s)", bare="seconds", help_text="Such as 103, or 1:43.")
    seconds = duration("Proposed value (min)", help_text="Such as 2½, or 45s.")
    adjustment = duration("Adjustment (s, optional)", bare="seconds", min_seconds=-3600)
    uplift_percent = PercentField(
        label="Uplift (%, optional)", min_value=0, max_value=100, required=False
    )
    override_reason = text("Reason for overriding the rounding (optional)", limits.MOST_TEXT)
    cumulative_dwell = forms.BooleanField(
        label="It is rounded cumulatively with the dwells around it (§1.8.7)", required=False
    )
    restrictive_aspect = forms.BooleanField(
        label="It is a restrictive aspect rule (§1.2.9-11)",
        help_text="It cannot stand alone: the rule for the least restrictive aspect is needed too.",
        required=False,
    )
    restrictive_allowance = duration("Allowance for running on restrictive aspects (min)")
    note = paragraph("Note (optional)")

    def __init__(self, case: Case, data: Any, value: Value, count: int) -> None:
        initial = asdict(value) | (asdict(value.key) if value.key else {})
        initial |= dict(zip(("place", "to_place"), value.places, strict=True), values=count)
        initial |= {name: initial[name] or None for name in ("adjustment", "uplift_percent")}
        super().__init__(case, data, initial=initial)
        self.stored, rules = value, KIND_RULES[value.kind]
        is_srt = value.kind == ValueKind.SRT
        wanted = {
            **dict.fromkeys((*_ONLY_FOR_SRTS, "override_reason"), is_srt),
            **dict.fromkeys(("applies_to", "current"), not is_srt),
            **dict.fromkeys(
                ("restrictive_aspect", "restrictive_allowance"), rules.may_be_restrictive
            ),
            "to_place": rules.between_two_places,
            "cumulative_dwell": rules.rounds_cumulatively,
        }
        self.fields = {name: f for name, f in self.fields.items() if wanted.get(name, True)}
        if rules.between_two_places:
            self.fields["place"].label = "From"

    def _among(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def naming(self) -> list[forms.BoundField]:
        return self._among("place", "to_place", *KEY_FIELDS[2:], "applies_to")

    def figures(self) -> list[forms.BoundField]:
        return self._among("current", "technical", "adjustment", "uplift_percent", "seconds")

    def remarks(self) -> list[forms.BoundField]:
        placed = {field.name for field in (*self.naming(), *self.figures())}
        return [field for field in self.visible_fields() if field.name not in placed]

    def value(self) -> Value:
        given = {name: self.cleaned_data[name] for name in self.fields}
        for name in ("seen", "values", "kind"):
            del given[name]
        for name in given.keys() & {"place", "to_place"}:
            given[name] = given[name].tiploc
        if self.stored.kind == ValueKind.SRT:
            pair = given.pop("place"), given.pop("to_place")
            line = resolve_line(given.pop("line"), lines_between([pair]).get(pair, ()))
            given["key"] = SrtKey(*pair, line, *map(given.pop, KEY_FIELDS[3:]))
            given |= {name: given[name] or 0 for name in ("adjustment", "uplift_percent")}
        if given["technical"] != self.stored.technical:
            # A calculator's working no longer explains a value that was typed over.
            given |= {"working": "", "observed": ()}
        return replace(self.stored, **given)
