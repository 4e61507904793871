"""The Celery processes that `serve` runs beside the site."""

import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

logger = logging.getLogger(__name__)

ALONE = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
# Threads, so that each is one process. With two, a slow mail server does not stop the sweep.
COMMANDS = {
    "worker": ["worker", "-Q", "celery", "-n", "worker@%h", "-P", "threads", "-c", "2", *ALONE],
    "importer": ["worker", "-Q", "imports", "-n", "importer@%h", "-P", "solo", *ALONE],
    "beat": ["beat"],
}
SECONDS_TO_FINISH = 5


class Background:
    """Starts the processes, replaces any that dies, and stops them all."""

    def __init__(self, environment: dict[str, str]) -> None:
        paths = [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
        self.environment = {
            **os.environ,
            **environment,
            "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        }
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def keep_running(self) -> None:
        for name, arguments in COMMANDS.items():
            if process := self.processes.get(name):
                if process.poll() is None:
                    continue
                logger.error("The %s stopped (%s). Starting it again.", name, process.returncode)
            # In its own session, Ctrl-C reaches only `serve`, which then stops it in good order.
            self.processes[name] = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *arguments],
                env=self.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                start_new_session=True,
            )

    def stop(self) -> None:
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + SECONDS_TO_FINISH
        for process in self.processes.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
            process.kill()
            process.wait()


def _exit_with_parent() -> None:
    # The pipe closes however `serve` ends, so even killing it leaves nothing behind.
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    import warnings

    from celery.exceptions import SecurityWarning

    from tpr_site.celery import app

    # Whoever runs `serve` has chosen the user, and has no --uid to pass.
    warnings.simplefilter("ignore", SecurityWarning)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    app.start(["--quiet", *sys.argv[1:]])
