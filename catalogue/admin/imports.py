"""Starting an import, and watching it."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from calculations.decoding import MEGABYTE
from catalogue import jobs, tasks
from catalogue.admin.lists import ReadOnlyAdmin
from catalogue.models import AgreedSrt, ImportJob, Kind
from catalogue.pages.fields import SeveralFilesInput
from participants.models import User

MOST_FILES = 20
MOST_MEGABYTES = 1024


class SeveralFilesField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        files = [clean_one(file) for file in data or [None]]
        if len(files) > MOST_FILES:
            raise forms.ValidationError(f"Choose no more than {MOST_FILES} files.")
        if sum(file.size for file in files) > MOST_MEGABYTES * MEGABYTE:
            raise forms.ValidationError(
                f"The files come to over {MOST_MEGABYTES:,} MB. Compress them with gzip or zip."
            )
        return files


class ImportForm(forms.Form):
    kind = forms.ChoiceField(
        label="Kind of import",
        choices=[
            (Kind.BPLAN, "A BPLAN extract (PIF): locations, links, timing loads and SRTs"),
            (Kind.TIMETABLE, "A full timetable (CIF or JSON): who runs where"),
        ],
        widget=forms.RadioSelect,
        error_messages={"required": "Choose what you are importing."},
    )
    uploads = SeveralFilesField(
        label="Files",
        help_text="Plain, gzipped or zipped. If it comes in several files, choose them all.",
        error_messages={"required": "Choose at least one file."},
    )


@admin.register(ImportJob)
class ImportJobAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "state", "file_names", "started_by", "queued_at", "latest"]
    list_select_related = ["started_by"]
    ordering = ["-pk"]

    @admin.display(description="files")
    def file_names(self, job: ImportJob) -> str:
        return ", ".join(file["name"] for file in job.files)

    @admin.display(description="progress or outcome")
    def latest(self, job: ImportJob) -> str:
        return job.progress or job.outcome.replace("\n", "; ")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and request.user.is_manager

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied("Only a manager can start an import.")
        assert isinstance(request.user, User)
        form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
        if not form.is_valid():
            return self._page(request, "start", title="Start an import", form=form)
        job = jobs.queue_import(
            kind=form.cleaned_data["kind"], uploads=form.cleaned_data["uploads"], by=request.user
        )
        transaction.on_commit(lambda: tasks.run_imports.delay(), robust=True)
        return redirect("admin:catalogue_importjob_change", job.pk)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if request.method == "POST" or not self.has_view_permission(request):
            raise PermissionDenied("An import cannot be edited.")
        if (job := self.get_object(request, object_id)) is None:
            raise Http404
        is_new_bplan = job.state == job.State.DONE and job.kind == Kind.BPLAN
        return self._page(
            request,
            "progress",
            title=str(job),
            job=job,
            may_differ=is_new_bplan and AgreedSrt.objects.exists(),
        )

    def _page(self, request: HttpRequest, name: str, **context: Any) -> HttpResponse:
        context = {**self.admin_site.each_context(request), "opts": self.opts, **context}
        return TemplateResponse(request, f"admin/catalogue/importjob/{name}.html", context)
