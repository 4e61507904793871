import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.processes import ROOT, environment, run

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_the_pins_meet_every_dependency_and_name_no_host(file, wanted):
    text = (ROOT / file).read_text()
    assert "://" not in text
    pins = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    for need in map(Requirement, wanted):
        named = [pin for pin in pins if pin.name == canonicalize_name(need.name)]
        assert named, f"{need.name} is not pinned: run make pins"
        assert all(each.version in need.specifier for pin in named for each in pin.specifier)


def test_the_compose_file_fits_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert "ok" in run([*check, ROOT / "docker-compose.yml"], environment())


def test_the_image_runs_as_an_ordinary_user():
    last_stage = (ROOT / "Dockerfile").read_text().rpartition("\nFROM ")[2]
    users = [line.split()[1] for line in last_stage.splitlines() if line.startswith("USER ")]
    assert int(users[-1]) > 0
