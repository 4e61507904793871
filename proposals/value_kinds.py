"""The kinds of planning value that can be proposed. A new kind is a new row."""

from dataclasses import dataclass

from django.db import models


class ValueKind(models.TextChoices):
    SRT = "srt", "SRT"
    HEADWAY = "headway", "Headway"
    JUNCTION_MARGIN = "junction_margin", "Junction margin"
    PLATFORM_REOCCUPATION = "platform_reoccupation", "Platform reoccupation"
    DWELL = "dwell", "Dwell"
    TURNROUND = "turnround", "Turnround"
    RUN_ROUND = "run_round", "Run-round"
    ENGINEERING_ALLOWANCE = "engineering_allowance", "Engineering allowance"


@dataclass(frozen=True, slots=True)
class KindRules:
    paragraph: str
    between_two_places: bool = False
    may_be_restrictive: bool = False  # §1.2.10
    rounds_cumulatively: bool = False  # so it may be under the technical value, §1.8.7
    also_allowed: tuple[int, ...] = ()  # seconds, besides half minutes


KIND_RULES: dict[str, KindRules] = {
    ValueKind.SRT: KindRules("§1.4", between_two_places=True),
    ValueKind.HEADWAY: KindRules("§1.5", between_two_places=True, may_be_restrictive=True),
    ValueKind.JUNCTION_MARGIN: KindRules("§1.6", may_be_restrictive=True),
    ValueKind.PLATFORM_REOCCUPATION: KindRules("§1.7"),
    ValueKind.DWELL: KindRules("§1.8", rounds_cumulatively=True, also_allowed=(45,)),
    ValueKind.TURNROUND: KindRules("§1.9"),
    ValueKind.RUN_ROUND: KindRules("§1.10"),
    ValueKind.ENGINEERING_ALLOWANCE: KindRules("§1.11", between_two_places=True),
}


def is_plannable(kind: str, seconds: int) -> bool:
    """§1.2.12: half minutes, but for §1.8.14's dwell."""
    return seconds >= 0 and (seconds % 30 == 0 or seconds in KIND_RULES[kind].also_allowed)
