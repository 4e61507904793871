"""A record as one printable page, and as a zip with its evidence."""

import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from proposals.errors import NotFound
from proposals.models import Evidence
from proposals.pages.acting import case_or_404, person
from proposals.pages.records.record import Record, case_record, proposal_record
from proposals.pages.records.zips import stream_zip

logger = logging.getLogger(__name__)

STYLES = ("proposals/parts.css", "proposals/record.css")


@require_safe
@never_cache
def case_page(request: HttpRequest, reference: str) -> HttpResponse:
    return _page(request, _of_case(request, reference))


@require_safe
@never_cache
def proposal_page(request: HttpRequest, reference: str) -> HttpResponse:
    return _page(request, _of_proposal(request, reference))


@require_safe
@never_cache
def case_zip(request: HttpRequest, reference: str) -> StreamingHttpResponse:
    return _zip(_of_case(request, reference))


@require_safe
@never_cache
def proposal_zip(request: HttpRequest, reference: str) -> StreamingHttpResponse:
    return _zip(_of_proposal(request, reference))


def _of_case(request: HttpRequest, reference: str) -> Record:
    try:
        return case_record(person(request), case_or_404(request, reference), timezone.now())
    except NotFound:
        raise Http404 from None


def _of_proposal(request: HttpRequest, reference: str) -> Record:
    try:
        return proposal_record(person(request), reference, timezone.now())
    except NotFound:
        raise Http404 from None


def _page(request: HttpRequest, record: Record) -> HttpResponse:
    return render(request, "proposals/records/page.html", {"record": record, "styles": STYLES})


def _zip(record: Record) -> StreamingHttpResponse:
    # Once the download has begun, a file that is lost could only break it.
    lost = [path for path, evidence in record.files.items() if _is_lost(evidence)]
    members: list[tuple[str, Iterable[bytes]]] = [
        (f"{record.reference}.html", [_document(record, lost).encode()]),
        *((path, _chunks(file)) for path, file in record.files.items() if path not in lost),
    ]
    disposition = content_disposition_header(True, f"{record.reference}.zip")
    return StreamingHttpResponse(
        stream_zip(members, timezone.localtime(record.made_at)),
        content_type="application/zip",
        headers={"Content-Disposition": disposition},
    )


def _is_lost(evidence: Evidence) -> bool:
    if evidence.file.storage.exists(evidence.file.name or ""):
        return False
    logger.error("Evidence %s is not in the storage", evidence.pk)
    return True


def _chunks(evidence: Evidence) -> Iterator[bytes]:
    with evidence.file.open("rb") as file:
        yield from file.chunks()


def _document(record: Record, lost: list[str]) -> str:
    """It needs nothing from the site, and its links open the files beside it."""
    css = "\n".join(Path(str(finders.find(name))).read_text("utf-8") for name in STYLES)
    html = render_to_string(
        "proposals/records/file.html", {"record": record, "css": css, "lost": lost}
    )
    beside = {file.get_absolute_url(): quote(path) for path, file in record.files.items()}
    # People's own text cannot match, since its quotation marks are escaped.
    return re.sub(
        r'href="(/[^"]*)"',
        lambda link: f'href="{beside.get(link[1], settings.SITE_URL + link[1])}"',
        html,
    )
