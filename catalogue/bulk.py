"""The SQL that the ORM is too slow for, in each database's dialect."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from django.db import IntegrityError, connection, models, transaction

from catalogue.models import AgreedSrt, Edition
from catalogue.models.rows import EditionRow

ROWS_A_STATEMENT = 100  # SQLite may allow no more than 999 parameters


def _names(columns: Iterable[str], prefix: str = "") -> str:
    return ", ".join(prefix + connection.ops.quote_name(column) for column in columns)


def is_standing() -> str:
    """The condition on agreed SRTs.

    Given IS NULL, PostgreSQL uses the index that forbids overlaps, which is far slower to search.
    """
    is_postgresql = connection.vendor == "postgresql"
    return "num_nulls(superseded_at) = 1" if is_postgresql else "superseded_at IS NULL"


def matching(
    model: type[EditionRow] | type[AgreedSrt],
    columns: Sequence[str],
    where: Sequence[str],
    among: Iterable[Sequence[str]],
) -> list[tuple[Any, ...]]:
    """The columns of the rows in use whose `where` columns equal one of the tuples in `among`.

    The tuples travel as one JSON parameter, so any number of them make one indexed query.
    """
    # PostgreSQL refuses a NUL, which no stored value has.
    wanted = [values for values in set(among) if "\0" not in "".join(values)]
    if not wanted:
        return []
    if issubclass(model, AgreedSrt):
        in_use, parameters = is_standing(), []
    else:
        in_use = (
            f"t.edition_id = (SELECT id FROM {Edition._meta.db_table} "
            "WHERE kind = %s AND state = 'current')"
        )
        parameters = [str(model.KIND)]
    table, selected = model._meta.db_table, _names(columns, "t.")
    if connection.vendor == "postgresql":
        equal = " AND ".join(f't."{name}" = w.value ->> {n}' for n, name in enumerate(where))
        # OFFSET 0 keeps the planner to index look-ups, whatever its statistics say.
        sql = (
            f"SELECT found.* FROM jsonb_array_elements(%s::jsonb) w, LATERAL "
            f"(SELECT {selected} FROM {table} t WHERE {in_use} AND {equal} OFFSET 0) found"
        )
    else:
        equal = " AND ".join(
            f"t.\"{name}\" = json_extract(w.value, '$[{n}]')" for n, name in enumerate(where)
        )
        # CROSS JOIN does the same in SQLite.
        sql = (
            f"SELECT {selected} FROM json_each(%s) w CROSS JOIN {table} t "
            f"WHERE {in_use} AND {equal}"
        )
    with connection.cursor() as cursor:
        cursor.execute(sql, [json.dumps(wanted), *parameters])
        return cursor.fetchall()


def key_columns(model: type[EditionRow]) -> list[str]:
    """The columns that tell one edition's rows apart."""
    (key,) = model._meta.constraints
    assert isinstance(key, models.UniqueConstraint)
    return list(key.fields[1:])


def store(
    model: type[EditionRow], edition_id: int, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """Add rows to an edition. A row whose key is already there replaces the earlier one."""
    table = model._meta.db_table
    updates = ", ".join(f'"{name}" = excluded."{name}"' for name in columns)
    mark = "%s" if connection.vendor == "postgresql" else "?"
    values = f"({edition_id:d}{f', {mark}' * len(columns)})"
    insert = f"INSERT INTO {table} (edition_id, {_names(columns)}) VALUES"
    replace = f"ON CONFLICT (edition_id, {_names(key_columns(model))}) DO UPDATE SET {updates}"
    with transaction.atomic(), connection.wrap_database_errors:
        if connection.vendor == "postgresql" and _copy(table, edition_id, columns, rows):
            return
        # PostgreSQL refuses a statement that has one key twice.
        size = ROWS_A_STATEMENT if connection.vendor == "sqlite" else 1
        whole = len(rows) - len(rows) % size
        groups = (list(chain(*rows[first : first + size])) for first in range(0, whole, size))
        # The driver's own cursor, because Django's rewrites every row's parameters.
        cursor = connection.connection.cursor()
        cursor.executemany(f"{insert} {', '.join([values] * size)} {replace}", groups)
        cursor.executemany(f"{insert} {values} {replace}", rows[whole:])
        cursor.close()


def remove(model: type[EditionRow], edition_id: int, keys: Sequence[Sequence[Any]]) -> None:
    equal = " AND ".join(f'"{name}" = %s' for name in key_columns(model))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"DELETE FROM {model._meta.db_table} WHERE edition_id = {edition_id:d} AND {equal}",
            keys,
        )


def _copy(
    table: str, edition_id: int, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> bool:
    """COPY is far quicker than INSERT, but gives up if a key repeats."""
    try:
        with (
            transaction.atomic(),
            connection.wrap_database_errors,
            connection.connection.cursor() as cursor,
            cursor.copy(f"COPY {table} (edition_id, {_names(columns)}) FROM STDIN") as copy,
        ):
            for row in rows:
                copy.write_row((edition_id, *row))
    except IntegrityError:
        return False
    return True


def refresh_statistics(tables: Iterable[type[EditionRow]]) -> None:
    """Until it has sampled a new edition, PostgreSQL plans as if it were empty."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            for model in tables:
                cursor.execute(f"ANALYZE {model._meta.db_table} (edition_id)")
