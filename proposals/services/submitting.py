"""What an operator sends to Network Rail."""

from catalogue.queries import current_edition_id
from proposals import wording
from proposals.assessment import assess_change, assess_srts, assess_tovr
from proposals.content import Urgency, to_json
from proposals.drafts import read_draft
from proposals.errors import Invalid, require
from proposals.models import Case, TovrVersion
from proposals.procedures import Clock, Procedure, Task, first_task, row_for
from proposals.services import gaps, steps
from proposals.services.case_update import CaseUpdate
from proposals.services.consulting import Invitation, open_consultation
from proposals.services.proposing import make_proposal
from proposals.services.updating import Act, updating
from proposals.titles import tovr_title
from proposals.trains import first_runs_at, last_runs_on


def submit_tovr(case: Case, act: Act, *, without_values: bool = False) -> Case:
    """Submit or resubmit the draft. `without_values` leaves its values behind, in the draft."""
    with updating(case, "submit_tovr", act) as update:
        case, tovr = update.case, update.case.tovr
        drafted = read_draft(case, update.person)
        case.checked_edition = current_edition_id()
        found = assess_tovr(drafted, update.at, without_values=without_values)
        if found.problems:
            raise Invalid(*found.problems)
        assert found.procedure and found.period
        content, procedure = drafted.tovr, found.procedure

        tovr.version = version = TovrVersion.objects.create(
            tovr=tovr,
            number=tovr.version.number + 1 if tovr.version else 1,
            previous=tovr.version,
            period=found.period,
            stored=to_json(content),
            submitted_by=update.person,
            received_at=update.at,
        )
        tovr.submit()
        tovr.running_since, tovr.days_used, tovr.trts_look_right = update.at, 0, None
        tovr.first_runs_at, tovr.last_runs_on = first_runs_at(content), last_runs_on(content)
        case.drafts.exclude(by_network_rail=update.person.is_staff).update(tovr=None)
        case.title, case.is_urgent = tovr_title(content), content.urgency != Urgency.STANDARD
        case.operator_reference = content.operator_reference
        case.received_at = case.received_at or update.at
        # Resubmitting with its gaps filled is Option 2's last step, not a new start.
        if (case.procedure, procedure) != (Procedure.OPTION_2, Procedure.NO_GAPS):
            case.procedure = procedure
        case.procedure_reason = found.why

        again = f" again, as version {version.number}" if version.previous else ""
        update.record(f"TOVR submitted{again}{_logged(update)}", found.why)
        if found.proposal:
            make_proposal(update, found.proposal, drafted.evidence, case.operator)
        task = first_task(procedure)
        if row_for(procedure, task).days is not Clock.RESPONSE_PERIOD:
            steps.pause_response_period(update)
        steps.go_to(update, task)
        case.srt_uses.all().delete()
        gaps.record_uses(case, found.coverage)
        gaps.link_cases(update, found.coverage.gaps)
        update.tell_operator()
    return update.case


def choose(case: Case, act: Act, *, network_rail_calculates: bool) -> Case:
    """An operator that chose to propose can still ask Network Rail instead."""
    with updating(case, "choose", act) as update:
        case = update.case
        if network_rail_calculates:
            case.procedure, task = Procedure.OPTION_2, Task.CALCULATE
            choice = "Network Rail was asked to calculate the SRTs"
        else:
            require(case.task == Task.CHOOSE, "choice", "You have already chosen to propose.")
            case.procedure, task = Procedure.OPTION_1, Task.PROPOSE
            choice = "The operator chose to propose the SRTs"
        case.procedure_reason = f"{choice}, so {case.procedure.label} applies."
        update.record(f"{choice}{_logged(update)}")
        steps.go_to(update, task, steps.DONE if case.task == Task.CHOOSE else steps.STOPPED)
    return update.case


def submit_proposal(case: Case, act: Act) -> Case:
    with updating(case, "submit_proposal", act) as update:
        drafted = read_draft(update.case, update.person)
        found = assess_srts(drafted, update.at)
        proposal = make_proposal(update, found, drafted.evidence, update.case.operator)
        number = wording.count(len(found.content.values), "SRT")
        update.record(f"{number} proposed, as {proposal}{_logged(update)}")
        steps.go_on(update)
        update.tell_operator()
    return update.case


def submit_change(case: Case, act: Act, invitation: Invitation | None = None) -> Case:
    """Network Rail's own change starts with its notice, and so needs an `invitation`."""
    with updating(case, "submit_change", act) as update:
        case = update.case
        drafted = read_draft(case, update.person)
        found = assess_change(drafted, update.at)
        proposal = make_proposal(update, found, drafted.evidence, case.operator)
        case.procedure, case.received_at, case.title = Procedure.CHANGE, update.at, proposal.title
        case.procedure_reason = "It changes existing planning values (§3.4)."
        if case.operator:
            update.record(f"Change received and acknowledged, as {proposal}{_logged(update)}")
            steps.go_to(update, first_task(case.procedure))
            update.tell_operator()
        else:
            update.record(f"Change proposed by Network Rail, as {proposal}")
            case.assignee, proposal.supported = update.person, True
            open_consultation(update, invitation or Invitation())
    return update.case


def _logged(update: CaseUpdate) -> str:
    return " (by email, logged by Network Rail)" if update.person.is_staff else ""
