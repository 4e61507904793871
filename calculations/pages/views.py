from typing import cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from calculations.pages.downloads import download
from calculations.pages.models import SavedInput, may_save
from calculations.pages.registry import CALCULATORS, GROUPS
from participants.models import User


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "calculators/index.html", {"groups": GROUPS})


@require_http_methods(["GET", "HEAD", "POST"])
def calculate(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in CALCULATORS:
        raise Http404("There is no such calculator.")
    calculator = CALCULATORS[slug]
    user = cast(User, request.user)
    examples = {str(index + 1): index for index in range(len(calculator.examples))}
    remark = ""
    if request.method == "POST":
        form = calculator.form_class(request.POST, request.FILES, user=user)
    elif request.GET.get("example") in examples:
        chosen = examples[request.GET["example"]]
        form = calculator.example_form(chosen, user=user)
        remark = calculator.examples[chosen].remark
    else:
        form = calculator.form_class(user=user)
    outcome = calculator.run(form) if form.is_valid() else None
    if outcome and "download" in request.POST:
        return download(f"{slug}.txt", outcome.evidence)
    context = {"calculator": calculator, "form": form, "outcome": outcome, "remark": remark}
    return render(request, "calculators/calculator.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def saved(request: HttpRequest) -> HttpResponse:
    """The organisation's trains and profiles. Deleting one asks first."""
    user = cast(User, request.user)
    kept = SavedInput.objects.visible_to(user).select_related("saved_by").defer("typed")
    data = request.POST if request.method == "POST" else request.GET
    chosen = next((each for each in kept if str(each.pk) == data.get("delete")), None)
    if request.method == "POST":
        if not may_save(user):
            raise PermissionDenied("Viewers cannot delete saved trains or profiles.")
        if chosen:
            chosen.delete()
            messages.success(request, f"Deleted ‘{chosen}’.")
        else:
            messages.warning(request, "That is no longer saved. Nothing was changed.")
        return redirect("saved-inputs")
    context = {"kept": kept, "chosen": chosen, "may_delete": may_save(user)}
    return render(request, "calculators/saved.html", context)
