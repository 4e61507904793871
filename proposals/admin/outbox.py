"""Every email, what became of it, and another try for those that failed."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html

from proposals import services, wording
from proposals.admin.case_filters import Filter, Options, by_choice
from proposals.admin.lists import ListAdmin, case_link, of_case_or_person
from proposals.admin.pages import page
from proposals.errors import Refused
from proposals.mail.sending import build
from proposals.models import Message
from proposals.pages.acting import person
from proposals.work_queue import NOT_DELIVERED

MOST_AT_ONCE = 1000


class StatusFilter(Filter):
    title = parameter_name = "status"

    def options(self, request: HttpRequest) -> Options:
        # SQLite uses the index of the few not sent only given its condition, and statuses to seek.
        sent = Message.Status.SENT
        not_sent, others = ~Q(status=sent), [each for each in Message.Status if each != sent]
        return {"problems": ("Any problem", NOT_DELIVERED & not_sent & Q(status__in=others))} | {
            status: (label, match if status == sent else match & not_sent)
            for status, (label, match) in by_choice("status", Message.Status.choices).items()
        }


@admin.register(Message)
class OutboxAdmin(ListAdmin):
    list_display = ["subject", "to", case_link, "created", "state"]
    list_filter = [StatusFilter]
    list_select_related = ["user", "case"]
    ordering = ["-pk"]
    sortable_by = ()
    search_fields = ["subject"]
    search_help_text = "A case's reference, or part of a person's name or address."
    actions = ["retry"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Message], search_term: str
    ) -> tuple[QuerySet[Message], bool]:
        return queryset.filter(of_case_or_person(search_term, "user")), False

    def to(self, message: Message) -> str:
        return format_html('{}<span class="under">{}</span>', message.user, message.user.email)

    def created(self, message: Message) -> str:
        return wording.when(message.created_at)

    @admin.display(description="status")
    def state(self, message: Message) -> str:
        status = message.get_status_display()
        if not message.error:
            return status
        error = wording.one_line(message.error, 200)
        return format_html(
            '<b class="tag {}">{}</b><span class="under">{}</span>', message.status, status, error
        )

    @admin.action(description="Try sending the ticked emails again")
    def retry(self, request: HttpRequest, chosen: QuerySet[Message]) -> None:
        act, done = services.Act(person(request), timezone.now()), 0
        for message in chosen.filter(NOT_DELIVERED)[:MOST_AT_ONCE]:
            try:
                services.retry_message(message, act)
                done += 1
            except Refused as refusal:
                messages.warning(request, str(refusal))
        if done:
            messages.success(request, f"{wording.count(done, 'email')} will be tried again now.")
        else:
            messages.warning(
                request, "Nothing was queued: only an email that failed is tried again."
            )

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if (message := self.get_object(request, object_id)) is None:
            raise Http404
        this = Message.objects.filter(pk=message.pk)
        if request.method == "POST":
            self.retry(request, this)
            return redirect(request.path)
        return page(
            request,
            "email",
            title=message.subject,
            email=message,
            text=build(message).body,
            may_retry=this.filter(NOT_DELIVERED).exists(),
        )
