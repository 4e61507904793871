import os
import signal
import socket
from urllib.parse import urlsplit

import pytest

from tests.processes import MANAGE, environment, run, wait_for
from tests.serving import Served

pytestmark = pytest.mark.skipif(
    bool(os.environ.get("DATABASE_URL")), reason="serve is tested on the embedded database"
)


def processes():
    """The parent and command of each live process, by its id."""
    rows = run(["ps", "-Aww", "-o", "pid=,ppid=,stat=,args="], environment()).splitlines()
    split = (row.split(maxsplit=3) for row in rows)
    return {int(row[0]): (int(row[1]), row[-1]) for row in split if not row[2].startswith("Z")}


def children(site):
    return {pid: args for pid, (parent, args) in processes().items() if parent == site.popen.pid}


def test_the_demo_sends_a_reminder_stops_on_ctrl_c_and_keeps_its_data(tmp_path):
    # A real mail server in the environment must not be used: nothing listens on this one.
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        env = environment(EMAIL_URL=f"smtp://127.0.0.1:{unused.getsockname()[1]}")
        with Served(MANAGE, "--demo", folder=tmp_path, env=env) as site:
            assert site.get("/health/").json()["status"] == "ok"
            wait_for(lambda: "@demo.example" in site.get("/mailbox/?q=due").text)
            site.sign_in_to_demo("operator")
            assert "one daily digest." in site.submit("/accounts/", wants_digest="on").text
            workers = children(site)
            assert len(workers) == 3
            assert site.stop(signal.SIGINT) == 0
    assert not workers.keys() & processes().keys()
    assert "ERROR" not in site.output
    assert "kombu" not in site.output

    with Served(MANAGE, "--demo", folder=tmp_path, env=environment()) as again:
        again.sign_in_to_demo("operator")
        assert " checked" in again.get("/accounts/").text
        workers = children(again)
        assert again.stop(signal.SIGTERM) == 0
    assert not workers.keys() & processes().keys()

    demo = environment(TPR_DATA_DIR=tmp_path / "data/demo")
    assert "holds the demo" in run([*MANAGE, "serve"], demo, fails=True)


def test_a_real_installation_starts_empty_and_looks_after_its_workers(tmp_path):
    def manage(*words, fails=False):
        return run([*MANAGE, *words], env, fails=fails, cwd=tmp_path)

    env = environment(TPR_DATA_DIR=tmp_path / "real")
    with Served(MANAGE, folder=tmp_path, env=env) as site:
        assert "Nobody can sign in yet" in site.output
        assert site.get("/mailbox/").status_code == 404
        link = manage("invite_manager", "manager@example.org").split()[-1]
        assert link.startswith(site.url)
        password = dict.fromkeys(["new_password1", "new_password2"], "three random words")
        assert site.submit(urlsplit(link).path, **password).url == f"{site.url}/admin/"
        assert "already being served" in manage("serve", "--port", "0", fails=True)

        (beat,) = (pid for pid, args in children(site).items() if args.endswith(" beat"))
        swept = site.get("/health/").json()["last_sweep"]
        os.kill(beat, signal.SIGKILL)
        wait_for(lambda: site.get("/health/").json()["last_sweep"] != swept)
        assert "The beat stopped" in site.output

        workers = children(site)
        site.kill()
        wait_for(lambda: not workers.keys() & processes().keys())
    assert "holds a real installation" in manage("serve", "--demo", "--port", "0", fails=True)


def test_a_busy_port_gets_a_clear_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        refusal = run([*MANAGE, "serve", "--port", port], environment(), fails=True, cwd=tmp_path)
    (line,) = refusal.splitlines()
    assert f"Port {port} is in use. Choose another" in line
