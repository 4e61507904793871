"""The baseline for pages and checks: a stock admin list page, 100 rows of 100,000."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.apps.registry import Apps
from django.contrib import admin
from django.db import connection, models
from django.template.backends.django import DjangoTemplates
from django.test import RequestFactory
from django.urls import path, set_urlconf

from participants.models import Role, User

ROWS = 100_000
COLUMNS = ("origin", "destination", "operator", "trains")
PROCESSORS = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
]


class Row(models.Model):
    origin = models.TextField()
    destination = models.TextField()
    operator = models.TextField()
    trains = models.IntegerField()

    class Meta:
        apps = Apps()  # so that the site never knows of it
        app_label, db_table = "catalogue", "stock_row"


def fill_table() -> None:
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    rows = (Row(None, f"A{n}", f"B{n}", "ZZ", n % 50) for n in range(ROWS))
    Row._default_manager.bulk_create(rows, batch_size=5000)


def stock_admin_page() -> Callable[[], str]:
    """Django's own view and templates, called directly: no middleware of ours slows it."""
    site = admin.AdminSite()
    site.register(Row, list_display=COLUMNS)
    model_admin: Any = site.get_model_admin(Row)
    urls: Any = (path("admin/", site.urls),)
    request = RequestFactory().get("/")
    request.user = User(role=Role.PLANNER)  # who may only view, so there are no boxes to tick
    engine = {
        "NAME": "stock",
        "DIRS": [Path(admin.__file__).with_name("templates")],
        "APP_DIRS": False,
        "OPTIONS": {"context_processors": PROCESSORS},
    }
    template = DjangoTemplates(engine).get_template("admin/change_list.html")

    def page() -> str:
        set_urlconf(urls)
        try:
            return template.render(model_admin.changelist_view(request).context_data, request)
        finally:
            set_urlconf(None)

    return page
