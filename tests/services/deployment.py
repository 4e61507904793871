"""The Compose file's own commands, run as processes under the production settings."""

import shlex
import time

import time_machine
import yaml
from django.test import Client

from tests.processes import MANAGE, ROOT, Process, environment, free_port, run, web_session

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
READY = {"web": "Booting worker", "worker": "ready.", "importer": "ready.", "beat": "Starting..."}


class Site:
    """`web`, `worker`, `importer` and `beat` are Processes, and none runs until it is started.

    A change to `env` reaches the processes started after it.
    """

    def __init__(self, folder, *, database, broker, email):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = environment(
            PYTHONPATH=ROOT,
            DJANGO_SETTINGS_MODULE=COMPOSE["x-app"]["environment"]["DJANGO_SETTINGS_MODULE"],
            SECRET_KEY="only-for-tests-" * 4,
            DATABASE_URL=database,
            CELERY_BROKER_URL=broker,
            EMAIL_URL=email,
            TPR_SITE_URL=self.url,
            TPR_DATA_DIR=folder / "data",
            TPR_SWEEP_SECONDS=1,
            OUTBOX_LEASE_SECONDS=6,
        )
        self.processes = []
        self.web, self.worker, self.importer, self.beat = map(self.another, READY)
        self._clock = None

    def another(self, service):
        """One more process of a Compose service, such as a second worker."""
        words = self._here(COMPOSE["services"][service]["command"])
        log = self.folder / f"{service}-{len(self.processes)}.log"
        process = Process(words, log=log, ready=READY[service], env=self.env, cwd=self.folder)
        self.processes.append(process)
        return process

    def start(self, *processes):
        """Starts those given, or else the web server, the worker and beat, side by side."""
        processes = processes or (self.web, self.worker, self.beat)
        for process in processes:
            process.launch()
        for process in processes:
            process.start()

    def manage(self, *arguments, fails=False):
        """Runs a management command in a process of its own, and returns what it printed."""
        return run([*MANAGE, *map(str, arguments)], self.env, fails=fails, cwd=self.folder)

    def shell(self, line, fails=False):
        """Runs one of the Compose file's health checks or commands."""
        line = line.replace("$$", "$").replace("127.0.0.1:8000", f"127.0.0.1:{self.port}")
        line = line.replace("srt-desk", shlex.join(MANAGE))
        return run(["sh", "-c", line], self.env, fails=fails, cwd=self.folder)

    def visitor(self, user=None):
        return Visitor(self.url, user)

    def travel(self, when):
        """Moves the clock for the test, and for processes started from now on. It keeps ticking."""
        if self._clock:
            self._clock.stop()
        self.env["DJANGO_SETTINGS_MODULE"] = "tests.services.moved_clock"
        self.env["CLOCK_OFFSET_SECONDS"] = str(when.timestamp() - time.time())
        self._clock = time_machine.travel(when.timestamp())
        self._clock.start()

    def close(self):
        if self._clock:
            self._clock.stop()
        for process in self.processes:
            process.kill()
            if process.output:  # pytest shows this when a test fails
                print(f"--- {process.log.name}\n{process.output[-6000:]}")

    def _here(self, command):
        return shlex.split(command.replace("0.0.0.0:8000", f"127.0.0.1:{self.port}"))


class Visitor:
    """Someone using the running site over HTTP, signed in if a user is given."""

    def __init__(self, url, user):
        self.url, self.session = url, web_session()
        self.session.cookies.set("csrftoken", "a" * 32, domain="127.0.0.1")
        if user:
            client = Client()
            client.force_login(user, backend="participants.access.Backend")
            self.session.cookies.set(
                "sessionid", client.cookies["sessionid"].value, domain="127.0.0.1"
            )

    def get(self, path):
        return self.session.get(self.url + path, timeout=60)

    def post(self, path, form=None, files=None):
        """Follows redirects, as a browser does."""
        headers = {"X-CSRFToken": self.session.cookies["csrftoken"]}
        return self.session.post(self.url + path, form, files=files, headers=headers, timeout=60)
