"""An upload kept between being read and its trains being picked, since browsers forget files."""

from contextlib import suppress
from datetime import datetime, timedelta
from uuid import uuid4

from django.core import signing
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone

from calculations.problems import ReadError
from catalogue.readers.timetable import read_uploaded_trains
from catalogue.schedules import Schedule
from participants.models import User

FOLDER = "held"
KEPT_FOR = timedelta(hours=12)


def hold(file: File[bytes], user: User) -> str:
    """A ticket that only this person can use."""
    now = timezone.now()
    name = default_storage.save(f"{FOLDER}/{now:%Y%m%d%H%M}-{uuid4().hex}", file)
    return signing.dumps(name, salt=_salt(user))


def clear_held_files(now: datetime) -> None:
    with suppress(FileNotFoundError):  # nothing has been held yet
        for name in default_storage.listdir(FOLDER)[1]:
            if name < f"{now - KEPT_FOR:%Y%m%d%H%M}":
                default_storage.delete(f"{FOLDER}/{name}")


def held_trains(ticket: str, user: User) -> list[Schedule]:
    with suppress(signing.BadSignature, FileNotFoundError):
        name = signing.loads(ticket, salt=_salt(user), max_age=KEPT_FOR)
        with default_storage.open(name) as file:
            return read_uploaded_trains(file)
    raise ReadError("The file that you uploaded is no longer held. Upload it again.")


def _salt(user: User) -> str:
    return f"held file of user {user.pk}"
