"""Production settings with the clock moved, for `Site.travel`."""

import os
import time

import time_machine

from tpr_site.production import *  # noqa: F403

time_machine.travel(time.time() + float(os.environ["CLOCK_OFFSET_SECONDS"])).start()
