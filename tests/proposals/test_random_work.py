"""Random people try random actions at random times, and the workflow's promises must hold."""

import json
import os
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db.models import Max

from proposals import actions, services
from proposals.access import may_see_case
from proposals.content import TovrContent, Urgency
from proposals.demo.playing import member_of
from proposals.drafts import read_draft
from proposals.errors import Refused
from proposals.mail.recipients import Directory
from proposals.models import (
    Answer,
    Appeal,
    AuditEvent,
    Case,
    Consultation,
    Consultee,
    Message,
    Outcome,
    Proposal,
    Stance,
    Step,
    Tovr,
)
from proposals.models.proposals import LIVE
from proposals.services import Invitation, Verdict
from proposals.services.gaps import missing
from tests.catalogue.fixtures import tlk
from tests.proposals.desk import DWELL, LOAD, OTHER_LOAD, ROUTE, fresh

WHY = "A reason."


def attempts(desk, case, act, pick):
    """For every action in the table, a call with plausible random arguments."""
    s, yes_or_no = services, pick([True, False])
    others = [desk.consultee.organisation, desk.outsider.organisation]
    invitation = Invitation(others[: pick([0, 1, 2, 2])], WHY, WHY)
    party = {"organisation": pick(others)}

    def verdicts():
        rows = case.proposal.values.all() if case.proposal else []
        for row in rows:
            outcome = pick([Outcome.TAKE_FORWARD] * 3 + [Outcome.AMEND, Outcome.REJECT])
            yield Verdict(row.number, outcome, 900 if outcome == Outcome.AMEND else None, WHY)

    def appeal_id():
        pending = Appeal.objects.filter(decision__proposal__case=case, result="")
        return pending.values_list("pk", flat=True).last() or 0

    proposal = case.proposal or Proposal(case=case)
    return {
        "edit_tovr": lambda: s.save_tovr(case, act, random_content(desk, pick)),
        "edit_proposal": lambda: s.save_proposal(case, act, read_draft(case, act.actor).proposal),
        "submit_tovr": lambda: s.submit_tovr(case, act, without_values=yes_or_no),
        "choose": lambda: s.choose(case, act, network_rail_calculates=yes_or_no),
        "submit_proposal": lambda: s.submit_proposal(case, act),
        "submit_change": lambda: s.submit_change(case, act, invitation),
        "pass_qa": lambda: s.pass_qa(case, act, invitation, reason=WHY),
        "submit_calculation": lambda: s.submit_calculation(case, act, invitation, reason=WHY),
        "record_trts": lambda: s.record_trts(
            case, act, dict.fromkeys(missing(case), 120), look_right=yes_or_no, note=WHY
        ),
        "give_notice": lambda: s.give_notice(case, act, invitation, supported=yes_or_no),
        "respond": lambda: s.respond(
            proposal, act, stance=pick(list(Stance)), reasons=WHY, **party
        ),
        "extend_consultation": lambda: s.extend_consultation(case, act, working_days=1, reason=WHY),
        "decide": lambda: s.decide(
            case, act, list(verdicts()), reasons=WHY, criteria=["a"], investigation_answer=WHY
        ),
        "enter": lambda: s.enter(case, act, confirmed=True),
        "answer_tovr": lambda: s.answer_tovr(
            case, act, answer=pick(list(Answer)), reasons=WHY, srt_work_goes_on=yes_or_no
        ),
        "update_schedule": lambda: s.update_schedule(case, act, changed=yes_or_no, note=WHY),
        "record_appeal": lambda: s.record_appeal(proposal, act, grounds=WHY, **party),
        "record_appeal_result": lambda: s.record_appeal_result(
            case, act, appeal_id=appeal_id(), result=pick(list(Appeal.Result))
        ),
        "shorten_periods": lambda: s.shorten_periods(case, act, {"decide": 2}, reason=WHY),
        "assign": lambda: s.assign(case, act, assignee=pick([None, desk.planner, desk.manager])),
        "set_forum_number": lambda: s.set_forum_number(case, act, number=f"F{case.version}"),
        **{
            key: lambda key=key: getattr(s, key)(case, act)
            for key in ("discard", "close_consultation", "send_again")
        },
        **{
            key: lambda key=key: getattr(s, key)(case, act, reason=WHY)
            for key in (
                *("fail_qa", "move_option", "pause_for_gap"),
                *("withdraw", "withdraw_proposal", "close_lapsed"),
            )
        },
        **{
            key: lambda key=key: getattr(s, key)(case, act, text=f"Text {case.events.count()}")
            for key in ("comment", "note")
        },
    }


def random_content(desk, pick):
    train = desk.train(load=pick([LOAD, OTHER_LOAD]), route=ROUTE[: pick([2, 5, 8, 8])])
    urgency = pick(list(Urgency))
    return TovrContent(urgency=urgency, run_date=train.schedule.start, trains=(train,))


def state():
    """Each case's rows, less the sweep's own notes."""
    found = {}
    for model, path in (
        *((Case, "pk"), (Step, "case"), (Tovr, "case"), (Proposal, "case")),
        *((Consultation, "proposal__case"), (Consultee, "consultation__proposal__case")),
    ):
        skipped = ("remind_at", "checked_edition", "stored", "stored_report", "working")
        names = [f.attname for f in model._meta.concrete_fields if f.name not in skipped]
        for pk, *row in model.objects.order_by("pk").values_list(path, *names):
            found.setdefault(pk, []).append(row)
    return found, Counter(AuditEvent.objects.values_list("case", flat=True))


class RandomWork:
    def __init__(self, desk, seed):
        self.desk, self.random, self.done = desk, random.Random(seed), Counter()
        self.pick, self.last_message = self.random.choice, 0
        self.staff = [desk.planner, desk.manager]
        self.people = [desk.operator, desk.rival, desk.consultee, desk.viewer, *self.staff]

    def turn(self):
        cases = list(Case.objects.filter(status__in=["draft", "open"]).order_by("pk"))
        if len(cases) < 3:
            return self.start()
        case = self.pick(cases)
        move = self.random.choices(
            [self.try_anything, self.try_something_offered, self.go_on, self.wait, self.surprise],
            [2, 8, 6, 3, 1],
        )[0]
        return move(case)

    def start(self):
        desk, by = self.desk, self.pick([self.desk.operator, self.desk.rival])
        if self.random.random() < 0.25:
            value = replace(DWELL, applies_to=f"Class {Case.objects.count()}")
            return desk.change(value, by=self.pick([by, desk.planner]))
        content = random_content(desk, self.pick)
        has_values = content.urgency == Urgency.EXPEDITED or self.pick([True, False])
        details = {"urgency": content.urgency, "trains": content.trains}
        case = desk.draft(by=by, values=has_values, **details)
        return desk.step(case) if self.random.random() < 0.8 else case

    def try_anything(self, case):
        self.attempt(case, self.pick(list(actions.ACTIONS)), self.pick(self.people))

    def try_something_offered(self, case):
        offers = [
            (key, person)
            for key, action in actions.ACTIONS.items()
            for person in self.people
            if actions.can(key, case, person, self.desk.now)
            and (may_see_case(person, case) or action.who is actions.Who.PARTY)
        ]
        # The rarest so far, so that a short run reaches the odd corners.
        self.random.shuffle(offers)
        self.attempt(case, *min(offers, key=lambda offer: self.done[offer[0]]))

    def attempt(self, case, key, person):
        desk, action = self.desk, actions.ACTIONS[key]
        is_logging = person.is_staff and action.who in (actions.Who.OPERATOR, actions.Who.PARTY)
        act = desk.act(person, received_at=desk.now if is_logging else None)
        before = state()
        self.done[key] += 1
        try:
            attempts(desk, case, act, self.pick)[key]()
        except Refused as refusal:
            assert str(refusal)
            assert state() == before

    def go_on(self, case):
        with suppress(Refused):
            if case.task not in ("appeal", "appeal_outcome"):
                self.desk.step(case)

    def wait(self, case):
        self.desk.sweep(self.desk.now + timedelta(hours=self.pick([1, 7, 24, 72, 150])))

    def surprise(self, case):
        desk = self.desk
        if self.pick([True, False]):
            day = desk.today + timedelta(self.pick(range(5)))
            with suppress(Refused):
                services.add_holiday(desk.act(desk.manager), day=day, name="Added")
        else:
            lost = self.pick([None, "TLK\tA\tSALTQY"])
            desk.reimport(*(tlk(key, 120) for key in missing(case)), without=lost)
            desk.sweep()

    def check(self, before):
        (rows_before, events_before), (rows, events) = before, state()
        for pk, case_rows in rows.items():
            assert case_rows == rows_before.get(pk) or events[pk] > events_before[pk]
        steps = list(Step.objects.filter(finished_at=None).select_related("case"))
        assert {s.pk for s in steps} == set(Case.objects.values_list("step", flat=True)) - {None}
        for step, owners in zip(steps, Directory().owners(steps).values(), strict=True):
            assert owners or (step.duty.ends_by_itself and step.due_at)
        live = Proposal.objects.filter(state__in=LIVE)
        assert not live.exclude(case__status="open").exists()
        assert not Consultation.objects.filter(state="open").exclude(step__in=steps).exists()

    def check_email(self):
        """Nobody is told the same thing twice in a turn, and sweeping again adds nothing."""
        self.desk.sweep()
        new = Message.objects.filter(pk__gt=self.last_message)
        said = [(m.user_id, json.dumps(m.notices)) for m in new]
        assert len(said) == len(set(said))
        self.last_message = Message.objects.aggregate(pk=Max("pk", default=0))["pk"]
        assert not any(self.desk.sweep().values())
        assert not Message.objects.filter(pk__gt=self.last_message).exists()

    def finish(self, case):
        """No dead end: the ordinary way on, without withdrawing, closes any case."""
        desk = self.desk
        for _ in range(40):
            case = fresh(case)
            if case.status != "open":
                return
            act = desk.act(desk.planner)
            if case.step.duty.ends_by_itself:
                desk.sweep(max(desk.now, case.step.due_at + timedelta(minutes=1)))
            elif actions.can("close_lapsed", case, desk.planner, desk.now):
                services.close_lapsed(case, act)
            else:
                self.way_on(case, act)
        pytest.fail(f"{case} is stuck at {case.step}")

    def way_on(self, case, act):
        if case.task in ("respond", "decide", "qa", "appeal_outcome"):
            key = {"respond": "answer_tovr", "qa": "pass_qa", "decide": "decide"}.get(case.task)
            self.attempt(case, key or "record_appeal_result", act.actor)
            return
        if case.task == "resubmit":
            operator = self.desk.act(member_of(case.operator_id))
            services.save_tovr(case, operator, TovrContent(trains=(self.desk.train(),)))
            self.desk.player.draft_values(case, operator)
        self.desk.step(case)


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_WORK_SEEDS", 4))))
def test_random_work_keeps_the_workflows_promises(desk, seed):
    desk.period.ends_on += timedelta(weeks=200)
    desk.period.save()
    work = RandomWork(desk, seed)
    for _ in range(120):
        before = state()
        work.turn()
        work.check(before)
        work.check_email()
    for case in Case.objects.filter(status="open").order_by("pk"):
        work.finish(case)
    assert not Step.objects.filter(finished_at=None).exists()


def test_every_action_in_the_table_is_tried(desk):
    tried = attempts(desk, desk.draft(), desk.act(desk.planner), random.Random(0).choice)
    assert set(tried) == set(actions.ACTIONS)
