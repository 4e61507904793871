"""PostgreSQL, Redis and SMTP on free loopback ports. Each keeps its port when started again."""

import os
import secrets
import shutil
import signal
import sys
import tempfile
from contextlib import contextmanager
from email import message_from_bytes, policy
from pathlib import Path

import psycopg

from tests.processes import Process, environment, free_port, run


def program(name):
    """Debian keeps PostgreSQL's server off the PATH."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, versions)]))
    assert found, f"{name} is not installed. On Debian: apt-get install postgresql redis-server"
    return found


class Postgres(Process):
    # Its sessions leave the process group. SIGQUIT aborts them all, and forces crash recovery.
    kill_signal = signal.SIGQUIT
    stop_signal = signal.SIGINT

    def __init__(self, folder, is_durable=False):
        self.port, self.password = free_port(), secrets.token_hex(8)
        options = {"cwd": folder}
        if os.geteuid() == 0:  # It refuses to run as root.
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        (folder / "password").write_text(self.password)
        (folder / "password").chmod(0o644)
        initdb = [program("initdb"), "-D", "data", "-U", "srt_desk", "--pwfile=password"]
        initdb += ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"]
        run(initdb, environment(), **options)
        server = [program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]
        # -F skips fsync, which matters only if the whole machine stops.
        server += [] if is_durable else ["-F"]
        super().__init__(server, log=folder / "log", ready="ready to accept", **options)

    def url(self, database="postgres"):
        return f"postgres://srt_desk:{self.password}@127.0.0.1:{self.port}/{database}"

    def create_database(self, template="template0"):
        """Returns the new database's URL."""
        name = f"db_{secrets.token_hex(4)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)


@contextmanager
def running_postgres(is_durable=False):
    # Not under pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="srt-desk-postgres-") as folder:
        server = Postgres(Path(folder), is_durable)
        try:
            yield server.start()
        finally:
            server.stop()


class Redis(Process):
    """Keeps nothing on disk, as in the Compose file, so a kill loses every queued task."""

    def __init__(self, folder):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, log=folder / "redis.log", ready="Ready to accept", cwd=folder)


class Smtp(Process):
    """Answers 550 to an address that starts with `refused`, and 450 to one with `deferred`.

    It hangs up on `cut-off`, and answers 452 to the text of a message for `disk-full`.
    """

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.folder = folder / "received"
        self.folder.mkdir()
        self.delay(0)
        command = [sys.executable, Path(__file__).with_name("smtp_server.py")]
        command += [self.port, self.folder]
        super().__init__(command, log=folder / "smtp.log", ready="Listening")

    def delay(self, seconds):
        """Waits this long between keeping a message and saying so: it is then in flight."""
        (self.folder / "delay").write_text(str(seconds))

    def hold(self, address):
        """Keeps a message to this address in flight until `release`."""
        (self.folder / f"hold-{address}").touch()

    def release(self, address):
        (self.folder / f"hold-{address}").unlink()

    def messages(self, to=""):
        """Everything received, oldest first, across restarts."""
        files = sorted(self.folder.glob("*.eml"))
        parsed = [message_from_bytes(file.read_bytes(), policy=policy.default) for file in files]
        return [message for message in parsed if to in message["To"]]
