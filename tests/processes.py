"""Real processes for tests: started, watched, killed and started again."""

import os
import random
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import requests

ROOT = Path(__file__).resolve().parents[1]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
OUR_VARIABLES = ("TPR_", "DJANGO_", "DATABASE_", "CELERY_", "EMAIL_", "SECRET_KEY", "OUTBOX_")

# A test run that is told to stop still tears down what it started.
with suppress(ValueError):
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def environment(**variables):
    """This process's environment, less anything that points at an installation."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(OUR_VARIABLES)}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ours = {name: str(value) for name, value in variables.items()}
    return kept | {"PATH": path, "PYTHONUNBUFFERED": "1", "no_proxy": "127.0.0.1,localhost"} | ours


def run(command, env, *, fails=False, **options):
    """Runs to the end. Returns what it printed, or with `fails` its complaint."""
    done = subprocess.run(
        command, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True, **options
    )
    assert (done.returncode != 0) == fails, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stderr if fails else done.stdout


def wait_for(condition, seconds=90):
    """The first true value of `condition()`. The limit is only there to end a hung test."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Still waiting for {condition} after {seconds} s"
        time.sleep(0.1)
    return value


def free_port():
    # Below the ports that outgoing connections take, so it stays free while its server is down.
    while True:
        with suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", random.SystemRandom().randrange(20_000, 32_000)))
            return probe.getsockname()[1]


def web_session():
    session = requests.Session()
    session.trust_env = False  # Loopback, never a proxy.
    return session


class Process:
    """A command and its children. It is ready once it has printed `ready`."""

    kill_signal = signal.SIGKILL
    stop_signal = signal.SIGTERM

    def __init__(self, command, *, log, ready, **options):
        self.command = [str(word) for word in command]
        self.log, self.ready, self.options = log, ready, options
        self.popen = None

    @property
    def output(self):
        return self.log.read_text(errors="replace") if self.log.exists() else ""

    @property
    def is_running(self):
        return self.popen is not None and self.popen.poll() is None

    def launch(self):
        """Starts without waiting."""
        if not self.is_running:
            self._earlier_output = len(self.output)
            with self.log.open("ab") as log:
                self.popen = subprocess.Popen(
                    self.command,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    **self.options,
                )

    def start(self):
        """Returns when it is ready. It may already be running."""

        def is_ready():
            assert self.is_running, f"{self.command} stopped:\n{self.output}"
            return self.ready in self.output[self._earlier_output :]

        self.launch()
        wait_for(is_ready, seconds=300)
        return self

    def kill(self):
        """A crash: nothing gets to finish its work."""
        if self.is_running:
            os.killpg(self.popen.pid, self.kill_signal)
            self.popen.wait()

    def stop(self, with_signal=None):
        """An orderly end. Returns the exit code."""
        if self.is_running:
            self.popen.send_signal(with_signal or self.stop_signal)
            try:
                self.popen.wait(60)
            finally:
                self.kill()
        return self.popen and self.popen.returncode
