"""Every change to a case. Each service is one transaction, and raises `Refused` if it cannot act.

One that takes a case returns a fresh copy of it.
"""

from proposals.services.answering import answer_tovr, update_schedule
from proposals.services.appealing import record_appeal, record_appeal_result
from proposals.services.casework import assign, comment, note, send_again, set_forum_number
from proposals.services.checking import (
    fail_qa,
    give_notice,
    pass_qa,
    record_trts,
    submit_calculation,
)
from proposals.services.consulting import Invitation, close_consultation, extend_consultation
from proposals.services.deciding import Verdict, decide
from proposals.services.drafting import (
    add_evidence,
    copy_tovr,
    discard,
    remove_evidence,
    save_proposal,
    save_tovr,
    start_change,
    start_tovr,
)
from proposals.services.entering import enter
from proposals.services.managing import add_holiday, remove_holiday, retry_message, save_period
from proposals.services.rescheduling import (
    move_option,
    pause_for_gap,
    periods_to_shorten,
    shorten_periods,
)
from proposals.services.responding import CounterValue, respond
from proposals.services.submitting import choose, submit_change, submit_proposal, submit_tovr
from proposals.services.updating import Act
from proposals.services.withdrawing import close_lapsed, withdraw, withdraw_proposal

__all__ = [
    "Act",
    "CounterValue",
    "Invitation",
    "Verdict",
    "add_evidence",
    "add_holiday",
    "answer_tovr",
    "assign",
    "choose",
    "close_consultation",
    "close_lapsed",
    "comment",
    "copy_tovr",
    "decide",
    "discard",
    "enter",
    "extend_consultation",
    "fail_qa",
    "give_notice",
    "move_option",
    "note",
    "pass_qa",
    "pause_for_gap",
    "periods_to_shorten",
    "record_appeal",
    "record_appeal_result",
    "record_trts",
    "remove_evidence",
    "remove_holiday",
    "respond",
    "retry_message",
    "save_period",
    "save_proposal",
    "save_tovr",
    "send_again",
    "set_forum_number",
    "shorten_periods",
    "start_change",
    "start_tovr",
    "submit_calculation",
    "submit_change",
    "submit_proposal",
    "submit_tovr",
    "update_schedule",
    "withdraw",
    "withdraw_proposal",
]
