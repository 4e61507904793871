"""Every failure, in one shape."""

import logging
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.exceptions import BadRequest, RequestDataTooBig, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.http.multipartparser import MultiPartParserError
from ninja.errors import AuthenticationError, HttpError, ValidationError
from pydantic import BaseModel

from calculations.decoding import MEGABYTE
from proposals.errors import Forbidden, Invalid, NotFound, Problem, Refused, Stale

logger = logging.getLogger(__name__)

MOST_PROBLEMS = 50
NOT_AN_OBJECT = "This must be a JSON object."
UNKNOWN_FIELD = "There is no such field."
_REFUSALS = (
    (NotFound, 404, "not_found"),
    (Forbidden, 403, "forbidden"),
    (Stale, 409, "stale"),
    (Refused, 409, "not_possible"),
)
# Pydantic's own words for these speak of Python.
_WORDING = {
    "missing": "This is required.",
    **dict.fromkeys(["extra_forbidden", "unexpected_keyword_argument"], UNKNOWN_FIELD),
    **dict.fromkeys(["model_type", "model_attributes_type", "dataclass_type"], NOT_AN_OBJECT),
    **dict.fromkeys(["tuple_type", "list_type"], "This must be a JSON array."),
}


class Error(BaseModel):
    """Nothing has changed. Each problem's `field` is a path such as `tovr.trains.0`."""

    code: str
    message: str
    problems: list[Problem]


class Failure(Exception):
    """One that belongs to HTTP rather than to a case."""

    def __init__(
        self, status: int, code: str, message: str, *, field: str = "", **headers: str
    ) -> None:
        super().__init__(message)
        self.status, self.code = status, code
        self.problems = [Problem(field, message)] if field else []
        self.headers = {name.replace("_", "-").title(): text for name, text in headers.items()}


def too_large(most: int) -> Failure:
    return Failure(413, "too_large", f"The request is over the limit of {most // MEGABYTE} MB.")


def invalid_from(errors: Iterable[Mapping[str, Any]], *, skip: int = 0) -> Invalid:
    """From pydantic's errors, less the first `skip` parts of each one's path."""
    problems = []
    for error in islice(errors, MOST_PROBLEMS):
        path = error["loc"]
        field = ".".join(map(str, path[skip:] if path[:1] == ("body",) else path[bool(skip) :]))
        message = _WORDING.get(error["type"], error["msg"].removeprefix("Value error, ") + ".")
        problems.append(Problem(field, message if field else "The body must be a JSON object."))
    return Invalid(*problems)


def error_response(request: HttpRequest, error: Any) -> HttpResponse:
    failure = _as_failure(error)
    body = Error(code=failure.code, message=str(failure), problems=failure.problems)
    return HttpResponse(
        body.model_dump_json(), "application/json", failure.status, headers=failure.headers
    )


def _as_failure(error: Exception) -> Failure:
    match error:
        case Failure():
            return error
        case ValidationError():
            return _as_failure(invalid_from(error.errors, skip=2))
        case Invalid():
            first, more = error.problems[0], len(error.problems) - 1
            message = f"{first.field}: {first.message}" if first.field else first.message
            failure = Failure(422, "invalid", message + (f" (And {more} more.)" if more else ""))
            failure.problems = list(error.problems[:MOST_PROBLEMS])
            return failure
        case Refused():
            status, code = next(row[1:] for row in _REFUSALS if isinstance(error, row[0]))
            message = str(error).replace(
                "you opened this page, or the form was sent twice", "you read it"
            )
            return Failure(status, code, message)
        case AuthenticationError():
            message = "Send a working API token, as “Authorization: Bearer TOKEN”."
            return Failure(401, "unauthorised", message, www_authenticate="Bearer")
        case RequestDataTooBig():
            return too_large(settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0)
        case HttpError():
            return Failure(400, "unreadable", f"The body is not JSON: {error.__cause__}.")
        case MultiPartParserError() | SuspiciousOperation() | BadRequest() | UnreadablePostError():
            return Failure(400, "unreadable", "The request is cut short or badly formed.")
    logger.error("An API call failed", exc_info=error)
    if isinstance(error, OperationalError | InterfaceError):
        return Failure(503, "unavailable", "The database is not answering.", retry_after="10")
    return Failure(500, "server_error", "Something went wrong here. It has been logged.")
