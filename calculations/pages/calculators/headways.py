from django import forms

from calculations import headways
from calculations.display import in_minutes
from calculations.following_moves import MOVES, separation
from calculations.margins import RESET
from calculations.pages.calculator import MADE_UP, Calculator, Example
from calculations.pages.forms import CalculatorForm, agreed_uplift, metres, minutes, mph, seconds
from calculations.pages.outcomes import Figure, Outcome, outcome_of

SECTIONS = ["section_1", "section_2", "section_3"]


class SignalForm(CalculatorForm):
    legends = {"section_1": "Signals", "train_length": "Trains", "reset": "Allowances"}
    field_order = [*SECTIONS, "overlap", "distant", "offset", "train_length", "mph", "second_mph"]

    section_1 = metres("First signal section")
    overlap = metres("Overlap", 0, 2000, help_text="Beyond the last signal.")
    offset = metres(
        "Offset",
        -5000,
        5000,
        required=False,
        help_text="From the signal to the timing point. A minus shortens the headway.",
    )
    train_length = metres("First train's length", 1, 2000)
    mph = mph("First train's speed", help_text="Its average until clear.")
    reset = seconds("System reset", 0, initial=RESET)
    sighting = seconds("Sighting", 0, initial=headways.SIGHTING)
    extra = agreed_uplift()

    def calculate(self) -> Outcome:
        given = self.given()
        sections = [given.pop(name) for name in SECTIONS if name in given]
        return outcome_of(headways.signal_headway(sections=sections, **given))


class TwoAspectForm(SignalForm):
    distant = metres("Distant to stop signal", help_text="On the approach to the section.")
    second_mph = mph("Second train's speed", required=False, help_text="If it differs.")


class ThreeAspectForm(SignalForm):
    section_2 = metres("Second signal section")


class FourAspectForm(ThreeAspectForm):
    section_3 = metres("Third signal section")


class StoppingForm(CalculatorForm):
    non_stop = seconds("Non-stop technical headway", help_text="From a signalling calculator.")
    pass_to_pass = seconds("Pass to pass", help_text="Technical time to the next timing point.")
    start_to_pass = seconds("Start to pass", help_text="The same link, from a stand.")
    intermediate_stop = seconds(
        "Further stop",
        0,
        required=False,
        help_text="Braking, dwell and restarting, if it stops again before the signal clears.",
    )
    extra = agreed_uplift()

    def calculate(self) -> Outcome:
        return outcome_of(headways.stopping_headway(**self.given()))


class AbsoluteBlockForm(CalculatorForm):
    transit = minutes("Transit time", 1, help_text="The first train, through the block.")
    x = minutes("The x in AB+x", help_text="For the signaller's actions and sighting.")
    extent = forms.ChoiceField(
        label="The block and the timing point",
        choices=[("inclusive", "Inclusive"), ("exclusive", "Exclusive")],
        initial="inclusive",
    )

    def calculate(self) -> Outcome:
        inclusive = self.cleaned_data["extent"] == "inclusive"
        result = headways.absolute_block(inclusive=inclusive, **self.given("transit", "x"))
        return outcome_of(result)


class MovesForm(CalculatorForm):
    legends = {"first": "The moves", "non_stop": "Planning values here"}
    _choices = [(move, verb.capitalize()) for move, verb in MOVES.items()]

    first = forms.ChoiceField(label="First train", choices=_choices, initial="depart")
    second = forms.ChoiceField(label="Second train", choices=_choices, initial="pass")
    platform = forms.ChoiceField(
        label="Platforms", choices=[("same", "The same"), ("other", "Different")], initial="same"
    )
    dwell = minutes("First train's dwell", required=False, help_text="If it arrives.")
    non_stop = minutes("Non-stop headway")
    stopping = minutes("Stopping headway", required=False)
    reoccupation = minutes("Platform reoccupation", required=False)
    junction_margin = minutes(
        "Junction margin", required=False, help_text="Only if these moves diverge or converge."
    )

    def calculate(self) -> Outcome:
        given = self.given()
        found = separation(same_platform=given.pop("platform") == "same", **given)
        least = "None" if found.seconds is None else in_minutes(found.seconds)
        figure = Figure("Least time between the moves", least, found.rule)
        return Outcome(planning=found.seconds, figures=[figure], working=found.working)


def _signals(label: str, sections: str, **data: object) -> Example:
    typed = dict(zip(SECTIONS, sections.split(), strict=False))
    return Example(label, typed | {name: str(value) for name, value in data.items()})


CALCULATORS = (
    Calculator(
        slug="headway-4-aspect",
        title="Headway, 4-aspect signals",
        summary="The non-stop headway where three signal sections must clear for a green.",
        paragraph="§1.5.1",
        kinds=("headway",),
        form_class=FourAspectForm,
        examples=(
            _signals(
                "The rules' example at 100 mph",
                "1223 1284 1086",
                overlap=184,
                train_length=240,
                mph=100,
            ),
            _signals("At 60 mph", "1223 1284 1086", overlap=184, train_length=400, mph=60),
            _signals(
                "Haywards Heath", "744 946 1009", overlap=200, train_length=240, mph=90, offset=104
            ),
        ),
    ),
    Calculator(
        slug="headway-3-aspect",
        title="Headway, 3-aspect signals",
        summary="The non-stop headway where two signal sections must clear for a green.",
        paragraph="§1.5.1",
        kinds=("headway",),
        form_class=ThreeAspectForm,
        examples=(
            _signals(
                "The rules' example at 70 mph", "1482 1248", overlap=222, train_length=120, mph=70
            ),
            _signals("At 40 mph", "1482 1248", overlap=222, train_length=350, mph=40),
        ),
    ),
    Calculator(
        slug="headway-2-aspect",
        title="Headway, 2-aspect signals",
        summary="The non-stop headway where the second train must see the distant at green.",
        paragraph="§1.5.1",
        kinds=("headway",),
        form_class=TwoAspectForm,
        examples=(
            _signals(
                "The rules' example", "2222", overlap=251, distant=794, train_length=120, mph=40
            )._replace(remark="The rules print 203 s, since they round 44.4 s up before adding."),
        ),
    ),
    Calculator(
        slug="headway-stopping",
        title="Stopping headway",
        summary="The headway behind a train that starts from a stand.",
        paragraph="§1.5.4",
        kinds=("headway",),
        form_class=StoppingForm,
        examples=(
            Example(
                "The rules' example",
                {"non_stop": "94", "pass_to_pass": "4:24", "start_to_pass": "5:30"},
            ),
        ),
    ),
    Calculator(
        slug="absolute-block",
        title="Absolute block",
        summary="The headway that AB+x gives behind a particular train.",
        paragraph="§1.5.7",
        kinds=("headway",),
        form_class=AbsoluteBlockForm,
        examples=(Example(MADE_UP, {"transit": "6½", "x": "2"}),),
    ),
    Calculator(
        slug="which-headway",
        title="Which headway applies",
        summary="The headway or margin between two trains that arrive, pass or depart.",
        paragraph="§1.5.5-6",
        form_class=MovesForm,
        examples=(
            Example(MADE_UP, {"first": "arrive", "dwell": "1", "non_stop": "2", "stopping": "3"}),
        ),
    ),
)
