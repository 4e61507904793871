"""Entering what was decided, and telling everyone concerned."""

from collections.abc import Sequence

from calculations.display import in_minutes
from calculations.working_days import london_date
from catalogue import agreed
from proposals import wording
from proposals.entries import Entry, entries_for, rulings_on
from proposals.errors import require
from proposals.models import Case, Ruling, SrtUse
from proposals.procedures import Task
from proposals.services import gaps, register, steps
from proposals.services.answering import send_back
from proposals.services.case_update import CaseUpdate
from proposals.services.deciding import tally
from proposals.services.proposing import consulted
from proposals.services.updating import Act, updating, updating_by_itself


def enter(case: Case, act: Act, *, confirmed: bool) -> Case:
    """`confirmed` is the planner's word that the values are in BPLAN or the rules."""
    with updating(case, "enter", act) as update:
        case, proposal = update.case, update.proposal
        entries, rulings = entries_for(case, london_date(update.at)), rulings_on(case)
        require(confirmed or not entries, "confirmed", "Confirm that you have entered the values.")
        store = agreed.add_srt if case.is_tovr else agreed.change_srt
        for entry in entries:
            if key := entry.value.key:
                seconds, start = entry.seconds, entry.start
                store(
                    key=key, seconds=seconds, start=start, reference=str(proposal), now=update.now
                )
            register.add_entry(entry)
        for ruling in rulings:
            if ruling.seconds is None and not ruling.proposed.value.key:
                register.set_aside(ruling)
        proposal.enter()
        proposal.save()
        _notify(update, rulings, entries)
        if case.is_tovr:
            _go_on_with_tovr(update, rulings)
        else:
            steps.go_on(update)
            _flag_tovrs(update, entries)
        keys = [entry.value.key for entry in entries if entry.value.key]
        for pk in gaps.open_uses(keys, are_missing=True):
            if pk != case.pk:
                gaps.refresh_gaps(pk, update.now, f"since {proposal} was agreed")
    return update.case


def _notify(update: CaseUpdate, rulings: Sequence[Ruling], entries: Sequence[Entry]) -> None:
    proposal, decision = update.proposal, update.proposal.decision
    assert decision is not None
    decision.notified_at = update.at
    decision.save()
    facts = [(str(ruling.proposed), _outcome(ruling)) for ruling in rulings]
    entered = wording.count(len({entry.ruling.pk for entry in entries}), "value")
    update.record(
        f"Decision on {proposal} sent, and {entered} entered",
        wording.listing(f"{subject}: {outcome}" for subject, outcome in facts),
    )
    update.tell_operator()
    paragraphs = [f"Reasons: {decision.reasons}", decision.investigation_answer]
    update.tell_of_proposal(consulted(update), f"Decision: {tally(rulings)}", paragraphs, facts)


def _outcome(ruling: Ruling) -> str:
    value = "" if ruling.seconds is None else f", {in_minutes(ruling.seconds)}"
    return f"{ruling.get_outcome_display()}{value}"


def _go_on_with_tovr(update: CaseUpdate, rulings: Sequence[Ruling]) -> None:
    case, tovr = update.case, update.case.tovr
    covered = gaps.find_coverage(case)
    gaps.record_uses(case, covered)
    rejected = [r for r in rulings if r.seconds is None and r.proposed.value.key in covered.gaps]
    if not tovr.is_wanted:
        steps.close(update, tovr.get_state_display())
    elif rejected:
        reasons = wording.listing(f"{ruling.proposed}: {ruling.reason}" for ruling in rejected)
        send_back(update, reasons)
    else:
        if steps.next_task(case) == Task.RESUBMIT:
            tovr.ask_to_resubmit()
        steps.go_on(update)


def _flag_tovrs(update: CaseUpdate, entries: Sequence[Entry]) -> None:
    """Open TOVRs whose trains were timed on an SRT that has now changed."""
    changed = {entry.value.key: entry for entry in entries if entry.value.key}
    for pk, uses in gaps.open_uses(changed, are_missing=False).items():
        with updating_by_itself(pk, "srt_changed", update.now) as other:
            last = other.case.tovr.last_runs_on
            uses = [use for use in uses if last and changed[use.key].start <= last]
            if not uses:
                continue
            SrtUse.objects.filter(pk__in=[u.pk for u in uses]).update(changed_by=update.proposal)
            other.record(
                f"{update.proposal} changed {wording.count(len(uses), 'SRT')} that this TOVR uses",
                wording.listing(
                    f"{new.value.key}: {in_minutes(new.seconds)} from {wording.day(new.start)}"
                    for new in (changed[use.key] for use in uses)
                ),
            )
            other.tell_operator()
            other.tell_network_rail()
