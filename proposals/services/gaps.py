"""Keeping each open TOVR's gaps true as SRTs are agreed and BPLAN is imported."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import asdict
from datetime import date, datetime

from django.db import transaction

from calculations.srts import SrtKey
from catalogue.models.rows import KEY_FIELDS
from catalogue.queries import current_edition_id
from proposals import wording
from proposals.content import TovrContent, from_json
from proposals.locks import lock_cases
from proposals.models import Case, ProposedValue, SrtUse, Tovr
from proposals.procedures import Procedure, Task
from proposals.services import steps
from proposals.services.case_update import Audience, CaseUpdate
from proposals.services.proposing import end_proposal, live_proposal
from proposals.services.updating import updating_by_itself
from proposals.trains import Coverage, coverage, coverages

# Steps that are only there to get the gaps filled.
AWAITING_VALUES = (Task.CHOOSE, Task.PROPOSE, Task.CALCULATE, Task.VALIDATE)


def missing(case: Case) -> list[SrtKey]:
    return [use.key for use in case.srt_uses.exclude(missing_from=None)]


def find_coverage(case: Case) -> Coverage:
    assert case.tovr.version is not None
    # Noted first: if an import switches meanwhile, the sweep looks again.
    case.checked_edition = current_edition_id()
    return coverage(case.tovr.version.content)


def record_uses(case: Case, covered: Coverage) -> None:
    stored = {use.key: use for use in case.srt_uses.all()}
    new, changed = [], []
    for key in covered.uses:
        missing_from = covered.gaps.get(key)
        use = stored.pop(key, None)
        if use is None:
            new.append(SrtUse(case=case, missing_from=missing_from, **asdict(key)))
        elif use.missing_from != missing_from:
            use.missing_from = missing_from
            changed.append(use)
    SrtUse.objects.filter(pk__in=[use.pk for use in stored.values()]).delete()
    SrtUse.objects.bulk_update(changed, ["missing_from"], batch_size=500)
    SrtUse.objects.bulk_create(new)


def open_uses(keys: Collection[SrtKey], *, are_missing: bool) -> dict[int, list[SrtUse]]:
    """By the id of each open case that needs one of the SRTs."""
    uses = SrtUse.objects.filter(
        case__status=Case.Status.OPEN,
        origin__in={key.origin for key in keys},
        timing_load__in={key.timing_load for key in keys},
        missing_from__isnull=not are_missing,
    )
    found, wanted = defaultdict(list), set(keys)
    for use in uses.order_by("case", "pk"):
        if use.key in wanted:
            found[use.case_id].append(use)
    return found


def link_cases(update: CaseUpdate, keys: Collection[SrtKey]) -> None:
    """Only planners are told, since the other case may be a rival's."""
    case = update.case
    known = {case.pk, *case.linked.values_list("pk", flat=True)}
    for pk, uses in open_uses(keys, are_missing=True).items():
        if pk in known:
            continue
        shared = wording.listing(use.key for use in uses)
        with updating_by_itself(pk, "link", update.now, is_aside=True) as other:
            case.linked.add(other.case)
            for this, that in ((update, other.case), (other, case)):
                summary = f"Linked to {that}, which lacks {wording.count(len(uses), 'SRT')} too"
                this.record(summary, shared, Audience.INTERNAL)
                this.tell_network_rail()


def pass_unchanged(pks: Collection[int]) -> None:
    """Note which of these TOVRs the catalogue in use changes nothing for."""
    with transaction.atomic():
        lock_cases(all_of_them=True)
        edition_id = current_edition_id()  # first, as in `find_coverage`
        latest = Tovr.objects.filter(case__in=pks).values_list("case", "version__stored")
        contents = {pk: from_json(TovrContent, stored) for pk, stored in latest}
        recorded: dict[int, dict[SrtKey, date | None]] = defaultdict(dict)
        uses = SrtUse.objects.filter(case__in=pks).order_by()
        for pk, missing_from, *key in uses.values_list("case", "missing_from", *KEY_FIELDS):
            recorded[pk][SrtKey(*key)] = missing_from
        unchanged = [
            pk
            for pk, covered in zip(contents, coverages([*contents.values()]), strict=True)
            if recorded[pk] == {key: covered.gaps.get(key) for key in covered.uses}
        ]
        Case.objects.filter(pk__in=unchanged).update(checked_edition=edition_id)


def refresh_gaps(pk: int, now: datetime, cause: str) -> bool:
    """Whether any gap opened or closed. `cause` ends a sentence, and may name no other case."""
    with updating_by_itself(pk, "refresh_gaps", now) as update:
        case = update.case
        if case.status != Case.Status.OPEN:
            return False
        before, covered = missing(case), find_coverage(case)
        record_uses(case, covered)
        case.save(update_fields=["checked_edition"])
        closed = [key for key in before if key not in covered.gaps]
        opened = [key for key in covered.gaps if key not in set(before)]
        for keys, state in ((closed, "no longer missing"), (opened, "newly missing")):
            if keys:
                summary = f"{wording.count(len(keys), 'SRT')} {state}, {cause}"
                update.record(summary, wording.listing(keys))
        if not update.has_events:
            return False
        _follow(update, covered)
        link_cases(update, opened)
        update.tell_operator()
        update.tell_network_rail()
    return True


def _follow(update: CaseUpdate, covered: Coverage) -> None:
    case = update.case
    if proposal := live_proposal(update):
        values = list(proposal.values.all())
        for row in values:
            row.is_needed = row.value.key in covered.gaps
        ProposedValue.objects.bulk_update(values, ["is_needed"], batch_size=500)
        if any(row.is_needed for row in values):
            return
        end_proposal(update, is_not_needed=True)
        update.record(f"{proposal} is no longer needed")
    elif covered.gaps:
        return
    else:
        if case.procedure == Procedure.OPTION_3A and not case.is_answered:
            case.procedure, case.procedure_reason = Procedure.NO_GAPS, "No SRT is missing now."
        if case.task not in AWAITING_VALUES:
            return
    if not case.tovr.is_wanted:
        steps.close(update, case.tovr.get_state_display(), steps.STOPPED)
    else:
        task = Task.UPDATE_SCHEDULE if case.is_answered else Task.RESPOND
        steps.go_to(update, task, steps.STOPPED)
