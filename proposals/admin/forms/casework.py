"""Actions beside the main line of a case."""

from typing import Any

from django import forms

from participants.models import NETWORK_RAIL_ROLES, User
from proposals import services
from proposals.admin.forms.base import CaseForm, working_days
from proposals.pages.fields import prose
from proposals.procedures import TERMS, Procedure
from proposals.services import Act

NOBODY = "nobody"


class AssigneeField(forms.ChoiceField):
    """Cleans to a planner, or to None for nobody."""

    def __init__(self, user: User, **options: Any) -> None:
        staff = User.objects.active().filter(role__in=NETWORK_RAIL_ROLES)
        self.people = {str(planner.pk): planner for planner in staff}
        others = [(pk, planner.name) for pk, planner in self.people.items() if planner != user]
        choices = [(str(user.pk), f"Me ({user})"), *others, (NOBODY, "Nobody")]
        messages = dict.fromkeys(("required", "invalid_choice"), "Choose a planner.")
        super().__init__(label="Assign to", choices=choices, error_messages=messages, **options)

    def clean(self, value: Any) -> User | None:
        return self.people.get(super().clean(value))


class Assign(CaseForm):
    intro = "The case's email and reminders go to its planner, or to all planners if it has none."

    def prepare(self) -> None:
        self.fields["assignee"] = AssigneeField(self.user)

    def act(self, act: Act) -> object:
        return services.assign(self.case, act, assignee=self.cleaned_data["assignee"])


class MoveOption(CaseForm):
    reason = prose("Why is the option changed?", "The operator sees this.")

    def prepare(self) -> None:
        source = Procedure(self.case.procedure)
        target = TERMS[source].may_move_to
        assert target is not None
        self.button = f"Move to {target.label}"
        self.intro = (
            f"From {source.label} to {target.label}. A shorter step runs from now, and ends no "
            "later than it would have. A longer one runs from when it first started."
        )

    def act(self, act: Act) -> object:
        return services.move_option(self.case, act, reason=self.cleaned_data["reason"])


class PauseForGap(CaseForm):
    intro = (
        "The response period stops, and keeps the days already counted. "
        "The operator is asked who is to propose the missing SRTs."
    )
    button = "Pause the response period"

    reason = prose("Note for the operator (optional)")

    def act(self, act: Act) -> object:
        return services.pause_for_gap(self.case, act, reason=self.cleaned_data["reason"])


class ShortenPeriods(CaseForm):
    intro = "For an urgent change (§3.4.3). A step that has begun runs its shorter time from now."

    def prepare(self) -> None:
        self.periods = services.periods_to_shorten(self.case)
        for task, days in self.periods.items():
            label, help_text = f"{task.label} (working days)", f"It has {days} now."
            self.fields[f"days_{task}"] = working_days(label, initial=days, help_text=help_text)
        self.fields["reason"] = prose("Why is it urgent?", "Everyone affected sees this.")

    def field_for(self, problem_field: str) -> str | None:
        return super().field_for(problem_field.replace(".", "_"))

    def act(self, act: Act) -> object:
        days = {task: self.cleaned_data[f"days_{task}"] for task in self.periods}
        return services.shorten_periods(self.case, act, days, reason=self.cleaned_data["reason"])


class CloseLapsed(CaseForm):
    intro = "Its last running date has passed. Closing it also cancels any undecided proposal."
    button = "Close the case"

    reason = prose("Note for the operator (optional)")

    def act(self, act: Act) -> object:
        return services.close_lapsed(self.case, act, reason=self.cleaned_data["reason"])


class SetForumNumber(CaseForm):
    intro = "The number that the rules forum gave this proposal (§1.3.2)."

    number = forms.CharField(label="The forum's number", required=False)

    def prepare(self) -> None:
        self.initial["number"] = self.proposal.forum_number

    def act(self, act: Act) -> object:
        return services.set_forum_number(self.case, act, number=self.cleaned_data["number"])


class SendAgain(CaseForm):
    intro = "Whoever this step waits on is told once more what is needed. No deadline changes."

    def act(self, act: Act) -> object:
        return services.send_again(self.case, act)


class Comment(CaseForm):
    button = "Send it to the operator"

    text = prose("Your question or answer", "The operator gets it by email. No clock stops.", 5)

    def act(self, act: Act) -> object:
        return services.comment(self.case, act, text=self.cleaned_data["text"])


class Note(CaseForm):
    button = "Add the note"

    text = prose("Your note", "Only Network Rail sees it, and only in the admin.", rows=5)

    def act(self, act: Act) -> object:
        return services.note(self.case, act, text=self.cleaned_data["text"])


class Discard(CaseForm):
    intro = "Nothing has been sent to anyone. A discarded draft cannot be brought back."

    def act(self, act: Act) -> object:
        return services.discard(self.case, act)
