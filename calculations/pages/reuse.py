"""Filling part of a form from a saved train or profile, and saving it under a name."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from calculations.pages.forms import CalculatorForm
from calculations.pages.models import Kind, SavedInput, may_save


class ReusingForm(CalculatorForm):
    """Adds `saved_<kind>` and `save_<kind>_as` for each kind in `parts`."""

    parts: Mapping[Kind, Sequence[str]]  # the fields that make up each kind

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.kept = SavedInput.objects.visible_to(self.user)
        self.taken: dict[Kind, str] = {}
        for kind in self.parts:
            self._offer(kind)
            self.not_evidence += (f"saved_{kind}", f"save_{kind}_as")
            if may_save(self.user):
                self.fields[f"save_{kind}_as"] = forms.CharField(
                    label=f"Save this {kind} as",
                    required=False,
                    max_length=80,
                    help_text="For your organisation to reuse.",
                    widget=forms.TextInput({"class": "form-control", "autocomplete": "off"}),
                )
        self.order_fields(self.field_order)

    def _offer(self, kind: Kind) -> None:
        name = f"saved_{kind}"
        choices = {str(pk): n for pk, n in self.kept.filter(kind=kind).values_list("pk", "name")}
        chosen = self.data.get(self.add_prefix(name))
        if not choices and not chosen:
            return
        self.fields[name] = forms.ChoiceField(
            label=f"Use a saved {kind}",
            required=False,
            choices=[("", "No, as entered below"), *choices.items()],
            help_text="It replaces what is below when you calculate.",
            error_messages={"invalid_choice": f"That {kind} is no longer saved."},
            widget=forms.Select({"class": "form-select"}),
        )
        if chosen in choices and (saved := self.kept.filter(pk=chosen).first()):
            for field in self.parts[kind]:
                self.show(field, saved.typed.get(field, ""))
            # Now that the boxes hold it, a change to one of them must count next time.
            self.show(name, "")
            self.taken[kind] = saved.name

    def _typed(self, kind: Kind) -> dict[str, str]:
        return {name: "\n".join((self[name].data or "").splitlines()) for name in self.parts[kind]}

    def _to_save(self) -> dict[Kind, str]:
        names = {kind: self.cleaned_data.get(f"save_{kind}_as") for kind in self.parts}
        return {kind: name for kind, name in names.items() if name}

    def full_clean(self) -> None:
        super().full_clean()
        for kind, name in self._to_save().items() if self.is_bound else ():
            other = self.kept.filter(kind=kind, name=name).first()
            if other and other.typed != self._typed(kind):
                message = f"A different {kind} has this name. Choose another, or delete that one."
                self.add_error(f"save_{kind}_as", message)

    def keep(self) -> list[str]:
        told = [f"Used the saved {kind} ‘{name}’." for kind, name in self.taken.items()]
        for kind, name in self._to_save().items():
            saved, _ = SavedInput.objects.get_or_create(
                organisation=self.user.organisation if self.user else None,
                kind=kind,
                name=name,
                defaults={"typed": self._typed(kind), "saved_by": self.user},
            )
            if saved.typed == self._typed(kind):
                self.show(f"save_{kind}_as", "")
                told.append(f"Saved the {kind} as ‘{name}’.")
            else:
                told.append(f"The {kind} was not saved: a colleague has just used that name.")
        return told
