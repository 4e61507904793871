"""Times of day and dates, as planners and spreadsheets write them."""

import re
from datetime import date, datetime, timedelta

from calculations.problems import ReadError, quote

DAY = 24 * 3600

_CLOCK = re.compile(
    # A spreadsheet may put a date first. Working timetables write 10/27 and 10+27.
    r"(?:\d{4}-\d\d-\d\d[ t]|\d\d?/\d\d?/\d{4} )?"
    r"(?P<hours>\d\d?)(?P<mark>[:. /+])?(?P<minutes>[0-5]\d)"
    r"(?: ?(?P<half>h|½|1/2)|(?P<point>[.,]5)|[:.](?P<seconds>[0-5]\d)(?:\.0+)?)?"
    r"(?: ?(?P<noon>[ap])\.?m\.?)?"
)
_SHARE_OF_A_DAY = re.compile(r"0[.,]\d{3,20}")
# A date that has lost its format shows as the days since this one.
_DAY_ZERO = date(1899, 12, 30)
_DAY_NUMBER = re.compile(r"[4-6][0-9]{4}")
_DATES = ("%d %m %Y", "%d %m %y", "%Y %m %d", "%d %b %Y", "%d %b %y", "%d %B %Y", "%d %B %y")


def parse_clock(text: str) -> int:
    """Seconds after midnight, from 1027H, 10:27½, 10:27:30, 927 or 9:27 pm. Raises ReadError."""
    tidy = " ".join(text.lower().split())
    if _SHARE_OF_A_DAY.fullmatch(tidy):
        return round(float(tidy.replace(",", ".")) * DAY) % DAY
    if match := _CLOCK.fullmatch(tidy):
        hours = int(match["hours"])
        if match["noon"] and 1 <= hours <= 12:
            hours = hours % 12 + 12 * (match["noon"] == "p")
        seconds = 30 if match["half"] or match["point"] else int(match["seconds"] or 0)
        # A spreadsheet's sums run on past midnight, as 25:10:00.
        if hours <= 24 or (hours < 48 and match["seconds"]):
            return (hours * 3600 + int(match["minutes"]) * 60 + seconds) % DAY
    raise ReadError(f"{quote(text)} is not a time of day. Write it like 09:27, 0927 or 09:27½.")


def format_clock(seconds: int | None) -> str:
    """10:27, 10:27½ or 10:27:15, and nothing for None. Each reads back unchanged."""
    if seconds is None:
        return ""
    minutes, rest = divmod(seconds % DAY, 60)
    ending = {0: "", 30: "½"}.get(rest, f":{rest:02}")
    return f"{minutes // 60:02}:{minutes % 60:02}{ending}"


def parse_date(text: str) -> date:
    """Day first, unless the year has four figures and comes first. Raises ReadError."""
    if _DAY_NUMBER.fullmatch(text):
        return _DAY_ZERO + timedelta(int(text))
    without_time = re.sub(r"[ T]\d\d?:\d\d.*|(?<=\d)(st|nd|rd|th)\b", "", text)
    words = " ".join(re.findall(r"\w+", without_time))
    for pattern in _DATES:
        try:
            return datetime.strptime(words, pattern).date()  # noqa: DTZ007
        except ValueError:
            continue
    raise ReadError(f"{quote(text)} is not a date. Write the day first, like 27/03/2027.")
