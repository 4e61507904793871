from catalogue.models.agreed import AgreedSrt
from catalogue.models.editions import Edition, ImportJob, Kind
from catalogue.models.rows import Location, NetworkLink, TimingLink, TimingLoad, Traffic

__all__ = [
    "AgreedSrt",
    "Edition",
    "ImportJob",
    "Kind",
    "Location",
    "NetworkLink",
    "TimingLink",
    "TimingLoad",
    "Traffic",
]
