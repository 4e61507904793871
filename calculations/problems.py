"""What is wrong with something that a user gave us to read, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

QUOTED_CHARACTERS = 40
PROBLEMS_IN_SUMMARY = 20


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    place: str = ""  # "Line 12", or "Row 3, column G (SRT)"

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ReadError(ValueError):
    """The only error that a reader raises. `problems` has them all; `str()` is one line."""

    def __init__(self, problems: str | Iterable[Problem], place: str = "") -> None:
        self.problems = (
            (Problem(problems, place),) if isinstance(problems, str) else tuple(problems)
        )
        super().__init__(self.problems)

    def __str__(self) -> str:
        shown = [str(problem) for problem in self.problems[:PROBLEMS_IN_SUMMARY]]
        if len(self.problems) > len(shown):
            shown.append(f"And {len(self.problems) - len(shown):,} more.")
        return " ".join(shown)


def quote(text: str) -> str:
    """A user's text for a message: short, printable and on one line."""
    shown = "".join(c if c.isprintable() else " " for c in text[:QUOTED_CHARACTERS]).strip()
    return f"‘{shown}…’" if len(text) > QUOTED_CHARACTERS else f"‘{shown}’"
