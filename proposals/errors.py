"""Why a service would not act. Nothing has changed when one of these is raised."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    field: str  # the argument, or the part of a draft, to mend
    message: str


class Refused(Exception):
    """The action is not possible as the case stands. The message is for the person."""


class NotFound(Refused):
    """The record is absent or is someone else's. The two are never told apart."""

    def __init__(self) -> None:
        super().__init__("There is no such record.")


class Forbidden(Refused):
    """This person's role does not allow it."""


class Stale(Refused):
    """The case changed after the page was loaded, or the form was sent twice."""


class Invalid(Refused):
    def __init__(self, *problems: Problem) -> None:
        super().__init__(" ".join(problem.message for problem in problems))
        self.problems = problems


def require(condition: object, field: str, message: str) -> None:
    if not condition:
        raise Invalid(Problem(field, message))
