from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods, require_safe

from calculations.pages.registry import CALCULATORS, GROUPS


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "calculators/index.html", {"groups": GROUPS})


@require_http_methods(["GET", "HEAD", "POST"])
def calculate(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in CALCULATORS:
        raise Http404("There is no such calculator.")
    calculator = CALCULATORS[slug]
    user = request.user if request.user.is_authenticated else None
    examples = {str(index + 1): index for index in range(len(calculator.examples))}
    if request.method == "POST":
        form = calculator.form_class(request.POST, request.FILES, user=user)
    elif request.GET.get("example") in examples:
        form = calculator.example_form(examples[request.GET["example"]], user=user)
    else:
        form = calculator.form_class(user=user)
    outcome = calculator.run(form) if form.is_valid() else None
    if outcome and "download" in request.POST:
        return HttpResponse(
            outcome.evidence,
            content_type="text/plain; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, f"{slug}.txt")},
        )
    context = {"calculator": calculator, "form": form, "outcome": outcome}
    return render(request, "calculators/calculator.html", context)
