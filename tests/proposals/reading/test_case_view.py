from dataclasses import replace

import pytest
from django.template.loader import render_to_string

from proposals import services
from proposals.case_view import case_view
from proposals.drafts import read_draft
from proposals.errors import NotFound
from tests.proposals.desk import fresh, london


def view_of(desk, case, reader=None, **options):
    return case_view(reader or desk.operator, fresh(case), desk.now, **options)


def part(name, **context):
    return " ".join(render_to_string(f"proposals/parts/{name}.html", context).split())


def test_progress_runs_from_steps_done_to_steps_forecast(desk):
    view = view_of(desk, desk.tovr("1", at="consult"))
    assert [(step.task, step.state) for step in view.steps] == [
        ("qa", "done"),
        ("consult", "live"),
        ("decide", "forecast"),
        ("enter", "forecast"),
        ("respond", "forecast"),
    ]
    html = part("progress", steps=view.steps)
    assert "Due 17:00 on Wed 30 Dec 2026" in html
    assert "Christmas Day" in html
    assert "Network Rail responds by <strong>Mon 11 Jan 2027" in part(
        "forecast", forecast=view.forecast, with_stages=True
    )


def test_a_paused_period_uses_no_days_while_the_total_grows(desk):
    paused, running = desk.tovr("1"), desk.tovr("no_gaps")
    desk.move_to(london(2026, 12, 29, 10))
    views = [view_of(desk, case) for case in (paused, running)]
    assert [(v.response_period.state, v.response_period.used) for v in views] == [
        ("paused", 0),
        ("running", 4),
    ]
    assert "4 working days (8 calendar days)" in part("clock", view=views[0])
    assert views[0].turn.time_left == "due tomorrow"


def test_the_strip_marks_gaps_and_then_the_srts_that_filled_them(desk):
    case = desk.tovr("1")
    [train] = view_of(desk, case).trains
    assert [(run.mark, run.legs) for run in train.runs] == [("ok", 2), ("gap", 3), ("ok", 2)]
    assert "7 legs, 3 with no SRT" in part("strip", train=train)
    assert "Mon to Fri" in part("train", train=train)
    view = view_of(desk, desk.advance(case, "closed"))
    assert view.trains[0].summary == "7 legs, 3 with an SRT added"
    assert part("values", values=view.proposal.values).count("Taken forward") == 3
    assert "runs.csv" in part("basis", proposal=view.proposal)


def test_a_version_lists_what_changed(desk):
    case = services.fail_qa(desk.tovr("1"), desk.act(desk.planner), reason="Too quick.")
    act, drafted = desk.act(desk.operator), read_draft(case, desk.operator)
    [train] = drafted.tovr.trains
    first, *rest = train.schedule.points
    points = (replace(first, depart=first.depart - 30), *rest)
    train = replace(train, schedule=replace(train.schedule, points=points, days="1010000"))
    services.save_tovr(case, act, replace(drafted.tovr, trains=(train,)))
    value, *others = drafted.proposal.values
    values = (replace(value, seconds=600), *others)
    services.save_proposal(case, act, replace(drafted.proposal, values=values))
    versions = view_of(desk, desk.step(case)).versions
    assert [(change.what, change.after) for change in versions[1].differences] == [
        ("6Q42: days", "Mon and Wed"),
        ("6Q42 at SALTQY: departure", "09:29½"),
        (value.subject, "10 min"),
    ]
    assert "Too quick." in part("versions", versions=versions)


def test_internal_notes_show_only_in_the_admin_and_a_rival_sees_nothing(desk):
    case = services.note(desk.tovr("1"), desk.act(desk.planner), text="Watch this one")
    assert view_of(desk, case, desk.planner).comments == []
    assert view_of(desk, case, in_admin=True).comments == []
    view = view_of(desk, case, desk.planner, in_admin=True)
    assert "Watch this one" in part("comments", comments=view.comments)
    assert "Internal note added" in part("history", events=view.history, with_changes=True)
    with pytest.raises(NotFound):
        view_of(desk, case, desk.rival)
