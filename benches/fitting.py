"""Learning from data: against msm and causal-hub, with ten times the subjects, and how often the intervals cover."""

import json
import subprocess
import sys
from pathlib import Path

from lib.measure import CTBN, report, run_ctbn, run_once
from lib.scenarios import FOLDER

COHORT = "assets/examples/12-simulated-cohort.json"
TRUTH = "assets/data/simulated-cohort-truth.json"
PANEL = ["--look-every", "1", "--exact-entries"]


def simulate(name: str, subjects: int, design: list[str], seed: int = 0) -> Path:
    path = FOLDER / f"{name}.csv"
    with path.open("w") as table:
        command = [CTBN, "sample", TRUTH, "--subjects", str(subjects), "--seed", str(seed), *design]
        subprocess.run(command, stdout=table, check=True)
    return path


def against_msm() -> None:
    msm = json.loads((FOLDER / "msm.json").read_text())
    run = run_ctbn("fit", FOLDER / "cav.json", FOLDER / "cav.csv", "--entered", "Stage=4", repeats=10)
    if abs(run.result["log_likelihood"] - msm["log_likelihood"]) > 1e-3:
        sys.exit(f"the fit of cav reached {run.result['log_likelihood']}, and msm's {msm['log_likelihood']}")
    report(f"cav with exact deaths: × as fast as msm ({msm['seconds']:.2f} s)", msm["seconds"] / run.seconds, 20)


def f1(found: set[tuple[str, ...]], true: set[tuple[str, ...]]) -> float:
    return 2 * len(found & true) / (len(found) + len(true))


def against_causal_hub() -> None:
    peer = json.loads((FOLDER / "hill-climbing.json").read_text())
    true = set(map(tuple, peer["true_arcs"]))
    run = run_ctbn("learn", FOLDER / "trajectories.csv", repeats=5)
    found: set[tuple[str, ...]] = {
        (parent, own["name"]) for own in run.result["variables"] for parent in own["parents"]
    }
    report(f"10 variables, 300 trajectories, {peer['jumps']:,} jumps: F1 of the arcs", f1(found, true), 0.97)
    report("  causal-hub's F1", f1(set(map(tuple, peer["arcs"])), true))
    report(f"  × as fast as causal-hub ({peer['seconds']:.2f} s), both from the file", peer["seconds"] / run.seconds, 5)
    report("  × as fast, with our reading counted and theirs not", peer["search_seconds"] / run.seconds)


def with_more_subjects() -> None:
    for name, design, subjects in [("looks", PANEL, 7_200), ("whole trajectories", [], 22_000)]:
        tables = [simulate(f"study-{count}", count, design) for count in (subjects, 10 * subjects)]
        few, many = (run_ctbn("fit", COHORT, table) for table in tables)
        rows = tables[1].read_text().count("\n")
        what = f"{name}, 10 × the subjects, to {rows:,} rows"
        report(f"{what}: × the time ({many.seconds:.2f} s)", many.seconds / few.seconds, at_most=12)
        report(f"{what}: × the memory ({many.peak_bytes / 1e6:.0f} MB)", many.peak_bytes / few.peak_bytes, at_most=12)
    too_long = FOLDER / "too-long.csv"
    too_long.write_text("id,time,Health\n" + "1,0,ill\n" * 2_100_000)
    refused = run_once(("fit", COHORT, too_long), refusal="limit of 2,000,000")
    report("past the limit of rows: the refusal's time, as a share of the last fit's", refused.seconds / many.seconds)


def coverage() -> None:
    studies = 200
    true = {own["name"]: own["value"] for own in json.loads(Path(TRUTH).read_text())["parameters"]}
    covered = dict.fromkeys(true, 0)
    for seed in range(studies):
        estimates = run_once(("fit", COHORT, simulate("study", 200, PANEL, seed))).result["estimates"]
        for name, value in true.items():
            covered[name] += estimates[name]["lower"] <= value <= estimates[name]["upper"]
    for name, count in covered.items():
        report(
            f"{studies} simulated studies: % of the 95% intervals of {name} that cover it",
            100 * count / studies,
            92,
            98,
        )


against_msm()
against_causal_hub()
with_more_subjects()
coverage()
