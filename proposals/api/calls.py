"""Declaring a call, so that each one is strict about its input and each write is idempotent."""

from collections.abc import Callable
from functools import wraps
from typing import Any, get_type_hints

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from ninja import Router
from pydantic import BaseModel, ValidationError

from proposals.api import idempotency
from proposals.api.errors import UNKNOWN_FIELD, Error, invalid_from
from proposals.errors import Invalid, Problem
from proposals.pages.acting import person
from proposals.services import Act

View = Callable[..., Any]

_KEY_PARAMETER = {
    "in": "header",
    "name": idempotency.HEADER,
    "required": True,
    "description": "New for each write, and the same for each retry of it. A UUID will do.",
    "schema": {"type": "string", "pattern": idempotency.PATTERN},
}
_ANY_FAILURE = {
    "description": "Any other failure",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
}


def act(request: HttpRequest, version: int | None = None) -> Act:
    return Act(person(request), timezone.now(), version)


class Calls(Router):
    """A view names its JSON `body`, its `query` and its `form` so, and returns a model."""

    def reads(
        self, path: str, summary: str, method: str = "GET", **more: Any
    ) -> Callable[[View], View]:
        return self._declare(method, path, summary, 200, is_write=False, **more)

    def writes(
        self, path: str, summary: str, method: str = "POST", status: int = 200
    ) -> Callable[[View], View]:
        extra = {"parameters": [_KEY_PARAMETER]}
        return self._declare(method, path, summary, status, is_write=True, openapi_extra=extra)

    def _declare(
        self, method: str, path: str, summary: str, status: int, *, is_write: bool, **more: Any
    ) -> Callable[[View], View]:
        def declare(view: View) -> View:
            @wraps(view)
            def run(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
                _refuse_loose_input(request, arguments)
                if is_write:
                    answer, is_replay = idempotency.once(
                        request, lambda: view(request, **arguments).model_dump_json()
                    )
                    headers = {"Idempotent-Replayed": "true"} if is_replay else {}
                    return HttpResponse(answer, "application/json", status, headers=headers)
                result = view(request, **arguments)
                if isinstance(result, HttpResponseBase):
                    return result
                return HttpResponse(result.model_dump_json(), "application/json")

            gives = get_type_hints(view)["return"]
            extra = more.setdefault("openapi_extra", {})
            extra.setdefault("responses", {})["default"] = _ANY_FAILURE
            self.api_operation(
                [method],
                path,
                response={status: gives if issubclass(gives, BaseModel) else None, 422: Error},
                summary=summary,
                operation_id=view.__name__,
                **more,
            )(run)
            return view

        return declare


def _refuse_loose_input(request: HttpRequest, arguments: dict[str, Any]) -> None:
    """Ninja passes over unknown parameters, and would read `true` as 1 second."""
    unknown = set(request.GET) - set(dict(arguments.get("query", ())))
    if "form" in arguments:
        unknown |= set(request.POST) - set(dict(arguments["form"]))
        unknown |= set(request.FILES) - set(arguments)
    if unknown:
        raise Invalid(*(Problem(name, UNKNOWN_FIELD) for name in sorted(unknown)))
    if "body" in arguments:
        try:
            type(arguments["body"]).model_validate_json(request.body, strict=True)
        except ValidationError as error:
            raise invalid_from(error.errors()) from None
