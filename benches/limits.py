"""Work at each limit succeeds under a cap on memory, and work past it is refused within a second."""

import random

from lib.measure import report, run_once
from lib.scenarios import Json, counters, observed, ring, scenario, write

MAX_BYTES = 2 << 30


def chains(count: int, states: int, rate: float = 1.0) -> Json:
    """Variables without parents, each of which can jump from any state to any other."""
    rng = random.Random(0)

    def variable(index: int) -> Json:
        matrix = [[(a != b) * rate * rng.randrange(1, 999) / 1e5 for b in range(states)] for a in range(states)]
        return {"name": f"x{index}", "states": list(map(str, range(states))), "rates": [{"matrix": matrix}]}

    return {**scenario([variable(index) for index in range(count)]), "evidence": []}


def stiff() -> Json:
    """400 joint states, in which one variable is 1e100 times as fast as the other."""
    fast, slow = chains(1, 20, 1e100), chains(2, 20)
    return {**slow, "variables": [fast["variables"][0], slow["variables"][1]]}


def main() -> None:
    brief = {"horizon": 0.002, "evidence": []}
    rkf, exact = ("filter", "--method", "factored-rkf"), ("filter",)
    at_a_limit = [
        ("10,000 variables", ring(10_000), rkf),
        ("3.9 million rates, 256 states a variable", chains(60, 256), rkf),
        ("100,000 observations", observed(1000, 100_000), exact),
        ("100,000 observations, smoothed", observed(1000, 100_000), ("smooth",)),
        ("2^26 joint states", {**ring(26), **brief}, exact),
        ("400 joint states at rates up to 1e98", stiff(), exact),
    ]
    for what, content, command in at_a_limit:
        run = run_once((*command, write("limit", content)), MAX_BYTES)
        report(f"{what}, {run.seconds:.1f} s: GB", run.peak_bytes / 2**30, at_most=MAX_BYTES / 2**30)

    past_a_limit = [
        ("10,001 variables", ring(10_001), rkf),
        ("257 states", chains(1, 257), rkf),
        ("4.2 million rates", chains(65, 256, 1e5), rkf),
        ("rules for 10,000 counters with four parents each", counters(10_000, 20, 4), rkf),
        ("100,001 observations", observed(1000, 100_001), exact),
        ("33 MB", {**ring(3), "description": "x" * (33 << 20)}, exact),
        ("2^27 joint states", ring(27), exact),
        ("a million joint states for a million mean stays", {**ring(20), "horizon": 1e6}, exact),
    ]
    for what, content, command in past_a_limit:
        run = run_once((*command, write("limit", content)), MAX_BYTES, refusal="limit")
        report(f"{what}, {run.peak_bytes >> 20} MB: seconds to refuse", run.seconds, at_most=1)


if __name__ == "__main__":
    main()
