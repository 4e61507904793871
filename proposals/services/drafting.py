"""Starting a case, and work on its draft."""

import hashlib
from dataclasses import replace
from pathlib import PureWindowsPath
from uuid import UUID, uuid4

from django.core.files import File
from django.db import transaction

from calculations.decoding import MEGABYTE
from participants.models import Organisation, Role
from proposals import limits, wording
from proposals.access import may_see_case
from proposals.actions import READ_ONLY
from proposals.content import ProposalContent, TovrContent, to_json
from proposals.drafts import read_draft
from proposals.errors import Forbidden, NotFound, Stale, require
from proposals.models import Case, Draft, Evidence, Tovr
from proposals.services.case_update import Audience, CaseUpdate
from proposals.services.updating import Act, fresh_actor, updating
from proposals.titles import proposal_title, tovr_title

PREFIXES = {Case.Kind.TOVR: "TOVR", Case.Kind.CHANGE: "CHG"}


def start_tovr(
    act: Act,
    content: TovrContent | None = None,
    *,
    operator: Organisation | None = None,
    token: UUID | None = None,
) -> Case:
    """A planner logging an email names the operator. One token starts one draft, however often."""
    require(operator or not act.actor.is_staff, "operator", "Choose the operator.")
    content = content or TovrContent()
    stored = limits.stored_tovr(content)
    names = {"title": tovr_title(content), "operator_reference": content.operator_reference}
    return _start(act, Case.Kind.TOVR, operator, token, names, Draft(tovr=stored))


def copy_tovr(source: Case, act: Act, *, token: UUID | None = None) -> Case:
    """A new draft with the same trains. Values are left behind, since the gaps will differ."""
    if not source.is_tovr:
        raise NotFound
    content = replace(read_draft(source, act.actor).tovr, run_date=None)
    return start_tovr(act, content, operator=source.operator, token=token)


def start_change(
    act: Act,
    content: ProposalContent | None = None,
    *,
    operator: Organisation | None = None,
    token: UUID | None = None,
) -> Case:
    """A planner who names no operator starts Network Rail's own change."""
    content = content or ProposalContent()
    draft = Draft(proposal=limits.stored_proposal(content))
    names = {"title": proposal_title(content.values)}
    return _start(act, Case.Kind.CHANGE, operator, token, names, draft)


@transaction.atomic
def _start(
    act: Act,
    kind: Case.Kind,
    operator: Organisation | None,
    token: UUID | None,
    names: dict[str, str],
    draft: Draft,
) -> Case:
    actor = fresh_actor(act)
    if actor.role == Role.VIEWER:
        raise Forbidden(READ_ONLY)
    if not actor.is_staff:
        operator = actor.organisation
    require(operator is None or operator.is_active, "operator", f"{operator} is deactivated.")
    case, is_new = Case.objects.get_or_create(
        start_token=token or uuid4(),
        defaults={
            "kind": kind,
            **names,
            "operator": operator,
            "drafted_by_network_rail": actor.is_staff,
            "updated_at": act.now,
        },
    )
    if not is_new:
        if not may_see_case(actor, case) or case.kind != kind:
            raise NotFound
        return case
    case.reference = f"{PREFIXES[kind]}-{case.pk:06}"
    if case.is_tovr:
        Tovr.objects.create(case=case)
    draft.case, draft.by_network_rail = case, actor.is_staff
    draft.save()
    update = CaseUpdate(case, "start", actor, act.now, act.now)
    update.record("Draft started", audience=Audience.DRAFT)
    update.finish()
    return case


def save_tovr(case: Case, act: Act, content: TovrContent) -> Case:
    with updating(case, "edit_tovr", act) as update:
        draft = _own_draft(update)
        draft.tovr = limits.stored_tovr(content)
        draft.save()
        if update.case.status == Case.Status.DRAFT:
            update.case.title = tovr_title(content)
            update.case.operator_reference = content.operator_reference
        update.record("Draft TOVR saved", audience=Audience.DRAFT)
    return update.case


def save_proposal(case: Case, act: Act, content: ProposalContent) -> Case:
    with updating(case, "edit_proposal", act) as update:
        draft = _own_draft(update)
        draft.proposal = limits.stored_proposal(content)
        draft.save()
        if update.case.is_tovr:
            message = "A TOVR proposes only missing SRTs. Propose a change for any other value."
            require(all(value.key for value in content.values), "values", message)
        else:
            update.case.title = proposal_title(content.values)
        update.record("Draft proposal saved", audience=Audience.DRAFT)
    return update.case


def add_evidence(case: Case, act: Act, file: File[bytes]) -> Case:
    """The same file added again changes nothing."""
    name = wording.one_line(PureWindowsPath(file.name or "").name, limits.MOST_NAME) or "evidence"
    most = limits.MOST_EVIDENCE_BYTES
    require(file.size, "evidence", f"{name} is empty.")
    require(file.size <= most, "evidence", f"{name} is over the limit of {most // MEGABYTE} MB.")
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    evidence = Evidence(
        case=case,
        name=name,
        size=file.size,
        sha256=digest.hexdigest(),
        added_by=act.actor,
        added_at=act.now,
    )
    # Stored first, so that slow storage never holds the case's lock.
    evidence.file.save(name, file, save=False)
    is_kept = False
    try:
        with updating(case, "edit_proposal", act) as update:
            files = _own_draft(update).evidence
            if not files.filter(name=name, sha256=evidence.sha256).exists():
                message = f"A proposal can have up to {limits.MOST_EVIDENCE_FILES} files."
                require(files.count() < limits.MOST_EVIDENCE_FILES, "evidence", message)
                evidence.case = update.case
                evidence.save()
                files.add(evidence)
            update.record(f"Evidence added: {name}", audience=Audience.DRAFT)
        is_kept = evidence.pk is not None
    finally:
        if not is_kept:
            evidence.file.delete(save=False)
    return update.case


def remove_evidence(case: Case, act: Act, evidence_id: int) -> Case:
    """From the draft only. A proposal that was submitted with it keeps it."""
    with updating(case, "edit_proposal", act) as update:
        files = _own_draft(update).evidence
        evidence = files.filter(pk=evidence_id).first()
        if evidence is None:
            raise Stale("That file has already been removed.")
        files.remove(evidence)
        update.record(f"Evidence removed: {evidence}", audience=Audience.DRAFT)
    return update.case


def discard(case: Case, act: Act) -> Case:
    with updating(case, "discard", act) as update:
        update.case.status = Case.Status.DISCARDED
        update.record("Draft discarded", audience=Audience.DRAFT)
    return update.case


def _own_draft(update: CaseUpdate) -> Draft:
    draft, _ = update.case.drafts.get_or_create(by_network_rail=update.person.is_staff)
    if draft.proposal is None:
        drafted = read_draft(update.case, update.person)
        draft.proposal = to_json(drafted.proposal)
        draft.evidence.set(drafted.evidence)
        draft.save()
    return draft
