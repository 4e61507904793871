"""Reading the register of agreed values, which everyone signed in may do."""

from datetime import date

from django.db.models import OuterRef, Q, QuerySet

from catalogue.models import Location
from proposals.models import AgreedValue, Proposal
from proposals.searching import search_words


def _entries() -> QuerySet[AgreedValue]:
    # A join would stay in the query that counts them, and make it several times slower.
    proposal = Proposal.objects.filter(pk=OuterRef("proposal"))
    return AgreedValue.objects.annotate(reference=proposal.values("reference"))


def find_agreed(
    since: date | None,
    *,
    until: date | None = None,
    search: str = "",
    kind: str = "",
    only_restrictive: bool = False,
) -> QuerySet[AgreedValue]:
    """Those in force on some day from `since` to `until`. With no dates, every entry ever made."""
    entries = _entries()
    if since:
        entries = entries.filter(is_set_aside=False).exclude(ends_on__lt=since)
    if until:
        entries = entries.filter(starts_on__lte=until)
    if kind:
        entries = entries.filter(kind=kind)
    if only_restrictive:
        entries = entries.filter(restrictive_aspect=True)
    for word in search_words(search):
        named = Location.objects.current().filter(name__icontains=word).values("tiploc")
        entries = entries.filter(
            Q(subject__icontains=word)
            | Q(place__in=named)
            | Q(to_place__in=named)
            | Q(proposal__in=Proposal.objects.filter(reference=word.upper()))
        )
    return entries.order_by("-pk")


def rule_history(pk: int) -> list[AgreedValue]:
    """Every value of the rule that this entry is for, latest first. Empty if there is no entry."""
    rule = AgreedValue.objects.filter(pk=pk).values("rule")
    entries = _entries().filter(rule__in=rule).select_related("ruling__decision")
    return list(entries.order_by("-starts_on", "-pk"))


def standing_on(entry: AgreedValue, today: date) -> str:
    if entry.is_set_aside:
        return "Set aside"
    if entry.starts_on > today:
        return "Not yet in force"
    return "Ended" if entry.ends_on and entry.ends_on < today else "In force"
