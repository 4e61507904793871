"""Copying played cases in SQL, with every row of their history.

A copy has its own ids, references, dates, operator, consultees and planner. What is stored as
JSON (trains, values, reports, the text of emails) stays as it was.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from benchmarks.scale import people
from catalogue.models import AgreedSrt, TimingLink
from catalogue.queries import SRT_COLUMNS
from participants.models import Organisation, Role, User
from proposals.models import AgreedValue, Case, LastSweep, Message, Proposal

Table = type[models.Model]
Original = dict[Table, range]  # the ids of one case's rows


@dataclass(frozen=True, slots=True)
class Copy:
    original: int  # its place in the list of originals
    days_earlier: int
    turn: int  # how far along the operators and planners it moves
    identity: str  # of the train, in the title


def last_ids() -> dict[Table, int]:
    tables = apps.get_app_config("proposals").get_models(include_auto_created=True)
    return {
        table: table._base_manager.aggregate(last=models.Max("pk"))["last"] or 0
        for table in tables
        if table is not LastSweep
    }


def added_since(before: dict[Table, int]) -> Original:
    return {table: range(before[table] + 1, last + 1) for table, last in last_ids().items()}


def copy_cases(originals: Sequence[Original], copies: Sequence[Copy]) -> None:
    tables = [table for table in last_ids() if any(original[table] for original in originals)]
    with _unchecked(), transaction.atomic(), connection.cursor() as cursor:
        _list_copies(cursor, tables, originals, copies)
        for table in tables:
            _copy_rows(cursor, table, tables, originals)
        cursor.execute("DROP TABLE copies")
        _agree_srts(cursor)
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)


@contextmanager
def _unchecked() -> Iterator[None]:
    """Checking millions of foreign keys takes longer than the copying. A test checks them."""
    if connection.vendor == "postgresql":
        settings = ["SET session_replication_role = replica"]
    else:
        settings = [f"PRAGMA {each}" for each in ("foreign_keys=OFF", "cache_size=-1000000")]
        if not connection.in_atomic_block:
            settings += ["PRAGMA journal_mode=MEMORY", "PRAGMA synchronous=OFF"]
    with connection.cursor() as cursor:
        for setting in settings:
            cursor.execute(setting)
    yield
    if not connection.in_atomic_block:
        connection.close()  # The next connection has the site's own settings.


def _list_copies(
    cursor: Any, tables: list[Table], originals: Sequence[Original], copies: Sequence[Copy]
) -> None:
    """A row for each copy, with what it adds to its original's ids in each table."""
    shifts = "".join(f", {table._meta.db_table} bigint" for table in tables)
    cursor.execute(
        "CREATE TEMPORARY TABLE copies "
        f"(number integer, original integer, days integer, turn integer, identity text{shifts})"
    )
    last, rows = last_ids(), []
    for number, copy in enumerate(copies):
        row = [number, copy.original, copy.days_earlier, copy.turn, copy.identity]
        for table in tables:
            ids = originals[copy.original][table]
            row.append(last[table] + 1 - ids.start)
            last[table] += len(ids)
        rows.append(row)
    cursor.executemany(f"INSERT INTO copies VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)


def _copy_rows(
    cursor: Any, table: Table, tables: list[Table], originals: Sequence[Original]
) -> None:
    name, fields = table._meta.db_table, table._meta.concrete_fields
    whose = " ".join(f"WHEN id < {each[table].stop} THEN {n}" for n, each in enumerate(originals))
    cursor.execute(
        f"CREATE TEMPORARY TABLE source AS SELECT CASE {whose} END AS original, * FROM {name} "
        f"WHERE id >= {originals[0][table].start}"
    )
    cursor.execute("CREATE INDEX source_order ON source (original, id)")
    # Both keep the rows in order of copy, as they would lie on a real site's disk.
    join = "CROSS JOIN source t WHERE t.original = c.original"
    if connection.vendor == "postgresql":
        join = ", LATERAL (SELECT * FROM source WHERE original = c.original ORDER BY id) t"
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_copied(table, field, tables) for field in fields)
    cursor.execute(f"INSERT INTO {name} ({columns}) SELECT {values} FROM copies c {join}")
    cursor.execute("DROP TABLE source")


def _copied(table: Table, field: Any, tables: list[Table]) -> str:
    """The SQL for a field of the copy `c`, from the original's row `t`."""
    old = f't."{field.column}"'
    target = table if field.primary_key else field.related_model
    if target in tables:
        return f"{old} + c.{target._meta.db_table}"
    if target is Organisation or field.column == "organisation_id":
        return _turned(old, Organisation.objects.earliest("pk").pk, people.OPERATORS)
    if target is User:
        member, planner = (people.first_with(role).pk for role in (Role.MEMBER, Role.PLANNER))
        return (
            f"CASE WHEN {old} < {planner} "
            f"THEN {_turned(old, member, people.OPERATORS, people.MEMBERS_EACH)} "
            f"WHEN {old} < {planner + people.PLANNERS} "
            f"THEN {_turned(old, planner, people.PLANNERS)} ELSE {old} END"
        )
    if isinstance(field, models.DateField):
        if connection.vendor == "postgresql":
            return f"{old} - c.days * interval '1 day'"
        function = "datetime" if isinstance(field, models.DateTimeField) else "date"
        return f"{function}({old}, -c.days || ' days')"
    if field.name == "reference" and table in (Case, Proposal):
        number = _six_digits(f"t.id + c.{table._meta.db_table}")
        return f"substr({old}, 1, length({old}) - 6) || {number}"
    if (table, field.name) == (Case, "title"):
        return f"CASE t.kind WHEN 'tovr' THEN c.identity || substr({old}, 5) ELSE {old} END"
    if (table, field.name) in ((Message, "key"), (AgreedValue, "rule")):
        return f"{old} || ' ' || c.number"
    return "NULL" if isinstance(field, models.UUIDField) else old


def _turned(old: str, first: int, count: int, stride: int = 1) -> str:
    return f"({old} - {first} + c.turn * {stride}) % {count * stride} + {first}"


def _six_digits(number: str) -> str:
    if connection.vendor == "postgresql":
        return f"to_char({number}, 'FM9000000')"
    return f"printf('%06d', {number})"


def _agree_srts(cursor: Any) -> None:
    """As many as the register lists, spread over the network. BPLAN has since taken them in."""
    wanted = AgreedValue.objects.filter(kind="srt").count() - AgreedSrt.objects.count()
    if wanted <= 0:
        return
    stride = max(TimingLink.objects.count() // wanted, 1)
    columns = ", ".join(f'"{name}"' for name in SRT_COLUMNS)
    reference = _six_digits(f"id % {Proposal.objects.count()} + 1")
    cursor.execute(
        f"INSERT INTO {AgreedSrt._meta.db_table} ({columns}, reference, agreed_at) "
        f"SELECT {columns}, 'PROP-' || {reference}, CURRENT_TIMESTAMP "
        f"FROM {TimingLink._meta.db_table} WHERE id % {stride} = 0 LIMIT {wanted}"
    )
