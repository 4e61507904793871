"""Who gets told."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from participants.models import Role, User
from proposals.models import Appeal, Consultee, Step
from proposals.procedures import Party


class Directory:
    """Everyone who can act, read once."""

    def __init__(self) -> None:
        self._by_role: dict[tuple[str, int | None], list[User]] = defaultdict(list)
        for user in User.objects.active().exclude(role=Role.VIEWER):
            self._by_role[user.role, user.organisation_id].append(user)

    def members(self, organisations: Iterable[int | None]) -> list[User]:
        return [user for pk in organisations for user in self._by_role[Role.MEMBER, pk]]

    def managers(self) -> list[User]:
        return self._by_role[Role.MANAGER, None]

    def planners(self, assignee: int | None) -> list[User]:
        """The assignee; failing that every planner; failing that the managers."""
        planners = self._by_role[Role.PLANNER, None]
        assigned = [user for user in (*planners, *self.managers()) if user.pk == assignee]
        return assigned or planners or self.managers()

    def owners(self, steps: Sequence[Step]) -> dict[int, list[User]]:
        """For each live step's id, the people who have yet to act on it."""
        organisations = organisations_to_act(steps)
        return {
            step.pk: self.planners(step.case.assignee_id)
            if step.party == Party.NETWORK_RAIL
            else self.members(organisations[step.pk])
            for step in steps
        }


def organisations_to_act(steps: Sequence[Step]) -> dict[int, list[int]]:
    """For each live step's id, the operators that it waits on."""
    found: dict[int, list[int]] = {step.pk: [] for step in steps}
    shared = {}
    for step in steps:
        if step.party in (Party.OPERATOR, Party.APPELLANTS) and step.case.operator_id:
            found[step.pk].append(step.case.operator_id)
        if step.party in (Party.CONSULTEES, Party.APPELLANTS):
            shared[step.case.proposal_id] = step
    wanted = {
        Party.CONSULTEES: Consultee.Status.WAITING,
        Party.APPELLANTS: Consultee.Status.ANSWERED,
    }
    consultees = Consultee.objects.filter(consultation__proposal__in=shared)
    for proposal, organisation, status in consultees.values_list(
        "consultation__proposal", "organisation", "status"
    ):
        step = shared[proposal]
        if status == wanted[Party(step.party)]:
            found[step.pk].append(organisation)
    windows = [pk for pk, step in shared.items() if step.party == Party.APPELLANTS]
    appeals = Appeal.objects.filter(decision__proposal__in=windows, result="")
    for proposal, organisation in appeals.values_list("decision__proposal", "organisation"):
        found[shared[proposal].pk] = [pk for pk in found[shared[proposal].pk] if pk != organisation]
    return found
