"""One calculator: its form, what it is for, and its examples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from calculations.pages.forms import CalculatorForm
from calculations.pages.outcomes import Outcome

MADE_UP = "A made-up example"


class Example(NamedTuple):
    label: str
    data: Mapping[str, str]  # as typed, by field name; other fields keep their defaults
    remark: str = ""  # why the answer is not the one that the rules print


@dataclass(frozen=True, kw_only=True)
class Calculator:
    slug: str
    title: str
    summary: str
    paragraph: str
    kinds: tuple[str, ...] = ()
    form_class: type[CalculatorForm]
    examples: Sequence[Example]

    def example_form(self, index: int = 0, **kwargs: Any) -> CalculatorForm:
        """A bound, valid form. Takes `prefix` and `user`, as the form does."""
        blank = self.form_class(**kwargs)
        defaults = {field.name: field.value() for field in blank if field.value() is not None}
        typed = {**defaults, **self.examples[index].data}
        return self.form_class({blank.add_prefix(k): str(v) for k, v in typed.items()}, **kwargs)

    def run(self, form: CalculatorForm) -> Outcome:
        """The outcome of a valid form. Also saves a train or profile that the user named."""
        if not form.is_valid():
            raise ValueError("Only a valid form has an outcome.")
        title = f"{self.title} ({self.paragraph})"
        return replace(form.outcome, title=title, saved=form.keep())
