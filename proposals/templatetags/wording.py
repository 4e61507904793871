from datetime import date, datetime

from django import template

from calculations.working_days import london_date
from proposals import wording

register = template.Library()


@register.filter
def when(moment: datetime | None) -> str:
    return wording.when(moment) if moment else ""


@register.filter
def day(value: date | None) -> str:
    if isinstance(value, datetime):
        value = london_date(value)
    return wording.day(value) if value else ""
