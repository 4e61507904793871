"""Holidays and timetable periods. Planners read them and managers keep them."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html

from participants.admin import ManagedAdmin
from proposals import services, wording
from proposals.admin.lists import ListAdmin
from proposals.admin.pages import page
from proposals.errors import Refused
from proposals.models import Holiday, TimetablePeriod
from proposals.pages.acting import ActionForm, person, posted
from proposals.pages.fields import PlanningDayField

HOLIDAYS = "admin:proposals_holiday_changelist"


class HolidayForm(ActionForm):
    day = PlanningDayField(label="Day", error_messages={"required": "Enter the day."})
    name = forms.CharField(
        label="Name", required=False, help_text="It shows in each deadline's working."
    )


@admin.register(Holiday)
class HolidayAdmin(ListAdmin):
    list_display = ["date", "name"]
    list_display_links = None

    @admin.display(description="day", ordering="day")
    def date(self, holiday: Holiday) -> str:
        return wording.day(holiday.day)

    @admin.display(description="action")
    def remove(self, holiday: Holiday) -> str:
        return format_html('<a href="{}/delete/">Remove {}</a>', holiday.pk, holiday)

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, *["remove"] * self.has_add_permission(request)]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return person(request).is_manager

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied("Only a manager can add a holiday.")
        form = HolidayForm(posted(request), version=0)
        moved = form.attempt(
            request,
            lambda act: services.add_holiday(
                act, day=form.cleaned_data["day"], name=form.cleaned_data["name"]
            ),
        )
        if moved is None:
            return page(request, "holiday/add", title="Add a holiday", form=form)
        effect = f"{wording.count(moved, 'open deadline')} moved"
        told = ", and the people concerned are told" if moved else ""
        day = wording.day(form.cleaned_data["day"])
        messages.success(request, f"{day} is now a holiday. {effect}{told}.")
        return redirect(HOLIDAYS)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied("Only a manager can remove a holiday.")
        holiday = self.get_object(request, object_id)
        if holiday is None:
            messages.warning(request, "That holiday has already been removed.")
        elif request.method != "POST":
            return page(request, "holiday/remove", title=f"Remove {holiday}", holiday=holiday)
        else:
            try:
                services.remove_holiday(holiday, services.Act(person(request), timezone.now()))
                day = wording.day(holiday.day)
                messages.success(request, f"{day} is no longer a holiday. No deadline has moved.")
            except Refused as refusal:
                messages.warning(request, str(refusal))
        return redirect(HOLIDAYS)


class PeriodForm(forms.ModelForm[TimetablePeriod]):
    starts_on = PlanningDayField(
        label="Change date", help_text="The Sunday on which the timetable starts."
    )
    ends_on = PlanningDayField(label="Last day")

    class Meta:
        model = TimetablePeriod
        fields = ["name", "starts_on", "ends_on"]

    def clean(self) -> None:
        super().clean()
        first, last = self.cleaned_data.get("starts_on"), self.cleaned_data.get("ends_on")
        others = TimetablePeriod.objects.exclude(pk=self.instance.pk)
        if (
            first
            and last
            and (other := others.filter(starts_on__lte=last, ends_on__gte=first).first())
        ):
            dates = f"{wording.day(other.starts_on)} to {wording.day(other.ends_on)}"
            raise forms.ValidationError(f"These dates overlap {other}, which runs from {dates}.")


@admin.register(TimetablePeriod)
class PeriodAdmin(ManagedAdmin):
    form = PeriodForm
    list_display = ["name", "starts_on", "ends_on", "tovrs_open"]

    @admin.display(description="TOVRs are taken from (D-26)")
    def tovrs_open(self, period: TimetablePeriod) -> Any:
        return period.tovrs_open_on

    def save_model(
        self, request: HttpRequest, obj: TimetablePeriod, form: Any, change: bool
    ) -> None:
        services.save_period(obj, services.Act(person(request), timezone.now()))
