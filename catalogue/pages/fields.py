from typing import Any

from django import forms
from django.urls import reverse_lazy

from calculations.problems import quote
from catalogue.models import Location
from catalogue.queries import search_locations

SUGGESTIONS = 5


class LocationField(forms.CharField):
    """Takes a TIPLOC, or a name that only one location has, and gives the Location.

    A page that loads catalogue/locations.js offers locations as the user types.
    """

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        source = reverse_lazy("catalogue-locations")
        return {"data-locations": source, "autocomplete": "off", "spellcheck": "false"}

    def clean(self, value: Any) -> Location | None:
        if not (text := " ".join(super().clean(value).split())):
            return None
        found = search_locations(text)
        exact = [place for place in found if place.tiploc == text.upper()] or [
            place for place in found if place.name.casefold() == text.casefold()
        ]
        if len(exact or found) == 1:
            return (exact or found)[0]
        if not found:
            raise forms.ValidationError(f"No location has the name or TIPLOC {quote(text)}.")
        offered = "; ".join(map(str, (exact or found)[:SUGGESTIONS]))
        raise forms.ValidationError(
            f"Several locations match {quote(text)}. Enter the TIPLOC of one, such as: {offered}."
        )


class DayField(forms.DateField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **kwargs)


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True
