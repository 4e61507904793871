"""From what people call a location or a timing load to its TIPLOC or label."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from calculations.display import listed
from calculations.problems import quote
from calculations.timing_loads import Load, fitting_labels, parse_short_form
from catalogue.models import Location, TimingLoad
from catalogue.queries import location_names

MOST_OFFERED = 5
# Looking for near matches is slow, and a sheet with more mistakes has some other trouble.
MOST_SEARCHES = 20

_TIPLOC = re.compile(r"[A-Z0-9]{1,7}")
_WITH_TIPLOC = re.compile(r".*\(([A-Z0-9]{1,7})\)")
_LONGEST_LABEL = 40
_SAME_WORDS = {"junction": "jn", "junc": "jn", "jcn": "jn", "jct": "jn", "&": "and"} | {
    "sidings": "sdgs",
    "siding": "sdg",
    "road": "rd",
    "street": "st",
}


@dataclass(frozen=True, slots=True)
class Resolved:
    """There is a `value` or else a `problem`, which is a sentence for the user."""

    value: str = ""  # the TIPLOC or label
    known: bool = False  # False for one of the right shape that the catalogue lacks
    problem: str = ""
    near: tuple[str, ...] = ()  # TIPLOCs or labels that may have been meant
    note: str = ""  # what was assumed, with no full stop


def resolve_locations(texts: Iterable[str]) -> dict[str, Resolved]:
    """Each text by TIPLOC, unique name or "Name (TIPLOC)", in at most two queries."""
    texts = list(dict.fromkeys(texts))
    tiplocs = location_names(text for text in texts if _TIPLOC.fullmatch(text))
    resolved = {text: Resolved(text, known=True) for text in tiplocs}
    if rest := [text for text in texts if text not in resolved]:
        places = _Places(dict(Location.objects.current().values_list("tiploc", "name")))
        resolved |= {text: places.resolve(text) for text in rest}
    return resolved


def resolve_loads(texts: Iterable[str]) -> dict[str, Resolved]:
    """Each text by label, unique description or Appendix G short form, in one query."""
    rows = TimingLoad.objects.current().order_by("label").values_list(*Load._fields)
    loads = _Loads([Load(*row) for row in rows])
    return {text: loads.resolve(text) for text in dict.fromkeys(texts)}


def resolve_line(text: str, lines: Iterable[str]) -> str:
    """A line code in the case that the link has it. A few real ones are lower case."""
    lines = list(lines)
    if text in lines:
        return text
    return next((line for line in lines if line.upper() == text.upper()), text.upper())


def _exact(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _loose(text: str) -> str:
    words = re.findall(r"[^\W_]+|&", re.sub(r"['’.]", "", _exact(text)))
    return " ".join(_SAME_WORDS.get(word, word) for word in words)


def _label(text: str) -> str:
    return _exact(text).replace(" ", "").removesuffix("/")


class _Index:
    """Values by a spelling of their names."""

    def __init__(self, spell: Callable[[str], str], names: Iterable[tuple[str, str]]) -> None:
        self.spell = spell
        self.values: dict[str, list[str]] = defaultdict(list)
        self.searches = 0
        for value, name in sorted(names):
            if spelling := spell(name):
                self.values[spelling].append(value)

    def find(self, text: str) -> list[str]:
        return self.values.get(self.spell(text), [])

    def near(self, text: str) -> tuple[str, ...]:
        self.searches += 1
        if self.searches > MOST_SEARCHES:
            return ()
        close = get_close_matches(self.spell(text)[:100], self.values, n=3, cutoff=0.75)
        return tuple(value for name in close for value in self.values[name])[:MOST_OFFERED]


class _Places:
    def __init__(self, names: dict[str, str]) -> None:
        self.names = names
        self.exact, self.loose = _Index(_exact, names.items()), _Index(_loose, names.items())
        self.codes = _Index(_exact, ((tiploc, tiploc) for tiploc in names))

    def resolve(self, text: str) -> Resolved:
        code = _exact(text).upper()
        named = self.exact.find(text) or self.loose.find(text)
        if code in self.names:
            if named and code not in named:
                note = f"{quote(text)} was read as the TIPLOC of {self.names[code]}, not as a name"
                return Resolved(code, known=True, near=tuple(named), note=note)
            return Resolved(code, known=True)
        if len(named) == 1:
            return Resolved(named[0], known=True)
        if named:
            problem = f"{quote(text)} is the name of {len(named)} locations."
            return Resolved(problem=f"{problem} Use {self._offer(named)}.", near=tuple(named))
        if (match := _WITH_TIPLOC.fullmatch(text.strip())) and match[1] in self.names:
            return Resolved(match[1], known=True)
        if _TIPLOC.fullmatch(code):
            return Resolved(code, near=self.codes.near(text) or self.loose.near(text))
        near = self.loose.near(text)
        advice = f"Did you mean {self._offer(near)}?" if near else "Try its TIPLOC."
        if not self.names:
            advice = "The catalogue is empty until BPLAN is imported."
        return Resolved(problem=f"No location is called {quote(text)}. {advice}", near=near)

    def _offer(self, tiplocs: Iterable[str]) -> str:
        return listed([f"{t} ({self.names[t]})" for t in tiplocs][:MOST_OFFERED], "or")


class _Loads:
    def __init__(self, loads: list[Load]) -> None:
        self.loads = loads
        self.known = {load.label for load in loads}
        self.labels = _Index(_label, ((load.label, load.label) for load in loads))
        self.descriptions = _Index(_exact, ((load.label, load.description) for load in loads))

    def resolve(self, text: str) -> Resolved:
        if text in self.known:
            return Resolved(text, known=True)
        found, note = self.labels.find(text) or self.descriptions.find(text), ""
        if not found and (form := parse_short_form(text)):
            found = fitting_labels(form, self.loads)
            note = f"{quote(text)} was read as {', '.join(found)}"
        if len(found) == 1:
            return Resolved(found[0], known=True, note=note)
        if found:
            choices = listed(found[:MOST_OFFERED], "or")
            problem = f"{quote(text)} fits {len(found)} timing loads. Use {choices}."
            return Resolved(problem=problem, near=tuple(found))
        near = self.labels.near(text) or self.descriptions.near(text)
        label = " ".join(text.split())
        if 0 < len(label) <= _LONGEST_LABEL:
            return Resolved(label, near=near)
        return Resolved(problem=no_such_load(text, near), near=near)


def no_such_load(text: str, near: tuple[str, ...]) -> str:
    advice = f"Did you mean {listed(near, 'or')}?" if near else "Use a label like 66/1800/60."
    return f"No timing load is called {quote(text)}. {advice}"
