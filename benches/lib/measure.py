"""Runs the command, and prints a figure beside its target."""

import json
import re
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Any

CTBN = "target/release/ctbn"
ON_MAC = sys.platform == "darwin"


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    result: dict[str, Any]


def run_once(arguments: tuple[object, ...], most_bytes: int | None = None, refusal: str | None = None) -> Run:
    """Stops the benchmark unless the command succeeds, or else is refused with the words in `refusal`."""

    def cap_memory() -> None:
        if most_bytes and not ON_MAC:
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))

    # A child's peak memory counts its parent's, so a small program stands in between.
    timer = ["/usr/bin/time", *(["-l"] if ON_MAC else ["-f", "%M maximum resident set size"])]
    command = [*timer, CTBN, *map(str, arguments), "--format", "json"]
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    process = subprocess.run(command, capture_output=True, check=False, preexec_fn=cap_memory if most_bytes else None)
    seconds, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = re.search(rb"(\d+)\s+maximum resident", process.stderr)
    if process.returncode != (1 if refusal else 0) or (refusal or "") not in process.stderr.decode() or not peak:
        sys.exit(f"{' '.join(command)} went wrong:\n{process.stderr.decode()}")
    cpu_seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Run(seconds, cpu_seconds, int(peak[1]) * (1 if ON_MAC else 1024), json.loads(process.stdout or "{}"))


def run_ctbn(*arguments: object, repeats: int = 3) -> Run:
    """The quickest of a few runs, since other work on the machine only ever adds time."""
    runs = [run_once(arguments) for _ in range(repeats)]
    seconds, cpu_seconds = min(run.seconds for run in runs), min(run.cpu_seconds for run in runs)
    return Run(seconds, cpu_seconds, max(run.peak_bytes for run in runs), runs[0].result)


def report(what: str, figure: float, at_least: float | None = None, at_most: float | None = None) -> None:
    verdict = ""
    if at_least is not None and at_most is not None:
        verdict = f"({at_least:g} to {at_most:g})  {'ok' if at_least <= figure <= at_most else 'MISSED'}"
    elif at_least is not None:
        verdict = f"(at least {at_least:g})  {'ok' if figure >= at_least else 'MISSED'}"
    elif at_most is not None:
        verdict = f"(at most {at_most:g})  {'ok' if figure <= at_most else 'MISSED'}"
    print(f"{what:<84} {figure:>9.3g}  {verdict}".rstrip(), flush=True)
