"""Keeping the register, in which no two values for one rule overlap."""

from catalogue.timelines import DAY
from proposals.change_checks import rule_name
from proposals.entries import Entry
from proposals.models import AgreedValue, Ruling


def add_entry(entry: Entry) -> None:
    value, start = entry.value, entry.start
    standing = AgreedValue.objects.filter(rule=rule_name(value), is_set_aside=False)
    standing.filter(starts_on=start).update(is_set_aside=True)
    standing.filter(starts_on__lt=start).exclude(ends_on__lt=start).update(ends_on=start - DAY)
    later = standing.filter(starts_on__gt=start).order_by("starts_on").first()
    ends = [entry.end, later.starts_on - DAY if later else None]
    AgreedValue.objects.create(
        kind=value.kind,
        subject=value.subject,
        rule=rule_name(value),
        place=value.places[0],
        to_place=value.places[1],
        restrictive_aspect=value.restrictive_aspect,
        seconds=entry.seconds,
        starts_on=start,
        ends_on=min(filter(None, ends), default=None),
        proposal_id=entry.ruling.proposed.proposal_id,
        ruling=entry.ruling,
    )


def set_aside(ruling: Ruling) -> None:
    """A value rejected after an appeal goes, and the one before it carries on."""
    standing = AgreedValue.objects.filter(rule=rule_name(ruling.proposed.value), is_set_aside=False)
    if not standing.filter(ruling__proposed=ruling.proposed_id).update(is_set_aside=True):
        return
    end = None
    for agreed in standing.order_by("-starts_on"):
        agreed.ends_on, end = end, agreed.starts_on - DAY
        agreed.save(update_fields=["ends_on"])
