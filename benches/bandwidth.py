"""How near the exact kernel comes to the memory's bandwidth, on one core and on vectors too large for any cache."""

import time

import numpy as np
from lib.measure import report, run_ctbn
from lib.scenarios import ring, write

VARIABLES = 24
# A term must at least read the last term and write the next. Every other one also reads and writes their mixture.
BYTES_PER_STATE = 24
# The kernel also reads each state's neighbours. Those along the slowest variables lie beyond a cache of about 1 MB.
NEAR_VARIABLES = 14


def bandwidth() -> float:
    """Bytes a second in `a += b`, which reads two vectors and writes one."""
    a, b = np.ones(2**VARIABLES), np.ones(2**VARIABLES)
    quickest = float("inf")
    for _ in range(10):
        began = time.perf_counter()
        a += b
        quickest = min(quickest, time.perf_counter() - began)
    return 3 * a.nbytes / quickest


def products(mean_jumps: float, tail: float = 1e-10) -> int:
    """The multiplications that leave this much of the Poisson weight."""
    k, weight, total = 0, 1.0, 1.0
    while weight * (ratio := mean_jumps / (k + 1)) >= tail * (1 - ratio) * total:
        k, weight, total = k + 1, weight * ratio, total + weight * ratio
    return k


def seconds_for_a_term() -> float:
    """From two horizons, so that setting up cancels. Each rate is 2 and the start is even, so no entry lags."""
    network = ring(VARIABLES, beta=0)
    for variable in network["variables"]:
        del variable["initial"]
    seconds, terms = [], []
    for horizon in (0.01, 0.1):
        path = write("ring-24", {**network, "horizon": horizon, "evidence": []})
        seconds.append(run_ctbn("filter", path, "--threads", 1).cpu_seconds)
        terms.append(products(2 * VARIABLES * horizon))
    return (seconds[1] - seconds[0]) / (terms[1] - terms[0])


def main() -> None:
    available, term = bandwidth(), seconds_for_a_term()
    report("memory bandwidth of one core, GB/s", available / 1e9)
    report(f"exact, ring of {VARIABLES}: ns for each state and term", 1e9 * term / 2**VARIABLES)
    least = BYTES_PER_STATE * 2**VARIABLES / term / available
    report("  its least possible traffic, as a share of that bandwidth", least)
    report("  with the reads of far neighbours", least * (1 + 8 * (VARIABLES - NEAR_VARIABLES) / BYTES_PER_STATE))


if __name__ == "__main__":
    main()
