"""Writing SRTs as BPLAN's TLK rows."""

from collections.abc import Sequence

from calculations.srts import PASS, STOP
from catalogue.timelines import Srt

SPEEDS = {STOP: "0", PASS: "-1"}


def split_label(label: str) -> list[str]:
    """Four fields that join to this label, for a load that the catalogue no longer has."""
    return [*label.rsplit("/", 3), "", "", ""][:4]


def tlk_row(srt: Srt, load: Sequence[str]) -> str:
    """`load` is the traction, trailing load, speed and RA or gauge. Padding is as BPLAN's own."""
    key = srt.key
    traction, trailing_load, speed, gauge = load
    minutes, seconds = divmod(srt.seconds, 60)
    fields = (
        *("TLK", "A", key.origin, key.destination, key.line.ljust(3)),
        *(traction, trailing_load.ljust(5), speed, gauge.ljust(1)),
        *(SPEEDS.get(key.entry, key.entry), SPEEDS.get(key.exit, key.exit)),
        f"{srt.start:%d-%m}-{srt.start.year:04} 00:00:00",
        f"{srt.end:%d-%m}-{srt.end.year:04} 23:59:59" if srt.end else "",
        f"+{minutes:02}'{seconds:02}",
        srt.reference,
    )
    return "\t".join(fields) + "\r\n"
