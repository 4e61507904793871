"""Rows of text boxes. A formset takes many seconds to draw a thousand rows, and this does not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import zip_longest
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.http import QueryDict
from django.utils.safestring import SafeString

from proposals.pages.drafting.forms import DraftForm

MOST_ERRORS_LISTED = 50


@dataclass(frozen=True)
class Column:
    name: str
    field: forms.Field
    is_extra: bool = False  # out of the way until it is asked for

    @cached_property
    def label(self) -> str:
        return str(self.field.label)

    @cached_property
    def is_hidden(self) -> bool:
        return self.field.widget.is_hidden

    @cached_property
    def attributes(self) -> str:
        attrs = {"autocomplete": "off", **self.field.widget.attrs}
        attrs.pop("maxlength", None)  # a browser would cut pasted text without a word
        return flatatt({name: str(value) for name, value in attrs.items()})


def hidden(name: str) -> Column:
    return Column(name, forms.CharField(required=False, widget=forms.HiddenInput))


class Grid:
    """Each column's boxes share a name, so rows can be moved in the browser as they are."""

    prefix: str
    noun: str  # for a row, in messages
    columns: Sequence[Column]

    def __init__(self, rows: Iterable[dict[str, str]]) -> None:
        self.rows = list(rows)  # as typed
        self.errors: dict[tuple[int, str], str] = {}
        self.focus: tuple[int, str] | None = None

    @classmethod
    def typed(cls, data: QueryDict) -> list[dict[str, str]]:
        names = [column.name for column in cls.columns]
        lists = (data.getlist(f"{cls.prefix}-{name}") for name in names)
        return [dict(zip(names, row, strict=True)) for row in zip_longest(*lists, fillvalue="")]

    @classmethod
    def row_of(cls, values: Mapping[str, Any]) -> dict[str, str]:
        shown = ((c.name, c.field.prepare_value(values.get(c.name))) for c in cls.columns)
        return {name: "" if value is None else str(value) for name, value in shown}

    def is_blank(self, index: int) -> bool:
        return not any(self.rows[index][c.name].strip() for c in self.columns if not c.is_hidden)

    def clean_row(self, index: int) -> dict[str, Any]:
        """A box that is blank or cannot be read is left out."""
        cleaned = {}
        for column in self.columns:
            if text := self.rows[index][column.name].strip():
                try:
                    cleaned[column.name] = column.field.clean(text)
                except forms.ValidationError as error:
                    self.errors[index, column.name] = " ".join(error.messages)
        return cleaned

    def anchor(self, index: int, name: str) -> str:
        return f"{self.prefix}-{index + 1}-{name}"

    def report(self, form: DraftForm) -> None:
        labels = {column.name: column.label for column in self.columns}
        errors = sorted(self.errors.items(), key=lambda error: error[0][0])
        for (index, name), message in errors[:MOST_ERRORS_LISTED]:
            place = f"{self.noun.capitalize()} {index + 1}, {labels[name]}"
            form.point_to(self.anchor(index, name), f"{place}: {message}")
        if (more := len(errors) - MOST_ERRORS_LISTED) > 0:
            form.add_error(None, f"{more:,} more boxes are marked below.")

    def errors_in(self, index: int) -> list[tuple[Column, str]]:
        return [(c, error) for c in self.columns if (error := self.errors.get((index, c.name)))]

    def box(self, index: int, column: Column, attributes: str = "") -> SafeString:
        name, value = column.name, escape(self.rows[index][column.name])
        common = f'name="{self.prefix}-{name}" value="{value}"'
        if column.is_hidden:
            return SafeString(f'<input type="hidden" {common}>')
        if (index, name) in self.errors:
            attributes += ' aria-invalid="true"'
        if (index, name) == self.focus:
            attributes += " autofocus"
        label = escape(f"{column.label}, {self.noun} {index + 1}")
        return SafeString(
            f'<input {common} id="{self.anchor(index, name)}" aria-label="{label}"'
            f"{column.attributes}{attributes}>"
        )

    def cell(self, index: int, column: Column, content: str = "") -> SafeString:
        """`content` is HTML to show in place of the plain box."""
        kind = f"{self.prefix}-{column.name}{' extra' if column.is_extra else ''}"
        content = content or self.box(index, column)
        return SafeString(f'<td class="{kind}" data-label="{escape(column.label)}">{content}</td>')

    @property
    def shown(self) -> list[Column]:
        return [column for column in self.columns if not column.is_hidden]

    @property
    def needs_extras(self) -> bool:
        extras = {column.name for column in self.columns if column.is_extra}
        return any(name in extras for _, name in self.errors)
