from dataclasses import replace

from django.http import HttpRequest
from django.utils import timezone
from ninja import File, Form, UploadedFile
from pydantic import BaseModel, Field

from calculations.problems import ReadError, quote
from catalogue.names import no_such_load, resolve_loads
from catalogue.readers.timetable import read_uploaded_trains
from catalogue.schedules import Schedule
from proposals import limits
from proposals.api.calls import Calls
from proposals.api.checking import check_of_tovr, check_of_values
from proposals.api.drafts import placing_problems
from proposals.api.schemas.bodies import ChangeToCheck, TovrToCheck
from proposals.api.schemas.checks import Check, FileCheck, TovrCheck
from proposals.assessment import assess_change
from proposals.content import ProposalContent, TovrContent, Train
from proposals.drafts import Drafted
from proposals.errors import Invalid, Problem, require
from proposals.limits import MOST_TRAINS

calls = Calls(tags=["Check"])


class FileOptions(BaseModel):
    uid: str = Field("", max_length=limits.MOST_CODE, description="Only this train.")
    timing_load: str = Field(
        "", max_length=limits.MOST_NAME, description="The load from each train's origin."
    )


@calls.reads("/checks/tovr", "Check trains, and any values for their gaps", "POST")
def check_tovr(request: HttpRequest, body: TovrToCheck) -> TovrCheck:
    """Nothing is stored. No evidence comes with a check, so one finding asks for it."""
    return check_of_tovr(_drafted(body.tovr, body.proposal), timezone.now())


@calls.reads("/checks/file", "Read and check the trains in a CIF file", "POST")
def check_file(
    request: HttpRequest, file: File[UploadedFile], form: Form[FileOptions]
) -> FileCheck:
    """CIF or the JSON feed: plain, gzipped or zipped. Nothing is stored."""
    schedules = _read(file, limits.text(form.uid, "uid").upper())
    if text := limits.text(form.timing_load, "timing_load"):
        load = resolve_loads([text])[text]
        require(load.known, "timing_load", load.problem or no_such_load(text, load.near))
        schedules = [replace(schedule, timing_load=load.value) for schedule in schedules]
    tovr = TovrContent(trains=tuple(map(Train, schedules)))
    return FileCheck(tovr=tovr, **dict(check_of_tovr(_drafted(tovr, None), timezone.now())))


@calls.reads("/checks/change", "Check a change to existing values", "POST")
def check_change(request: HttpRequest, body: ChangeToCheck) -> Check:
    """Nothing is stored."""
    return check_of_values(assess_change(_drafted(TovrContent(), body.proposal), timezone.now()))


def _drafted(tovr: TovrContent, proposal: ProposalContent | None) -> Drafted:
    proposal = proposal or ProposalContent()
    with placing_problems():
        limits.stored_tovr(tovr)
        limits.stored_proposal(proposal)
    return Drafted(tovr, proposal, ())


def _read(file: UploadedFile, uid: str) -> list[Schedule]:
    try:
        schedules = read_uploaded_trains(file)
    except ReadError as error:
        raise Invalid(*(Problem("file", str(problem)) for problem in error.problems)) from None
    schedules = [schedule for schedule in schedules if uid in ("", schedule.uid.upper())]
    require(schedules, "uid", f"The file has no train with the UID {quote(uid)}.")
    message = f"The file has {len(schedules):,} trains, and the limit is {MOST_TRAINS}. Give a UID."
    require(len(schedules) <= MOST_TRAINS, "uid", message)
    return schedules
