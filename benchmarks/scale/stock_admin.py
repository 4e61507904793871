"""The baseline for pages and checks: a stock admin list page, 100 rows of 100,000."""

from pathlib import Path
from typing import Any

from django.contrib import admin
from django.db import connection, models
from django.template.backends.django import DjangoTemplates
from django.test import RequestFactory

from benchmarks.scale.figures import Work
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
        app_label, db_table, managed = "admin", "stock_row", False


def fill_table() -> None:
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    rows = (Row(None, f"A{n}", f"B{n}", "ZZ", n % 50) for n in range(ROWS))
    Row._default_manager.bulk_create(rows, batch_size=5000)


def stock_admin_page() -> Work:
    """Django's own view and templates, called directly: no middleware of ours slows it."""
    model_admin: Any = admin.ModelAdmin(Row, admin.AdminSite())
    model_admin.list_display = COLUMNS
    request = RequestFactory().get("/")
    request.user = User(role=Role.PLANNER)
    folders, options = (
        [Path(admin.__file__).with_name("templates")],
        {"context_processors": PROCESSORS},
    )
    engine = DjangoTemplates(
        {"NAME": "stock", "DIRS": folders, "APP_DIRS": False, "OPTIONS": options}
    )
    template = engine.get_template("admin/change_list.html")
    return lambda: template.render(model_admin.changelist_view(request).context_data, request)
