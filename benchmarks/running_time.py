"""The running-time model's agreement with another calculator, and its speed over 100 km.

python -m benchmarks.running_time
"""

import json
import random
from pathlib import Path
from statistics import median
from time import process_time
from timeit import repeat
from typing import NamedTuple

from benchmarks.national import SHARED_DATA
from calculations.running_time.model import running_time
from calculations.running_time.profiles import Profile, Section
from calculations.running_time.trains import Train

KMH = 1 / 3.6
CASES = Path("running-time", "reference_cases.json")


class Case(NamedTuple):
    name: str
    train: Train
    profile: Profile
    published: float


def published_cases(data: Path) -> list[Case]:
    """Stop-to-stop times from TrainRuns.jl."""
    file = json.loads((data / CASES).read_text(encoding="utf-8"))
    cases = []
    for case in file["cases"]:
        given = file["trains"][case["train"]]
        train = Train(
            mass=given["mass_kg"],
            length=given["length_m"],
            top_speed=given["max_speed_kmh"] * KMH,
            braking=given["braking_ms2"],
            davis_a=given["davis_a_n"],
            davis_b=given["davis_b_n_per_ms"],
            davis_c=given["davis_c_n_per_ms2"],
            rotating_mass_factor=given["rotating_mass_factor"],
            effort_curve=[(kmh * KMH, force) for kmh, force in given["tractive_effort_kmh_n"]],
        )
        *rows, last = file["paths"][case["path"]]["sections_m_kmh_permille"]
        profile = Profile([Section(at, kmh * KMH, slope) for at, kmh, slope in rows], last[0])
        name = f"{case['train']}, {case['path']}"
        cases.append(Case(name, train, profile, case["published_time_s"]))
    return cases


def _seconds_taken(train: Train, profile: Profile) -> float:
    return median(repeat(lambda: running_time(train, profile), timer=process_time, number=1))


def main() -> None:
    if not (SHARED_DATA / CASES).is_file():
        print("Running-time model: skipped, since the reference data is not in ../shared/data.")
        return
    cases = published_cases(SHARED_DATA)
    print("Stop to stop, against published times (target: within 1%)")
    for name, train, profile, published in cases:
        seconds = running_time(train, profile).technical
        print(f"  {name:22}{seconds:7.1f} s  {published:7.1f} s  {seconds / published - 1:+.2%}")
    chance = random.Random(1)
    sections = [
        Section(at, chance.choice((60, 100, 120, 160)) * KMH, chance.uniform(-10, 10))
        for at in range(0, 100_000, 500)
    ]
    print("Four link types over 100 km in 200 sections, median CPU time of 5 (target: under 1 s)")
    for name, train in {case.name.partition(",")[0]: case.train for case in cases}.items():
        long = _seconds_taken(train, Profile(sections, 100_000))
        short = _seconds_taken(train, Profile(sections[:20], 10_000))
        print(f"  {name:22}{long:7.2f} s  {long / short:.1f} times the first 10 km")


if __name__ == "__main__":
    main()
