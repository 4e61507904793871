"""What each role does, in clicks and keys."""

import re

from proposals.demo import railway
from proposals.models import Case
from tests.browser.visitor import Visitor
from tests.proposals.desk import LOAD


class Drafter(Visitor):
    def propose_the_suggestions(self):
        self.button("Take the suggestion for every blank SRT").click()
        self.sees(re.compile(r"(\d+) of \1 entered"))
        self.explain_the_values()

    def explain_the_values(self):
        self.fill({"Why the values are needed": "A new flow.", "Source data": "Made-up runs."})
        self.field("How the values were worked out").select_option(label="Actual timing")
        self.upload("Add evidence", "runs.txt", b"Made-up timings.")
        self.press("Save and continue")


class Operator(Drafter):
    def open_case(self, case):
        self.menu("Home")
        self.follow(case.reference)

    def upload_train(self, schedule):
        self.menu("New TOVR")
        self.upload("Schedule file", "train.cif", railway.cif(schedule, "ZZ"))
        self.press("Read the file")
        self.press("Use this train")
        self.tick(LOAD)
        self.press("Save and continue")

    def submit(self, button="Submit the TOVR"):
        self.press(button)
        return Case.objects.get(status=Case.Status.OPEN)


class Consultee(Visitor):
    def open_consultation(self, case):
        case.refresh_from_db()
        self.menu("Home")
        self.follow(case.proposal.reference)

    def agree(self, case):
        self.open_consultation(case)
        self.press("Agree to")
        self.sees("has responded")


class Planner(Drafter):
    def open_case(self, case, lane="Our turn"):
        self.menu("Work queue")
        if lane != "Our turn":
            self.follow(lane)
        self.follow(case.reference)

    def pass_qa(self, case):
        self.open_case(case)
        self.follow("Pass QA and consult")
        self.press("Pass QA and consult")

    def decide(self, case):
        self.open_case(case)
        self.follow("Decide")
        self.record_the_decision()

    def record_the_decision(self):
        self.fill({"Reasons for the decision": "The evidence supports it."})
        self.tick("Train performance")
        self.press("Record the decision")

    def enter(self):
        self.follow("Enter the values and send the decision")
        self.tick("I have entered these values")
        self.press("Confirm and send the decision")

    def accept(self):
        self.follow("Respond to the TOVR")
        self.tick("Accept")
        self.press("Send the response")
