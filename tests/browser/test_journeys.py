"""Each procedure from start to finish. Only the passing of time happens outside the browser."""

from playwright.sync_api import expect

from proposals.models import AgreedValue
from tests.browser.roles import Consultee
from tests.proposals.desk import fresh


def test_option_1_with_a_counter_proposal(desk, operator, consultee, planner, visit):
    operator.upload_train(desk.train().schedule)
    operator.press("Continue to the 3 missing SRTs")
    operator.propose_the_suggestions()
    operator.sees("Option 1")
    case = operator.submit()
    operator.sees("Waiting for Network Rail: quality assurance")
    operator.sees("17:00 on Wed 30 Dec 2026")

    planner.pass_qa(case)
    consultee.agree(case)
    rival = visit(desk.rival, Consultee)
    rival.open_consultation(case)
    rival.follow("Counter-propose")
    rival.fill({"Your value 2": "soon", "Reason 2": "Ours take longer."})
    rival.press("Send the counter-proposal")
    expect(rival.field("Reason 2")).to_have_value("Ours take longer.")
    rival.fill({"Your value 2": "7½"})
    rival.press("Send the counter-proposal")

    planner.open_case(case, "Waiting on others")
    planner.follow("Close the consultation early")
    planner.press("Close the consultation early")
    planner.follow("Decide")
    planner.sees("Ours take longer.")
    planner.field("Decision on value 2").select_option(label="Amend")
    planner.fill({"Amended value 2": "7.5", "Reason for value 2": "As countered."})
    planner.record_the_decision()
    planner.enter()
    planner.accept()

    operator.open_case(case)
    operator.sees("Closed: accepted")
    operator.sees("As countered.")
    assert fresh(case).proposal.decision.rulings.get(outcome="amend").seconds == 450


def test_option_2_with_network_rails_calculation(desk, operator, consultee, planner):
    operator.upload_train(desk.train().schedule)
    operator.press("Continue to the 3 missing SRTs")
    operator.press("go on with none")
    operator.sees("Option 2")
    case = operator.submit()
    operator.press("Ask Network Rail to calculate")

    planner.open_case(case)
    planner.follow("Calculate the SRTs")
    planner.propose_the_suggestions()
    planner.follow("Continue: choose who is consulted")
    planner.press("Open the consultation")
    consultee.agree(case)
    desk.pass_deadline(case)
    planner.decide(case)
    planner.enter()

    operator.open_case(case)
    operator.follow("Check and resubmit")
    operator.press("Save and continue")
    operator.submit("Resubmit the TOVR")
    planner.open_case(case)
    planner.accept()
    operator.open_case(case)
    operator.sees("Closed: accepted")


def test_option_3a_answers_first_and_agrees_the_srts_afterwards(desk, operator, consultee, planner):
    operator.upload_train(desk.train().schedule)
    operator.tick("A4C")
    operator.press("Continue to the 3 missing SRTs")
    operator.press("go on with none")
    operator.sees("Option 3a")
    case = operator.submit()

    planner.open_case(case)
    planner.follow("Record the TRTs")
    for box in planner.main.get_by_label("TRT from").all():
        box.fill("4:10")
    planner.tick("Yes")
    planner.press("Record the TRTs")
    planner.accept()

    operator.open_case(case)
    operator.press("We will propose them")
    operator.propose_the_suggestions()
    operator.submit("Submit the proposal")
    planner.pass_qa(case)
    consultee.open_consultation(case)
    consultee.follow("Object")
    consultee.fill({"Why you object": "Too few runs were timed."})
    consultee.press("Send")
    desk.pass_deadline(case)
    planner.decide(case)
    planner.enter()
    planner.follow("Record the schedule update")
    planner.tick("No, it can stay as it is")
    planner.press("Record the schedule update")

    operator.open_case(case)
    operator.sees("Closed: accepted")
    operator.follow("Read the responses")
    operator.sees("Too few runs were timed.")


def test_option_3b_is_expedited(desk, operator, consultee, planner):
    schedule = desk.train().schedule
    operator.upload_train(schedule)
    operator.tick("Expedited")
    operator.fill({"Date the service is due to run": schedule.start})
    operator.press("Continue to the 3 missing SRTs")
    operator.propose_the_suggestions()
    operator.sees("Option 3b")
    case = operator.submit()
    operator.sees("17:00 on Wed 23 Dec 2026")

    planner.pass_qa(case)
    consultee.agree(case)
    desk.pass_deadline(case)
    planner.decide(case)
    planner.enter()
    planner.accept()
    operator.open_case(case)
    operator.sees("Closed: accepted")


def test_a_dwell_change_runs_to_the_end_of_its_appeal_window(
    desk, operator, consultee, planner, visit
):
    operator.menu("Propose a change")
    operator.tick("Dwell")
    operator.press("Start")
    operator.fill({"Location": "Osierfield", "Current value": "½"})
    operator.fill({"Technical value": "52", "Proposed value": "1"})
    operator.press("Save and continue")
    operator.fill(
        {
            "Why the change is needed": "Trains overstay.",
            "Date it takes effect": "2027-03-01",
            "Source data": "Made-up measurements.",
            "What was tried first": "More platform staff.",
        }
    )
    operator.field("How the values were worked out").select_option(label="Actual timing")
    operator.main.get_by_role("radio", name="Yes").check()
    operator.upload("Add evidence", "dwells.txt", b"Made-up dwells.")
    operator.press("Save and continue")
    case = operator.submit("Submit the change")
    # Ten working days, over Christmas and the New Year.
    operator.sees("17:00 on Thu 7 Jan 2027")

    planner.open_case(case)
    planner.follow("Notify those affected")
    planner.tick("Yes, it supports it")
    planner.press("Send the notice")
    consultee.agree(case)
    consultee.sees("17:00 on Thu 7 Jan 2027")

    desk.pass_deadline(case)
    planner.open_case(case)
    planner.sees("17:00 on Thu 14 Jan 2027")
    planner.follow("Decide")
    planner.record_the_decision()
    planner.enter()
    silent = visit(desk.rival, Consultee)
    silent.open(fresh(case).proposal.get_absolute_url())
    silent.sees("You did not respond, so you are deemed to agree.")
    operator.open_case(case)
    operator.sees("The decision is open to appeal")
    # The decision went out after Thursday's cut-off, so its five days count from Friday.
    operator.sees("17:00 on Fri 15 Jan 2027")

    desk.pass_deadline(case)
    operator.open_case(case)
    operator.sees("Closed:")
    operator.menu("Register")
    operator.sees("Osierfield")
    assert AgreedValue.objects.get().seconds == 60
