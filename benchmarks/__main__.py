"""Run every benchmark, or those named: python -m benchmarks [suggestions ...]."""

import argparse
import subprocess
import sys

# Each is a module here with a main(). The quickest come first.
BENCHMARKS = [
    "running_time",
    "routing",
    "suggestions",
    "scale",
]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or BENCHMARKS
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(f"There is no benchmark {unknown[0]}. Choose from {', '.join(BENCHMARKS)}.")
    failed = []
    for name in names:
        print(f"\n== {name}", flush=True)
        # A process each, because each sets Django up on a database of its own.
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
    if failed:
        print(f"\nDid not finish: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
