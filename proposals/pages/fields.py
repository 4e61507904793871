"""Fields that the site and the admin share."""

from datetime import date

from django import forms

from catalogue.pages.fields import DayField
from proposals import limits
from proposals.errors import Invalid


class PlanningDayField(DayField):
    """A day in the years that can be stored."""

    def validate(self, value: date | None) -> None:
        super().validate(value)
        try:
            limits.check_day(value, "")
        except Invalid as refusal:
            raise forms.ValidationError(str(refusal)) from None


def prose(label: str, help_text: str = "", rows: int = 3) -> forms.CharField:
    """Never required here: the service knows when it is, and says why."""
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, help_text=help_text, required=False, widget=widget)
