"""Runs pytest, with the arguments given, on a PostgreSQL server of its own."""

import subprocess
import sys

from tests.processes import environment
from tests.services.servers import running_postgres

if __name__ == "__main__":
    with running_postgres() as server:
        command = [sys.executable, "-m", "pytest", *sys.argv[1:]]
        code = subprocess.call(command, env=environment(DATABASE_URL=server.url()))
    sys.exit(code)
