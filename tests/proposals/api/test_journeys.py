import gzip

from proposals import services
from proposals.demo import railway
from proposals.models import Case
from tests.proposals.api.tool import Tool, change, evidence, fields, proposal, tovr, whole_tovr
from tests.proposals.desk import LOAD, fresh


def stored(answer):
    return Case.objects.get(reference=answer["reference"])


def test_the_operators_side_of_option_1_needs_only_the_api(desk, tool):
    read = tool.upload(railway.cif(desk.train().schedule, "ZZ"), timing_load=LOAD)
    assert (len(read["gaps"]), read["procedure"], read["problems"]) == (3, "2", [])
    values = proposal(read["gaps"])
    for value, gap in zip(values["values"], read["gaps"], strict=True):
        value["seconds"] = value["technical"] = gap["suggestion"]["seconds"]
    body = {"tovr": read["tovr"], "proposal": values}
    checked = tool.post("/checks/tovr", body)
    assert checked["procedure"] == "1"
    assert [row["checks"]["result"] for row in checked["values"]] == ["pass"] * 3
    assert not Case.objects.exists()

    case = tool.post("/tovrs", {**body, "evidence": [evidence()], "submit": True}, 201)
    path, reference = f"/cases/{case['reference']}", case["proposals"][0]["reference"]
    assert (case["procedure"], case["tovr_state"]) == ("1", "paused")
    assert (case["turn"]["task"], case["turn"]["party"]) == ("qa", "network_rail")
    assert case["turn"]["due_at"] == "2026-12-30T17:00:00Z"
    assert [s["task"] for s in case["steps"]] == ["qa", "consult", "decide", "enter", "respond"]
    assert case["forecast"]["response_at"] == "2027-01-18T17:00:00Z"
    assert "operator" in desk.told()

    tool.post(f"{path}/messages", {"text": "Is the evidence enough?"}, 201)
    services.comment(stored(case), desk.act(desk.planner), text="It is.")
    messages = tool.get(f"{path}/messages")["items"]
    assert [(m["by"], m["is_from_network_rail"]) for m in messages] == [
        ("Planner", True),
        ("Operator", False),
    ]

    desk.step(stored(case))
    for user in (desk.consultee, desk.rival):
        other = Tool(user)
        (asked,) = other.get("/consultations", state="open", status="waiting")["items"]
        assert asked["proposal"] == reference
        (file,) = other.get(f"/proposals/{reference}")["evidence"]
        assert other.client.get(file["url"]).getvalue() == b"Made-up runs"
        answered = other.post(f"/proposals/{reference}/response", {"stance": "agree", "version": 0})
        assert answered["mine"]["status"] == "answered"
        assert other.get("/consultations", status="waiting")["items"] == []

    desk.advance(stored(case), "closed")
    case = tool.get(path)
    assert (case["status"], case["tovr_state"], case["turn"]) == ("closed", "accepted", None)
    assert case["versions"][0]["answer"] == "accept"
    assert tool.get(f"{path}/versions/1")["tovr"] == read["tovr"]
    decided = tool.get(f"/proposals/{reference}")
    assert {row["ruling"]["outcome"] for row in decided["values"]} == {"take_forward"}
    assert tool.get(f"{path}/history")["items"][-1]["summary"] == "TOVR submitted"
    assert tool.post("/checks/tovr", {"tovr": read["tovr"]})["gaps"] == []
    assert [v["proposal_reference"] for v in tool.get("/register")["items"]] == [reference] * 3


def test_a_draft_is_built_in_steps_and_a_stale_version_is_refused(desk, tool):
    case = tool.post("/tovrs", {"tovr": tovr(desk)}, 201)
    path = f"/cases/{case['reference']}"
    draft = tool.get(f"{path}/draft")
    files = [evidence("a.csv"), evidence("b.csv")]
    edit = {"version": draft["version"], "proposal": proposal(draft["check"]["gaps"])}
    draft = tool.patch(f"{path}/draft", {**edit, "evidence": files})
    assert draft["check"]["procedure"] == "1"
    assert tool.patch(f"{path}/draft", edit, 409)["code"] == "stale"
    assert tool.post(f"{path}/submit", {"version": edit["version"]}, 409)["code"] == "stale"
    last = {"version": draft["version"], "remove_evidence": [draft["evidence"][0]["id"]]}
    case = tool.post(f"{path}/submit", last)
    assert [file.name for file in stored(case).proposal.evidence.all()] == ["b.csv"]
    assert tool.get(f"{path}/draft", 409)["code"] == "not_possible"


def test_choosing_proposing_and_withdrawing(desk, tool):
    case = tool.post("/tovrs", {"tovr": tovr(desk), "submit": True}, 201)
    path = f"/cases/{case['reference']}"
    assert "choose" in case["actions"]
    assert len(tool.get("/cases", waiting_on="operator")["items"]) == 1
    assert tool.post(f"{path}/choice", {"who_proposes": "operator"})["turn"]["task"] == "propose"
    keys = [row["value"] for row in tool.get(f"{path}/draft")["check"]["values"]]
    case = tool.post(f"{path}/submit", {"proposal": proposal(keys), "evidence": [evidence()]})
    assert (case["procedure"], case["turn"]["task"]) == ("1", "qa")
    assert tool.get("/cases", waiting_on="operator")["items"] == []
    assert tool.post(f"{path}/withdraw-proposal")["turn"]["task"] == "choose"
    assert tool.post(f"{path}/withdraw", {"reason": "Not needed."})["outcome"] == "Withdrawn"
    assert tool.post(f"{path}/withdraw", expect=409)["code"] == "not_possible"


def test_resubmitting_after_network_rails_calculation(desk, tool):
    case = desk.tovr("2")
    tool.post(f"/cases/{case}/choice", {"who_proposes": "network_rail"})
    desk.advance(case, "resubmit")
    assert tool.get(f"/cases/{case}/draft")["check"]["gaps"] == []
    again = tool.post(f"/cases/{case}/submit")
    assert (again["turn"]["task"], len(again["versions"])) == ("respond", 2)


def test_a_discarded_draft_leaves_the_list(desk, tool):
    assert tool.post(f"/cases/{desk.draft()}/discard")["status"] == "discarded"
    assert tool.get("/cases")["items"] == []


def test_a_change_is_proposed_countered_and_appealed(desk, tool):
    assert tool.post("/checks/change", {"proposal": change()})["problems"] == []
    body = {"proposal": change(), "evidence": [evidence()], "submit": True}
    case = desk.step(stored(tool.post("/changes", body, 201)))
    other, path = Tool(desk.consultee), f"/proposals/{case.proposal}"
    counter = {"stance": "counter", "counters": [{"number": 1, "seconds": 47, "reason": "Ours."}]}
    assert fields(other.post(f"{path}/response", counter, 422)) == ["counters.0"]
    counter["counters"][0]["seconds"] = 90
    other.post(f"{path}/response", counter)
    desk.advance(case, "appeal")
    (appeal,) = other.post(f"{path}/appeal", {"grounds": "Too short."})["appeals"]
    assert (appeal["organisation"]["code"], appeal["is_late"]) == ("QP", False)
    assert fresh(case).proposal.decision.appeals.get().grounds == "Too short."
    found = other.get("/register", search="osrfld 170", kind="dwell", on="2027-03-01")["items"]
    assert [value["seconds"] for value in found] == [60]
    assert other.get("/register", on="2027-02-28")["items"] == []
    assert other.get("/register", kind="srt")["items"] == []


def test_a_file_gives_the_loads_that_fit_and_names_a_bad_line(desk, tool):
    cif = railway.cif(desk.train().schedule, "ZZ")
    read = tool.upload(gzip.compress(cif))
    assert LOAD in [load["label"] for load in read["trains"][0]["loads"][0]["candidates"]]
    assert fields(tool.upload(cif, 422, uid="A00000")) == ["uid"]
    assert fields(tool.upload(cif, 422, timing_load="no such load")) == ["timing_load"]
    assert fields(tool.upload(cif, 422, load=LOAD)) == ["load"]
    assert "file: Line " in tool.upload(cif[:-81], 422)["message"]


def test_technical_values_alone_come_back_rounded(desk, tool):
    body = whole_tovr(desk, tool)
    for value in body["proposal"]["values"]:
        value.update(seconds=None, technical=238)
    checked = tool.post("/checks/tovr", {"tovr": body["tovr"], "proposal": body["proposal"]})
    assert [row["checks"]["rounded"] for row in checked["values"]] == [240] * 3
