"""The stock admin, with the work queue as its front page."""

from typing import Any

from django.contrib.admin import AdminSite
from django.contrib.admin.apps import AdminConfig
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import path


class Config(AdminConfig):
    default_site = "tpr_site.admin_site.Site"


class Site(AdminSite):
    site_header = site_title = "SRT Desk"
    enable_nav_sidebar = False  # Lists need the width, and the main menu leads everywhere.

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        # This module is read with the list of apps, before there are any models.
        from proposals.admin.queue import queue

        return queue(request)

    def records(self, request: HttpRequest) -> TemplateResponse:
        context = {"title": "Records and settings", "app_list": self.get_app_list(request)}
        return TemplateResponse(request, "admin/records.html", context)

    def get_urls(self) -> list[Any]:
        records = path("records/", self.admin_view(self.records), name="records")
        return [records, *super().get_urls()]
