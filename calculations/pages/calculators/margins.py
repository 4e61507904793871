from django import forms

from calculations.margins import RESET, junction_margin, platform_reoccupation
from calculations.pages.calculator import MADE_UP, Calculator, Example
from calculations.pages.forms import CalculatorForm, agreed_uplift, minutes, percent, seconds
from calculations.pages.outcomes import Outcome, outcome_of

CLEAR = "From the timing point until its rear is clear."
APPROACH = "From sighting the signal to the timing point."


class JunctionMarginForm(CalculatorForm):
    clear = seconds("First train clears", help_text=CLEAR)
    reset = seconds("Route reset", 0, initial=RESET, help_text="Until the signal clears.")
    approach = seconds("Second train approaches", help_text=APPROACH)
    uplift_percent = percent("Performance uplift", help_text="On the two trains' times only.")
    rounding = forms.ChoiceField(
        label="Agreed rounding",
        choices=[("up", "Up"), ("down", "Down")],
        initial="up",
        help_text="Never below the technical value.",
    )

    def calculate(self) -> Outcome:
        given = self.given()
        return outcome_of(junction_margin(round_downwards=given.pop("rounding") == "down", **given))


class ReoccupationForm(CalculatorForm):
    clear = seconds("First train clears", required=False, help_text=CLEAR)
    reset = seconds("System reset", 0, initial=RESET)
    approach = seconds("Second train approaches", required=False, help_text=APPROACH)
    headway = minutes(
        "Non-stop planning headway",
        required=False,
        help_text="The default without the trains' times, and the most it should be.",
    )
    extra = agreed_uplift()

    def calculate(self) -> Outcome:
        return outcome_of(platform_reoccupation(**self.given()))


_JUNCTION = {"clear": "73", "reset": "9", "approach": "62"}

CALCULATORS = (
    Calculator(
        slug="junction-margin",
        title="Junction margin",
        summary="The time between two trains on conflicting moves.",
        paragraph="§1.6",
        kinds=("junction_margin",),
        form_class=JunctionMarginForm,
        examples=(
            Example("The rules' example", _JUNCTION),
            Example("With 10% uplift", _JUNCTION | {"uplift_percent": "10"}),
        ),
    ),
    Calculator(
        slug="platform-reoccupation",
        title="Platform reoccupation",
        summary="The time from one train leaving a platform to the next arriving at it.",
        paragraph="§1.7",
        kinds=("platform_reoccupation",),
        form_class=ReoccupationForm,
        examples=(Example(MADE_UP, {"clear": "48", "approach": "81", "headway": "3"}),),
    ),
)
