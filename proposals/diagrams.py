"""docs/diagrams.md, drawn from the table of steps and the state machines."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from proposals.actions import ACTIONS
from proposals.models import Consultation, Proposal, Tovr
from proposals.procedures import DUTIES, TABLE, TERMS, Procedure, Row, path
from proposals.wording import count

MACHINES = {"TOVR": Tovr, "Proposal": Proposal, "Consultation": Consultation}


def markdown() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield "# Steps, states and actions\n"
    yield "`manage.py draw_diagrams > docs/diagrams.md` writes this page from the code.\n"
    yield "## Procedures\n"
    yield "Each is shown as it runs when nothing fails or is withdrawn.\n"
    for procedure in dict.fromkeys(row.procedure for row in TABLE):
        yield f"### {procedure.label} ({TERMS[procedure].paragraph})\n"
        yield from _mermaid("flowchart TD", _steps(procedure))
    yield "## State machines\n"
    for name, model in MACHINES.items():
        yield f"### {name}\n"
        yield from _mermaid("stateDiagram-v2", _states(model))
    yield "## Actions\n"
    yield "| Action | Who |\n|---|---|"
    for action in ACTIONS.values():
        yield f"| {action.label} | {action.who.value[0].upper()}{action.who.value[1:]} |"


def _mermaid(kind: str, lines: Iterator[str]) -> Iterator[str]:
    yield f"```mermaid\n{kind}"
    yield from (f"    {line}" for line in lines)
    yield "```\n"


def _steps(procedure: Procedure) -> Iterator[str]:
    rows = path(procedure)
    for row in rows:
        yield f'{row.task}["{row.task.label}<br>{DUTIES[row.task].party.label}: {_time(row)}"]'
    for row, following in pairwise(rows):
        yield f"{row.task} --> {following.task}"


def _time(row: Row) -> str:
    return count(row.days, "working day") if isinstance(row.days, int) else row.days.value


def _states(model: Any) -> Iterator[str]:
    field = model._meta.get_field("state")
    for state, label in field.choices:
        yield f'state "{label}" as {state}'
    yield f"[*] --> {field.default}"
    moves = {(t.source, t.target, t.name) for t in field.get_all_transitions(model)}
    for source, target, name in sorted(moves):
        yield f"{source} --> {target}: {name.replace('_', ' ')}"
