import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RUN_EXAMPLES = """
import doctest, sys
sys.modules["django"] = None  # so that importing it fails
failed, attempted = doctest.testfile("docs/library.md", module_relative=False, encoding="utf-8")
sys.exit(failed or not attempted)
"""


def test_the_library_pages_examples_run_without_django():
    command = [sys.executable, "-c", RUN_EXAMPLES]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
