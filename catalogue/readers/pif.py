"""Reading a BPLAN extract in the Public Interface Format."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from calculations.decoding import MEGABYTE
from calculations.problems import ReadError, quote
from catalogue.readers.files import Source, read_lines
from catalogue.readers.pif_records import RECORDS, UNUSED_RECORDS, Row, timing_link

MAX_BYTES = 1024 * MEGABYTE  # a national extract is about 90 MB
BATCH_ROWS = 10_000

ADD, CHANGE, DELETE = ACTIONS = ("A", "C", "D")
_MOST_FIELDS = 19


@dataclass(slots=True)
class Batch:
    """Consecutive rows of one type with one action. Those of a deletion are keys."""

    record: str
    action: str
    rows: list[Row] = field(default_factory=list)


class PifReader:
    """Iterate for the file's batches, in order. A ReadError can come at any point."""

    def __init__(self, source: Source, *, max_bytes: int = MAX_BYTES) -> None:
        self._lines = read_lines(source, max_bytes=max_bytes)
        self._counts: Counter[tuple[str, str]] = Counter()  # since the last header or trailer
        self.lacks_trailer = False  # it has a header, so it may have been cut between two rows

    def __iter__(self) -> Iterator[Batch]:
        batch = Batch("", "")
        is_adding_srts = False
        for number, line in enumerate(self._lines, 1):
            fields = line.split("\t")
            try:
                if is_adding_srts and len(fields) > 13 and line.startswith("TLK\tA\t"):
                    # Nineteen rows in twenty are these, so they skip the general checks.
                    batch.rows.append(timing_link(fields))
                elif line.strip("\ufeff \t"):
                    record, action = _kind(fields)
                    if (record, action) != (batch.record, batch.action):
                        yield from self._finish(batch)
                        batch = Batch(record, action)
                        is_adding_srts = (record, action) == ("TLK", ADD)
                    self._read(fields, batch)
            except ReadError as error:
                raise ReadError(str(error), f"Line {number}") from None
            if len(batch.rows) >= BATCH_ROWS:
                yield from self._finish(batch)
                batch = Batch(batch.record, batch.action)
        if not batch.record:
            raise ReadError("The file is empty.")
        yield from self._finish(batch)

    def _finish(self, batch: Batch) -> Iterator[Batch]:
        if batch.rows:
            self._counts[batch.record, batch.action] += len(batch.rows)
            yield batch

    def _read(self, fields: list[str], batch: Batch) -> None:
        if batch.record in RECORDS:
            batch.rows.append(_parse(fields, batch))
        elif batch.record in UNUSED_RECORDS:
            self._counts[batch.record, batch.action] += 1
        else:
            if batch.record == "PIT":
                self._check_trailer(fields)
            self.lacks_trailer = batch.record == "PIF"
            self._counts.clear()

    def _check_trailer(self, fields: list[str]) -> None:
        values = [value.strip() for value in "\t".join(fields).rstrip().split("\t")[1:]]
        if not values or len(values) % 4:
            raise ReadError("The trailer is incomplete, so the file may have been cut short.")
        for index in range(0, len(values), 4):
            record, *numbers = values[index : index + 4]
            if not all(n.isascii() and n.isdigit() and len(n) < 12 for n in numbers):
                raise ReadError(f"The trailer's counts for {quote(record)} are not numbers.")
            stated = [int(n) for n in numbers]
            found = [self._counts[record, action] for action in ACTIONS]
            # The first number is either all the rows, or the additions ahead of the other actions.
            if stated[0] != sum(found) and stated != found:
                raise ReadError(
                    f"The trailer counts {stated[0]:,} {quote(record)} rows but the file has "
                    f"{sum(found):,}, so it has been cut or edited."
                )


def _kind(fields: list[str]) -> tuple[str, str]:
    # Files joined end to end keep their byte-order marks.
    record = fields[0].lstrip("\ufeff").strip()
    if record in ("PIF", "PIT"):
        return record, ""
    if record not in RECORDS and record not in UNUSED_RECORDS:
        raise ReadError(
            f"{quote(record)} does not start a BPLAN row. Each starts with a type such as LOC, "
            "NWK or TLK and then a tab, so this file is of another kind or has been cut short."
        )
    if len(fields) < 3:
        raise _cut_short(record)
    if (action := fields[1].strip()) not in ACTIONS:
        raise ReadError(f"The action {quote(action)} is not A, C or D.")
    return record, action


def _parse(fields: list[str], batch: Batch) -> Row:
    record = RECORDS[batch.record]
    is_deletion = batch.action == DELETE
    if len(fields) < (record.key_fields if is_deletion else record.least_fields):
        raise _cut_short(batch.record)
    fields = fields + [""] * (_MOST_FIELDS - len(fields))
    return record.parse_key(fields) if is_deletion else record.parse(fields)


def _cut_short(record: str) -> ReadError:
    return ReadError(f"This {record} row stops early, so the file may have been cut short.")
