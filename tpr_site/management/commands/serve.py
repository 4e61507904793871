import errno
import fcntl
import os
import signal
import socket
import threading
from datetime import datetime, timedelta
from typing import Any

import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.utils import timezone

from participants.models import Role, User
from proposals.health import status
from tpr_site import data_folder, database, variables
from tpr_site.background import Background
from tpr_site.cli import program

HOST = "127.0.0.1"
# A national timetable, uploaded unzipped, is the largest thing that anyone sends.
LARGEST_UPLOAD = 2 * 2**30
LONGEST_WAIT_FOR_SWEEP = timedelta(seconds=60)


class Command(BaseCommand):
    help = "Run the site, its workers and beat on this computer, until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # The entry point looks for --demo in full.
        parser.add_argument("--demo", action="store_true", help="with made-up cases and accounts")
        parser.add_argument("--port", type=int, default=8000, help="8000 unless given")

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        if settings.DEMO and not demo:
            raise CommandError(
                f"{settings.DATA_DIR} holds the demo. Add --demo, or set TPR_DATA_DIR to another "
                "folder for a real installation."
            )
        with self.listen(port) as listener, (settings.DATA_DIR / "serve.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise CommandError(
                    f"{settings.DATA_DIR} is already being served, at {settings.SITE_URL}."
                ) from None
            address = f"http://{HOST}:{listener.getsockname()[1]}"
            data_folder.record_address(settings.DATA_DIR, address)
            settings.SITE_URL = variables.read("TPR_SITE_URL", variables.site_url, address)
            try:
                self.prepare(demo)
            except KeyboardInterrupt:
                raise CommandError("Stopped before it was ready. Run it again to go on.") from None
            self.run(listener, address)

    def listen(self, port: int) -> socket.socket:
        try:
            return socket.create_server((HOST, port))
        except OverflowError:
            raise CommandError(f"{port} is not a port: choose one up to 65535.") from None
        except OSError as error:
            problem = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed"
            raise CommandError(
                f"Port {port} {problem}. Choose another with --port, or PORT= for make run."
            ) from None

    def prepare(self, demo: bool) -> None:
        self.stdout.write(f"Preparing {settings.DATA_DIR} ...")
        self.stdout.flush()
        database.migrate()
        if demo and not settings.DEMO:
            if database.is_in_use():
                raise CommandError(
                    f"{settings.DATA_DIR} holds a real installation. Set TPR_DATA_DIR to another "
                    "folder for the demo, or unset it."
                )
            data_folder.mark_as_demo(settings.DATA_DIR)
            settings.DEMO = True
        if demo:
            if not User.objects.exists():
                self.stdout.write("Making the demo's cases. Later runs will start sooner ...")
                self.stdout.flush()
            call_command("load_demo", stdout=self.stdout)
        elif not User.objects.active().filter(role=Role.MANAGER).exists():
            folder = os.environ.get("TPR_DATA_DIR")
            self.stdout.write(
                "Nobody can sign in yet. To make the first manager, run this in another terminal:\n"
                f"  {f'TPR_DATA_DIR={folder} ' if folder else ''}{program()} invite_manager "
                'you@example.org --name "Your name"'
            )
        # The first sweep does all that these ask for, and should not queue behind them.
        for wake_up in (settings.DATA_DIR / "broker").glob("*.celery.msg"):
            wake_up.unlink()

    def has_caught_up(self, started: datetime) -> bool:
        """Whether the worker has swept, or has had long enough."""
        now = timezone.now()
        work = status(now)
        has_swept = work.last_sweep is not None and work.last_sweep >= started
        # The demo's email is backdated, so it counts as stalled until it has gone.
        is_sending = settings.DEMO and work.outbox_stalled
        return (has_swept and not is_sending) or now > started + LONGEST_WAIT_FOR_SWEEP

    def run(self, listener: socket.socket, address: str) -> None:
        stopping = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stopping.set())
        server = waitress.create_server(
            get_wsgi_application(),
            sockets=[listener.dup()],
            threads=8,
            max_request_body_size=LARGEST_UPLOAD,
            clear_untrusted_proxy_headers=not settings.PROXY_COUNT,
        )
        background = Background({"TPR_DATA_DIR": str(settings.DATA_DIR)})
        try:
            started = timezone.now()
            background.keep_running()
            # Visitors queue on the port meanwhile, so the first page they see is up to date.
            while not stopping.wait(0.25) and not self.has_caught_up(started):
                pass
            connection.close()
            threading.Thread(target=server.run, daemon=True).start()
            if settings.DEMO:
                self.stdout.write(f"\nRead the demo's email at {address}/mailbox/")
            elif not os.environ.get("EMAIL_URL"):
                self.stdout.write(f"EMAIL_URL is not set, so email is kept in {settings.MAIL_DIR}")
            self.stdout.write(f"SRT Desk is running at {address}/ (Ctrl-C stops it)")
            self.stdout.flush()
            while not stopping.wait(2):
                background.keep_running()
        finally:
            background.stop()
            server.task_dispatcher.shutdown()
