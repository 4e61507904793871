"""Bytes to text, by what the file shows and never by statistics, which turn ½ into a letter."""

import codecs

MEGABYTE = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python refuses five of Windows-1252's bytes; Windows reads them as Latin-1 does.
_WINDOWS = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
_OR_WINDOWS = "srt-desk-or-windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return _WINDOWS[error.object[error.start]], error.start + 1


codecs.register_error(_OR_WINDOWS, _as_windows)


def decoder_for(start: bytes) -> codecs.IncrementalDecoder:
    """UTF-16 by its mark or its NULs; otherwise UTF-8, with any other byte as Windows-1252."""
    wide = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    even, odd = start[0:400:2], start[1:400:2]
    if not wide and odd.count(0) > len(odd) / 2 > even.count(0):
        wide = "utf-16-le"
    if not wide and even.count(0) > len(even) / 2 > odd.count(0):
        wide = "utf-16-be"
    if wide:
        return codecs.getincrementaldecoder(wide)("replace")
    return codecs.getincrementaldecoder("utf-8-sig")(_OR_WINDOWS)
