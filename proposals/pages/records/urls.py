from django.urls import path

from proposals.pages.records import connections, documents

urlpatterns = [
    path("cases/<slug:reference>/record/", documents.case_page, name="case-record"),
    path("cases/<slug:reference>/record.zip", documents.case_zip, name="case-zip"),
    path("proposals/<slug:reference>/record/", documents.proposal_page, name="proposal-record"),
    path("proposals/<slug:reference>/record.zip", documents.proposal_zip, name="proposal-zip"),
    path("accounts/api-tokens/", connections.api_tokens, name="api-tokens"),
    path("accounts/calendar/", connections.calendar_feed, name="calendar-feed"),
    path("calendar/<slug:secret>.ics", connections.calendar_file, name="calendar-file"),
]
