"""Production settings with a stopped clock, which the test sets by writing to a file.

Each task and request starts by reading it. Beat and Celery's own timers keep real time.
"""

import os
from pathlib import Path

import time_machine
from celery.signals import task_prerun
from django.core.signals import request_started

from tpr_site.production import *  # noqa: F403

_travellers = []


def _read_the_clock(**kwargs):
    moment = float(Path(os.environ["CLOCK_FILE"]).read_text())
    if _travellers:
        _travellers[0].move_to(moment)
    else:
        _travellers.append(time_machine.travel(moment, tick=False).start())


task_prerun.connect(_read_the_clock)
request_started.connect(_read_the_clock)
