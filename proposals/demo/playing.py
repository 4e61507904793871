"""Takes a case through its steps in the ordinary way, by the real services."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from django.core.files.base import ContentFile

from calculations.planning_values import fill_planning_values
from calculations.srts import ProposedSrt, SrtKey
from calculations.working_days import london_date
from participants.models import Role, User
from proposals import services
from proposals.affected import suggest_consultees
from proposals.content import Method, ProposalContent, Value
from proposals.drafts import read_draft
from proposals.models import Answer, Case, Consultee, Criterion, Outcome, Stance
from proposals.procedures import Task
from proposals.services import Act, Invitation, Verdict
from proposals.services.gaps import missing
from proposals.trains import coverage


def member_of(organisation_id: int | None) -> User:
    return User.objects.filter(role=Role.MEMBER, organisation=organisation_id).earliest("pk")


@dataclass(frozen=True)
class Player:
    planner: User
    technical: Callable[[SrtKey], int]

    def draft_values(self, case: Case, act: Act) -> Case:
        """A value for every gap, with evidence."""
        covered = coverage(read_draft(case, act.actor).tovr)
        rows = [ProposedSrt(key, None, self.technical(key)) for key in covered.gaps]
        content = ProposalContent(
            reason="BPLAN has no SRT for this timing load on these legs.",
            assumptions="Made-up runs on dry rail, with a full load and no speed restrictions.",
            method=Method.OTMR,
            values=tuple(map(Value.from_srt, fill_planning_values(rows, runs=covered.runs).rows)),
        )
        lines = ["Made-up leg,Median seconds", *(f'"{row.key}",{row.technical}' for row in rows)]
        services.save_proposal(case, act, content)
        return services.add_evidence(case, act, ContentFile("\n".join(lines).encode(), "runs.csv"))

    def invitation(self, case: Case, now: datetime) -> Invitation:
        """Everyone suggested."""
        is_network_rails = case.task == Task.CALCULATE or case.operator_id is None
        values = read_draft(case, self.planner).proposal.values
        suggested = suggest_consultees(
            case, values, london_date(now), by_network_rail=is_network_rails
        )
        return Invitation(list(suggested), why_nobody="No other operator runs here.")

    def take_step(self, case: Case, now: datetime) -> Case:
        """Whoever's turn it is says yes."""
        if case.task in (None, Task.CHOOSE, Task.PROPOSE, Task.RESUBMIT) and case.operator_id:
            return self._as_operator(case, Act(member_of(case.operator_id), now))
        return self._as_network_rail(case, Act(self.planner, now))

    def _as_operator(self, case: Case, act: Act) -> Case:
        if case.task == Task.CHOOSE:
            return services.choose(case, act, network_rail_calculates=True)
        if case.task == Task.PROPOSE:
            return services.submit_proposal(self.draft_values(case, act), act)
        return (services.submit_tovr if case.is_tovr else services.submit_change)(case, act)

    def _as_network_rail(self, case: Case, act: Act) -> Case:
        match case.task:
            case None:
                return services.submit_change(case, act, self.invitation(case, act.now))
            case Task.QA:
                return services.pass_qa(case, act, self.invitation(case, act.now))
            case Task.CALCULATE:
                case = self.draft_values(case, act)
                return services.submit_calculation(case, act, self.invitation(case, act.now))
            case Task.VALIDATE:
                trts = {key: self.technical(key) for key in missing(case)}
                return services.record_trts(case, act, trts, look_right=True)
            case Task.NOTIFY:
                invitation = self.invitation(case, act.now)
                return services.give_notice(case, act, invitation, supported=True)
            case Task.CONSULT:
                return self._agree_and_close(case, act)
            case Task.DECIDE:
                return self._take_all_forward(case, act)
            case Task.ENTER:
                return services.enter(case, act, confirmed=True)
            case Task.RESPOND:
                return services.answer_tovr(case, act, answer=Answer.ACCEPT)
            case Task.UPDATE_SCHEDULE:
                return services.update_schedule(case, act, changed=False)
        raise ValueError(f"Nobody has an ordinary way on from {case.step or case.status}.")

    def _agree_and_close(self, case: Case, act: Act) -> Case:
        assert case.proposal is not None
        waiting = case.proposal.consultation.consultees.filter(status=Consultee.Status.WAITING)
        for consultee in waiting:
            member = member_of(consultee.organisation_id)
            services.respond(case.proposal, Act(member, act.now), stance=Stance.AGREE)
        return services.close_consultation(case, act)

    def _take_all_forward(self, case: Case, act: Act) -> Case:
        assert case.proposal is not None
        return services.decide(
            case,
            act,
            [Verdict(row.number, Outcome.TAKE_FORWARD) for row in case.proposal.values.all()],
            reasons="The evidence supports the values, and they are in line with similar ones.",
            criteria=[Criterion.A, Criterion.C],
        )
