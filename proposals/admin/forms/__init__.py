"""The form for each action in `proposals.actions`."""

from proposals.admin.forms import answering, casework, consulting, deciding, emailed
from proposals.admin.forms.base import CaseForm

FORMS: dict[str, type[CaseForm]] = {
    "discard": casework.Discard,
    "choose": emailed.Choose,
    "submit_change": consulting.SubmitChange,
    "pass_qa": consulting.PassQa,
    "fail_qa": consulting.FailQa,
    "submit_calculation": consulting.SubmitCalculation,
    "record_trts": answering.RecordTrts,
    "give_notice": consulting.GiveNotice,
    "respond": emailed.Respond,
    "extend_consultation": consulting.Extend,
    "close_consultation": consulting.CloseEarly,
    "decide": deciding.Decide,
    "enter": deciding.Enter,
    "answer_tovr": answering.AnswerTovr,
    "update_schedule": answering.UpdateSchedule,
    "record_appeal": emailed.RecordAppeal,
    "record_appeal_result": deciding.RecordAppealResult,
    "move_option": casework.MoveOption,
    "pause_for_gap": casework.PauseForGap,
    "shorten_periods": casework.ShortenPeriods,
    "withdraw_proposal": emailed.WithdrawProposal,
    "withdraw": emailed.Withdraw,
    "close_lapsed": casework.CloseLapsed,
    "assign": casework.Assign,
    "set_forum_number": casework.SetForumNumber,
    "send_again": casework.SendAgain,
    "comment": casework.Comment,
    "note": casework.Note,
}

# Planners draft on the same pages as operators do.
DRAFTED = ("edit_tovr", "edit_proposal", "submit_tovr", "submit_proposal")

# Where the table's label is in the operator's voice.
LABELS = {
    "choose": "Log the operator's choice",
    "submit_tovr": "Log the TOVR",
    "submit_proposal": "Log the operator's proposal",
    "respond": "Log a response",
    "withdraw_proposal": "Log the withdrawal of the proposal only",
    "withdraw": "Log a withdrawal",
    "comment": "Write to the operator",
}
