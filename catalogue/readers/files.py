"""A text file's lines, in bounded memory, however it was saved or packed."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any

from calculations.decoding import MEGABYTE, decoder_for
from calculations.problems import ReadError, quote

Source = str | os.PathLike[str] | IO[bytes]  # a Django upload is one of these

UPLOAD_BYTES = 50 * MEGABYTE  # a day's national update is 16 MB
UPLOAD_LINES = 2_000_000  # reading takes time by the line, however short
NATIONAL_BYTES = 8192 * MEGABYTE
LONGEST_LINE = 2 * MEGABYTE  # the JSON feed has a whole train on one line
GREATEST_EXPANSION = 500  # a real timetable unpacks to about ten times its size

_USUAL_EXPANSION = 50
_CHUNK = 256 * 1024
_MOST_MEMBERS = 1000
_LAYERS = 2  # a gzipped download that was then zipped for email
_DATA_SUFFIXES = {".cif", ".mca", ".json", ".ndjson", ".pif", ".gz"}
# zipfile raises the last four for a password, an unknown method or a damaged directory.
_DAMAGE = (
    *(OSError, EOFError, zlib.error, zipfile.BadZipFile),
    *(RuntimeError, NotImplementedError, ValueError, OverflowError),
)


class TooBigError(ReadError):
    """Past a limit that the caller chose, so it may have another way to offer."""


class _DamagedError(Exception):
    pass


def read_lines(source: Source, *, max_bytes: int = NATIONAL_BYTES) -> Iterator[str]:
    """Every line, blank ones included, without its ending. Raises ReadError.

    `max_bytes` also holds after unpacking. An open file is read from its start and left open.
    """
    with ExitStack() as stack:
        file = _open(source, stack)
        _measure(file, max_bytes)
        count, rest = 0, ""
        try:
            for text in _decoded(_chunks(file, max_bytes)):
                *lines, rest = (rest + text).split("\n")
                if "\0" in text:
                    count += next(i for i, line in enumerate([*lines, rest]) if "\0" in line)
                    raise ReadError("This is not a text file.", f"Line {count + 1}")
                if len(rest) > LONGEST_LINE:
                    place = f"Line {count + len(lines) + 1}"
                    raise ReadError(f"This line is over {LONGEST_LINE // MEGABYTE} MB.", place)
                yield from lines
                count += len(lines)
        except _DamagedError as error:
            raise ReadError(
                "The compressed file is cut short, damaged or locked with a password. "
                "Download or save it again.",
                f"Line {count + 1}",
            ) from error
        if rest := rest.rstrip("\x1a"):
            yield rest


def _open(source: Source, stack: ExitStack) -> IO[bytes]:
    if not isinstance(source, str | os.PathLike):
        return source
    try:
        file = stack.enter_context(Path(source).open("rb"))  # noqa: SIM115
    except OSError as error:
        raise ReadError(f"Cannot open {source}: {error.strerror}.") from error
    if not file.seekable():
        raise ReadError(f"{source} is a pipe. Save it as a file first.")
    return file


def _measure(file: IO[bytes], max_bytes: int) -> None:
    """Unpacking is far quicker than parsing, so a file past a limit is found out first."""
    size = lines = 0
    with suppress(_DamagedError):
        for chunk in _chunks(file, max_bytes):
            size += len(chunk)
            lines += max(chunk.count(b"\n"), chunk.count(b"\r"))
            if max_bytes <= UPLOAD_BYTES and lines > UPLOAD_LINES:
                raise TooBigError(f"The file is over the limit of {UPLOAD_LINES:,} lines.")
            # A national file that starts at a usual ratio is not worth unpacking twice.
            if max_bytes > UPLOAD_BYTES and MEGABYTE < size < file.tell() * _USUAL_EXPANSION:
                return


def _decoded(chunks: Iterator[bytes]) -> Iterator[str]:
    start = next(chunks, b"")
    decoder = io.IncrementalNewlineDecoder(decoder_for(start), translate=True)
    yield decoder.decode(start)
    for chunk in chunks:
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def _chunks(file: IO[bytes], max_bytes: int) -> Iterator[bytes]:
    too_big = f"The file is over the limit of {max_bytes / MEGABYTE:,.0f} MB"
    packed_size = file.seek(0, io.SEEK_END)
    if packed_size > max_bytes:
        raise TooBigError(f"{too_big}.")
    size = 0
    try:
        with ExitStack() as stack:
            stream = _unpacked(file, stack)
            # read1 gives up what came before the damage, so that we can name the line.
            read = stream.read if stream is file else stream.read1
            chunk = stream.read(512)
            while chunk:
                size += len(chunk)
                if size > max_bytes:
                    raise TooBigError(f"{too_big} once unpacked.")
                if size > max(UPLOAD_BYTES, file.tell() * GREATEST_EXPANSION):
                    raise ReadError(
                        f"The file unpacks to over {GREATEST_EXPANSION} times its size."
                    )
                yield chunk
                chunk = read(_CHUNK)
    except ReadError:
        raise
    except _DAMAGE as error:
        raise _DamagedError from error


def _unpacked(file: Any, stack: ExitStack) -> Any:
    for layer in range(_LAYERS):
        file.seek(0)
        magic = file.read(4)
        file.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            file = stack.enter_context(gzip.GzipFile(fileobj=file, mode="rb"))
        elif magic.startswith(b"PK") and layer == 0:
            _refuse_crowded(file)
            archive = stack.enter_context(zipfile.ZipFile(file))
            file = stack.enter_context(archive.open(_only_member(archive)))
        else:
            break
    return file


def _refuse_crowded(file: IO[bytes]) -> None:
    """zipfile reads the whole directory into memory, so count its entries first."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - MEGABYTE))
    if file.read().count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise ReadError(f"The zip file holds over {_MOST_MEMBERS:,} files. Use one at a time.")


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if "[Content_Types].xml" in archive.namelist():
        raise ReadError("This is a spreadsheet or a document, not a text file.")
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not PurePosixPath(member.filename).name.startswith(".")
    ]
    likely = [m for m in members if PurePosixPath(m.filename).suffix.lower() in _DATA_SUFFIXES]
    members = likely or members
    if not members:
        raise ReadError("The zip file is empty.")
    if len(members) > 1:
        names = ", ".join(quote(member.filename) for member in members[:3])
        raise ReadError(f"The zip file holds {len(members)} files ({names}). Use one at a time.")
    # zipfile unpacks the other methods with no bound on memory.
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError("The zip file uses an unusual kind of compression. Unzip it first.")
    return members[0]
