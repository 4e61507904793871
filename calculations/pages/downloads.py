"""Files to download."""

import re
from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from calculations.sheets.writing import CONTENT_TYPES, Rows, write_sheet


def download(
    name: str, content: str | bytes, content_type: str = "text/plain; charset=utf-8"
) -> HttpResponse:
    headers = {
        "Content-Disposition": content_disposition_header(True, name),
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(content, content_type=content_type, headers=headers)


def sheet_download(kind: str, name: str, headings: Sequence[str], rows: Rows) -> HttpResponse:
    """`kind` is csv or xlsx, and anything else is a 404. `name` has no extension."""
    if kind not in CONTENT_TYPES:
        raise Http404("Sheets come as csv or xlsx.")
    stem = "-".join(re.findall(r"\w+", name))[:100] or "sheet"
    content = write_sheet(kind, headings, rows, title=name)
    return download(f"{stem}.{kind}", content, CONTENT_TYPES[kind])
