"""The baseline for pages and checks: a stock admin list page, 100 rows of 100,000."""

from collections.abc import Callable

from django.contrib import admin
from django.test import RequestFactory

ROWS = 100_000


def stock_admin_page() -> Callable[[], object]:
    """Fill a table, and give a function that renders its list. Call it inside `scratch_site`.

    The view is called directly, so the baseline gains nothing from our middleware.
    """
    from catalogue import bulk, traffic
    from catalogue.models import Edition, Kind, Traffic
    from participants.models import Role, User

    # The edition never comes into use, so nothing else sees these rows.
    edition = Edition.objects.create(kind=Kind.TIMETABLE)
    rows = [(f"A{n}", f"B{n}", "ZZ", n % 50) for n in range(ROWS)]
    bulk.store(Traffic, edition.pk, traffic.COLUMNS, rows)
    bulk.refresh_statistics([Traffic])
    model_admin = admin.ModelAdmin(Traffic, admin.AdminSite())
    model_admin.list_display = traffic.COLUMNS
    request = RequestFactory().get("/")
    request.user = User(role=Role.PLANNER)
    return lambda: model_admin.changelist_view(request).render()  # type: ignore[attr-defined]
