from dataclasses import dataclass
from datetime import datetime, timedelta

from proposals.models import LastSweep, Message

SWEEP_STALLS_AFTER = timedelta(minutes=5)
OUTBOX_STALLS_AFTER = timedelta(minutes=15)


@dataclass(frozen=True, slots=True)
class Health:
    last_sweep: datetime | None
    sweep_stalled: bool
    outbox_stalled: bool
    unsent: int


def status(now: datetime) -> Health:
    last = LastSweep.objects.values_list("at", flat=True).first()
    unsent = Message.objects.filter(send_at__isnull=False)
    # One recipient's server putting us off is no fault in the outbox.
    stuck = unsent.filter(status=Message.Status.WAITING, created_at__lt=now - OUTBOX_STALLS_AFTER)
    return Health(
        last_sweep=last,
        sweep_stalled=last is None or now - last > SWEEP_STALLS_AFTER,
        outbox_stalled=stuck.exists(),
        unsent=unsent.count(),
    )
