"""Production settings with the clock moved, for `Site.travel`."""

import os
from datetime import timedelta

import time_machine

from tpr_site.production import *  # noqa: F403

time_machine.travel(timedelta(seconds=float(os.environ["CLOCK_OFFSET_SECONDS"]))).start()
