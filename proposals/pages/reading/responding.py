"""A consulted operator's response."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from calculations.pages.downloads import sheet_download
from calculations.pages.sheet_fields import SheetForm
from catalogue.readers.srt_sheet import TEMPLATE_HEADINGS
from proposals import services, wording
from proposals.counter_sheets import counter_template, read_counters
from proposals.models import Stance
from proposals.pages.acting import page_with_form, posted
from proposals.pages.reading.forms import CounterForm, ResponseForm, counter_fields
from proposals.pages.reading.proposal import Opened, open_or_404
from proposals.services import Act, CounterValue
from proposals.templatetags.parts import value_rows

# The page's title, the label of its text box, and its button.
WORDS = {
    Stance.AGREE: ("Agree to", "Comments (optional)", "Agree to every value"),
    Stance.OBJECT: ("Object to", "Why you object", "Send the objection"),
    Stance.INVESTIGATE: (
        "Ask for a joint investigation of",
        "What should be investigated",
        "Send the request",
    ),
}


@page_with_form
def respond(request: HttpRequest, reference: str, stance: Stance) -> HttpResponse:
    opened = open_or_404(request, reference)
    form = ResponseForm(posted(request), **_as_it_stands(opened, stance))
    title, form.fields["reasons"].label, button = WORDS[stance]
    return _send(request, opened, form, stance) or opened.render(
        request, "respond", form=form, title=title, button=button, stance=stance
    )


@page_with_form
def counter(request: HttpRequest, reference: str) -> HttpResponse:
    opened = open_or_404(request, reference)
    values, start = opened.view.values, _as_it_stands(opened, Stance.COUNTER)
    sheet_form, context = SheetForm(), dict[str, Any]()
    # A sheet is always shown before it is sent, whichever button was pressed.
    if "read" in request.POST or request.FILES or request.POST.get("cells", "").strip():
        form = CounterForm(values=values, version=start["version"])
        form.initial.update(request.POST.dict())
        reader = partial(read_counters, values=values)
        sheet_form = SheetForm(request.POST, request.FILES, reader=reader)
        if sheet_form.is_valid():
            reading = sheet_form.cleaned_data["sheet"]
            context = {"read": _fill_in(form, reading.rows), "notes": reading.notes}
            sheet_form = SheetForm()
    else:
        form = CounterForm(posted(request), values=values, **start)
        if response := _send(request, opened, form, Stance.COUNTER, form.counters):
            return response
    lines = zip(value_rows(values), form.lines(), strict=True)
    return opened.render(
        request, "counter", form=form, sheet_form=sheet_form, lines=lines, **context
    )


def _fill_in(form: CounterForm, counters: Sequence[CounterValue]) -> str:
    """A row that holds the proposed value agrees with it. Returns what was read, in words."""
    proposed = {view.number: view.value.seconds for view in form.values}
    differing = 0
    for row in counters:
        differs = row.seconds != proposed[row.number]
        form.initial.update(counter_fields(row) if differs else dict.fromkeys(counter_fields(row)))
        differing += differs
    verb = "differs" if differing == 1 else "differ"
    return f"{wording.count(len(counters), 'value')} read. {differing} {verb} from the proposal."


@require_safe
def sheet(request: HttpRequest, reference: str, kind: str) -> HttpResponse:
    rows = counter_template(open_or_404(request, reference).view.values)
    return sheet_download(kind, f"{reference} counter-proposal", TEMPLATE_HEADINGS, rows)


def _as_it_stands(opened: Opened, stance: Stance) -> dict[str, Any]:
    """A form for the same kind of response starts from the last one."""
    mine, initial = opened.view.mine, {}
    if mine and mine.response and mine.response.stance == stance:
        initial["reasons"] = mine.response.reasons
        for stored in mine.response.counters:
            initial |= counter_fields(CounterValue(**stored))
    return {"version": mine.version if mine else 0, "initial": initial}


def _send(
    request: HttpRequest,
    opened: Opened,
    form: ResponseForm,
    stance: Stance,
    counters: Callable[[], list[CounterValue]] = list,
) -> HttpResponse | None:
    """None if the form is to be shown."""

    def service(act: Act) -> object:
        reasons = form.cleaned_data["reasons"]
        return services.respond(
            opened.record, act, stance=stance, reasons=reasons, counters=counters()
        )

    if form.attempt(request, service):
        messages.success(request, "Your response is recorded. You can change it until the close.")
    elif form.is_bound or opened.standing.can_respond:
        return None
    else:
        messages.error(request, f"You cannot respond to {opened.view.reference} now.")
    return redirect(opened.record)
