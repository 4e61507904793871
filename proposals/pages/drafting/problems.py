"""Where to mend each thing that stops a draft being submitted."""

from collections.abc import Iterable

from proposals.errors import Problem
from proposals.pages.drafting.pages import DraftPage

MOST_LISTED = 20


def linked(page: DraftPage, problems: Iterable[Problem]) -> list[tuple[str, str]]:
    """Each message with its URL, which is blank if the person cannot mend it."""
    problems = list(problems)
    listed = [(problem.message, _url(page, problem)) for problem in problems[:MOST_LISTED]]
    if more := len(problems) - len(listed):
        listed.append((f"And {more:,} more.", ""))
    return listed


def _url(page: DraftPage, problem: Problem) -> str:
    name, _, index = problem.field.partition(".")
    if not name or not page.can("edit_proposal"):
        return ""
    if name == "trains" and index:
        is_load = "timing load" in problem.message
        return page.url("draft-loads" if is_load else "draft-train", int(index) + 1)
    if name == "trains":
        return page.url("draft-train", 1) if len(page.trains) == 1 else page.url("draft")
    if name == "values" and "tried first" in problem.message:
        name = "tried_first"
    if name == "values":
        return page.url("draft-value", int(index) + 1) if index else page.url("draft-values")
    if name == "urgency":
        return f"{page.url('draft')}#id_urgency_0"
    if name == "impact_assessed":
        name += "_0"
    return f"{page.url('draft' if name == 'run_date' else 'draft-values')}#id_{name}"
