"""Writing a zip that unpacks safely on any system, without holding it in memory."""

import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

LONGEST_STEM, LONGEST_SUFFIX = 100, 16  # bytes
_UNSAFE = re.compile(r'[<>:"/\\|?*]')
_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def file_names(names: Iterable[str]) -> Iterator[str]:
    """One for each, different even where the file system ignores case and accents' encoding."""
    taken: set[str] = set()
    for name in names:
        stem, suffix = _safe_parts(name)
        name, number = stem + suffix, 1
        while (key := unicodedata.normalize("NFKC", name.upper().casefold())) in taken:
            number += 1
            name = f"{stem} ({number}){suffix}"
        taken.add(key)
        yield name


def _safe_parts(name: str) -> tuple[str, str]:
    name = "".join(c if c.isprintable() else "_" for c in unicodedata.normalize("NFC", name))
    name = _UNSAFE.sub("_", name).strip(". ")
    stem, dot, suffix = name.rpartition(".")
    if not dot or len(suffix.encode()) > LONGEST_SUFFIX:
        stem, dot, suffix = name, "", ""
    stem = stem.encode()[:LONGEST_STEM].decode(errors="ignore").rstrip(". ") or "evidence"
    return ("_" if _DEVICE.match(stem) else "") + stem, dot + suffix


class _Pipe(io.RawIOBase):
    """It cannot seek, so zipfile never goes back over what has been sent."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def write(self, data: Any) -> int:
        self._parts.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        parts, self._parts = self._parts, []
        return b"".join(parts)


def stream_zip(members: Iterable[tuple[str, Iterable[bytes]]], at: datetime) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for name, chunks in members:
            entry = zipfile.ZipInfo(name, at.timetuple()[:6])
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(entry, "w") as member:
                for chunk in chunks:
                    member.write(chunk)
                    yield pipe.drain()
    yield pipe.drain()
