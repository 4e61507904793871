"""`{% load planning %}`: times as planners write them. A blank value stays blank."""

from collections.abc import Callable

from django import template

from calculations import display

register = template.Library()


def _or_blank(show: Callable[[float], str]) -> Callable[[object], str]:
    return lambda value: show(value) if isinstance(value, int | float) else ""


for _show in (display.minutes, display.in_minutes, display.clock, display.signed, display.number):
    register.filter(_show.__name__, _or_blank(_show))
