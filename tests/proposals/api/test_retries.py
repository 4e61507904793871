import json
from datetime import timedelta
from pathlib import Path

from proposals.models import AuditEvent, Case, IdempotencyKey, Message
from tests.proposals.api.tool import Tool, fields, tovr, whole_tovr


def test_a_retry_gets_the_first_answer_and_makes_no_second_case(desk, tool):
    body = whole_tovr(desk, tool)
    first = tool.send("post", "/tovrs", body, "k")
    queued = Message.objects.count()
    retry = tool.send("post", "/tovrs", json.dumps(body, indent=2, sort_keys=True), "k")
    assert (retry.status_code, retry.content) == (201, first.content)
    assert "Idempotent-Replayed" in retry and "Idempotent-Replayed" not in first
    assert (Case.objects.count(), Message.objects.count()) == (1, queued)


def test_a_key_is_refused_for_another_body_or_address(desk, tool):
    tool.post("/tovrs", {"tovr": tovr(desk)}, 201, "k")
    error = tool.post("/tovrs", {"tovr": tovr(desk), "submit": True}, 409, "k")
    assert (error["code"], fields(error)) == ("key_reused", ["Idempotency-Key"])
    first, second = desk.draft(), desk.draft()
    tool.post(f"/cases/{first}/discard", key="d")
    assert tool.post(f"/cases/{second}/discard", expect=409, key="d")["code"] == "key_reused"


def test_one_persons_key_never_gives_their_answer_to_another(desk, tool):
    ours = tool.post("/tovrs", {"tovr": tovr(desk)}, 201, "k")
    theirs = Tool(desk.rival).post("/tovrs", {"tovr": tovr(desk)}, 201, "k")
    assert ours["reference"] != theirs["reference"]


def test_a_write_needs_a_usable_key(desk, tool):
    for key in ("", "a b", "x" * 201, "é", "a\0"):
        assert fields(tool.post("/tovrs", {"tovr": tovr(desk)}, 422, key)) == ["Idempotency-Key"]
    assert not Case.objects.exists()


def test_a_failed_submission_leaves_nothing_and_frees_its_key(desk, tool, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    body = whole_tovr(desk, tool)
    broken = {**body, "proposal": {**body["proposal"], "reason": ""}}
    assert fields(tool.post("/tovrs", broken, 422, "k")) == ["proposal.reason"]
    assert not any(model.objects.exists() for model in (Case, AuditEvent, Message, IdempotencyKey))
    assert list(Path(tmp_path).glob("evidence/*")) == []
    tool.post("/tovrs", body, 201, "k")
    assert len(list(Path(tmp_path).glob("evidence/*"))) == 1


def test_a_key_is_forgotten_after_thirty_days(desk, tool):
    start, body = desk.now, {"tovr": tovr(desk)}
    for days, cases in ((0, 1), (30, 1), (31, 2)):
        desk.move_to(start + timedelta(days=days))
        tool.post("/tovrs", body, 201, "k")
        assert Case.objects.count() == cases


def test_a_persons_tokens_share_one_limit_which_lifts_each_minute(desk, tool, settings):
    settings.API_CALLS_A_MINUTE = 3
    desk.move_to(desk.now + timedelta(seconds=45))
    second = Tool(desk.operator)
    for _ in range(2):
        for caller in (tool, second, tool):
            caller.get("/me")
        refused = second.send("get", "/me")
        assert (refused.status_code, refused.json()["code"]) == (429, "too_many_calls")
        Tool(desk.rival).get("/me")
        desk.move_to(desk.now + timedelta(seconds=int(refused["Retry-After"]) - 1))
        tool.get("/me", 429)
        desk.move_to(desk.now + timedelta(seconds=1))
