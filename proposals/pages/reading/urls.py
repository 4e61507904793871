from django.urls import path

from proposals.models import Stance
from proposals.pages.reading import case, dates, home, proposal, register, responding

CASE, PROPOSAL = "cases/<slug:reference>/", "proposals/<slug:reference>/"

urlpatterns = [
    path("", home.home, name="home"),
    path(CASE, case.case_page, name="case"),
    path(CASE + "choose/", case.choose, name="case-choose"),
    path(CASE + "withdraw/", case.withdraw, name="case-withdraw"),
    path(CASE + "withdraw-proposal/", case.withdraw_proposal, name="case-withdraw-proposal"),
    path(PROPOSAL, proposal.proposal_page, name="proposal"),
    path(PROPOSAL + "agree/", responding.respond, {"stance": Stance.AGREE}, "proposal-agree"),
    path(PROPOSAL + "object/", responding.respond, {"stance": Stance.OBJECT}, "proposal-object"),
    path(
        PROPOSAL + "investigate/",
        responding.respond,
        {"stance": Stance.INVESTIGATE},
        "proposal-investigate",
    ),
    path(PROPOSAL + "counter/", responding.counter, name="proposal-counter"),
    path(PROPOSAL + "counter/sheet.<slug:kind>", responding.sheet, name="proposal-counter-sheet"),
    path(PROPOSAL + "appeal/", proposal.appeal, name="proposal-appeal"),
    path("evidence/<int:pk>/", proposal.evidence, name="evidence"),
    path("register/", register.register, name="register"),
    path("register/<int:pk>/", register.rule, name="register-rule"),
    path("timetable-dates/", dates.timetable_dates, name="timetable-dates"),
]
