"""Several services as one call, with each problem named by its place in the body."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace

from django.db.models.fields.files import FieldFile

from proposals import services
from proposals.api.schemas.bodies import DraftEdit
from proposals.content import ProposalContent, TovrContent
from proposals.drafts import read_draft
from proposals.errors import Invalid, Problem
from proposals.models import Case
from proposals.procedures import Task
from proposals.services import Act
from proposals.trains import Coverage, coverage

_PARTS = {
    field.name: part
    for part, content in (("tovr", TovrContent), ("proposal", ProposalContent))
    for field in fields(content)
}


def placed(problems: Iterable[Problem]) -> list[Problem]:
    """A service says `trains.0`, and the body has that at `tovr.trains.0`."""
    return [
        replace(problem, field=f"{part}.{problem.field}")
        if (part := _PARTS.get(problem.field.partition(".")[0]))
        else problem
        for problem in problems
    ]


@contextmanager
def placing_problems() -> Iterator[None]:
    try:
        yield
    except Invalid as refusal:
        raise Invalid(*placed(refusal.problems)) from None


def stray_values(content: ProposalContent, covered: Coverage) -> Iterator[Problem]:
    """A form cannot mistype a key, but a tool can, and its value would be silently left out."""
    needed, seen = set(covered.uses), set()
    for index, value in enumerate(content.values):
        if value.key not in needed:
            message = f"No train in the TOVR needs this: {value.subject}. Copy a key from `gaps`."
            yield Problem(f"values.{index}.key", message)
        elif value.key in seen:
            yield Problem(f"values.{index}.key", f"{value.subject} is given twice.")
        seen.add(value.key)


@contextmanager
def edited(case: Case, act: Act, edit: DraftEdit) -> Iterator[Case]:
    """Use it inside a transaction. If the block fails, the new files leave the storage too."""
    before = list(case.evidence.values_list("pk", flat=True))
    stored: dict[int, FieldFile] = {}
    try:
        with placing_problems():
            if edit.tovr is not None:
                case = services.save_tovr(case, act, edit.tovr)
                act = replace(act, seen=case.version)
            if edit.proposal is not None:
                case = services.save_proposal(case, act, edit.proposal)
                act = replace(act, seen=case.version)
            for evidence_id in edit.remove_evidence:
                case = services.remove_evidence(case, act, evidence_id)
                act = replace(act, seen=case.version)
            for index, evidence in enumerate(edit.evidence):
                file = evidence.as_file(f"evidence.{index}")
                case = services.add_evidence(case, act, file)
                act = replace(act, seen=case.version)
                stored |= {row.pk: row.file for row in case.evidence.exclude(pk__in=before)}
            yield case
    except Exception:
        for kept in stored.values():
            kept.delete(save=False)
        raise


def submit(case: Case, act: Act, *, without_values: bool = False) -> Case:
    """Whichever the case is waiting for: a TOVR, the values for its gaps, or a change."""
    if not case.is_tovr:
        return services.submit_change(case, act)
    if case.task == Task.PROPOSE:
        return services.submit_proposal(case, act)
    return services.submit_tovr(case, act, without_values=without_values)


def refuse_stray_values(case: Case, act: Act, sent: ProposalContent | None) -> None:
    if sent and sent.values and case.is_tovr:
        covered = coverage(read_draft(case, act.actor).tovr)
        if problems := list(stray_values(sent, covered)):
            raise Invalid(*problems)
