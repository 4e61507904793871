"""The D-n milestones of a timetable period, or of any change date."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.pages.downloads import sheet_download
from calculations.timetable_dates import TOVRS_OPEN, d_minus, milestones
from proposals.models import TimetablePeriod
from proposals.pages.fields import PlanningDayField


class DateForm(forms.Form):
    change_date = PlanningDayField(label="Change date", required=False)


@require_safe
def timetable_dates(request: HttpRequest) -> HttpResponse:
    """With no date given, it shows the next period to start, or else the current one."""
    form, today = DateForm(request.GET), timezone.localdate()
    periods = list(TimetablePeriod.objects.filter(ends_on__gte=today))
    starts = [period.starts_on for period in periods]
    usual = next((day for day in starts if day > today), max(starts, default=None))
    day = (form.cleaned_data["change_date"] or usual) if form.is_valid() else None
    found = milestones(day) if day else []
    if found and (kind := request.GET.get("format")):
        rows = [(milestone.name, milestone.date, milestone.event) for milestone in found]
        return sheet_download(kind, f"Timetable dates {day}", ("Milestone", "Date", "Event"), rows)
    context = {
        "form": form,
        "periods": periods,
        "change_date": day,
        "tovrs_open_on": day and d_minus(day, TOVRS_OPEN),
        "milestones": found,
        "next": next((milestone for milestone in found if milestone.date >= today), None),
    }
    return render(request, "proposals/reading/dates.html", context)
