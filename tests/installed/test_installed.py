"""The product as a user installs it: in a clean environment, away from the checkout."""

import json
import shutil
import sys
import zipfile

import pytest

from tests.processes import MANAGE, ROOT, environment, run
from tests.serving import Served

PACKAGES = ["tpr_site", "proposals", "catalogue", "calculations", "participants"]
IMPORT_EVERYTHING = f"""
import importlib, pkgutil
for package in map(importlib.import_module, {PACKAGES}):
    assert "site-packages" in package.__file__
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if module.name != "tpr_site.production":
            importlib.import_module(module.name)
"""


def clean_environment(**variables):
    return environment(PYTHONPATH="", **variables)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A new repository of the files as they are now, so that building leaves nothing here."""
    folder = tmp_path_factory.mktemp("source")
    listed = run(["git", "ls-files", "-z", "-co", "--exclude-standard"], environment(), cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=Tests", "-c", "user.email=tests@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Source"]):
        run([*git, *words], environment(), cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run([sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, source], environment())
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    run([sys.executable, "-m", "venv", folder], clean_environment())
    return folder / "bin"


@pytest.fixture(scope="module", params=["wheel", "git"])
def srt_desk(request, venv, wheel, source):
    what = wheel if request.param == "wheel" else f"git+{source.as_uri()}"
    pins = ["--constraint", ROOT / "requirements.txt"]
    run([venv / "pip", "install", *pins, what], clean_environment())
    yield venv / "srt-desk"
    run([venv / "pip", "uninstall", "--yes", "srt-desk"], clean_environment())


def test_the_wheel_holds_every_file_of_the_product_and_no_other(source, wheel):
    files = (path for package in PACKAGES for path in (source / package).rglob("*"))
    wanted = {path.relative_to(source).as_posix() for path in files if path.is_file()}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == wanted


def test_it_has_every_command_and_all_that_they_import(srt_desk, tmp_path):
    def command(*words):
        return run(words, clean_environment(), cwd=tmp_path)

    assert command(srt_desk, "help", "--commands") == command(*MANAGE, "help", "--commands")
    command(srt_desk, "shell", "--command", IMPORT_EVERYTHING)
    assert "reminders" in json.loads(command(srt_desk, "sweep", "--json"))


def test_it_serves_the_demo(srt_desk, tmp_path):
    with Served([srt_desk], "--demo", folder=tmp_path, env=clean_environment()) as site:
        assert site.get("/health/").json()["status"] == "ok"
        queue = site.sign_in_to_demo("planner")
        assert (queue.status_code, queue.url) == (200, f"{site.url}/admin/")
        assert {site.get(path).status_code for path in site.static_files_on(queue)} == {200}
    assert (tmp_path / "data/demo/DEMO").exists()
