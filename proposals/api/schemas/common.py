"""Parts of more than one answer."""

from datetime import datetime
from typing import Any

from django.conf import settings
from django.urls import reverse
from pydantic import AliasPath, BaseModel, ConfigDict, Field, computed_field

from calculations.report import Finding, Result, Suggestion
from proposals.procedures import Party, Procedure, Task


def read_from(path: str, **more: Any) -> Any:
    """A field that is read from a dotted path."""
    return Field(validation_alias=AliasPath(*path.split(".")), **more)


class Shown(BaseModel):
    """Filled from an object's attributes."""

    model_config = ConfigDict(
        from_attributes=True,
        populate_by_name=True,
        json_schema_serialization_defaults_required=True,
    )


class Operator(Shown):
    code: str
    name: str


class EvidenceFile(Shown):
    id: int
    name: str
    size: int
    sha256: str

    @computed_field  # type: ignore[prop-decorator]
    @property
    def url(self) -> str:
        return settings.SITE_URL + reverse("api:download_evidence", args=[self.id])


class Checks(Shown):
    """The quality checks on one value."""

    result: Result
    findings: list[Finding]
    suggestion: Suggestion | None
    rounded: int | None = Field(description="What the rounding method gives, in seconds.")
    drift: float | None = Field(description="Planning less technical seconds, summed so far.")


class ForecastStage(Shown):
    task: Task
    party: Party
    due_at: datetime | None


class Forecast(Shown):
    """When each step would end if every one took its full time."""

    stages: list[ForecastStage]
    finish: datetime
    response_at: datetime | None
    first_runs_at: datetime | None
    is_too_late: bool = Field(description="The train would run before the TOVR is answered.")
    in_time: list[Procedure] = Field(description="If it is too late, the options that are not.")
