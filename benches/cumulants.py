"""What each order of cumulants gains and costs, and how well the gap between two orders tracks the true error."""

import math
import statistics
from collections.abc import Callable
from pathlib import Path

from lib.accuracy import at_the_end, error
from lib.measure import Run, report, run_ctbn
from lib.scenarios import Json, mixed, path_of, random_ising, toroid, write

MIXED_SIZES = [2, 3, 4, 5, 2, 3, 4, 5, 2, 3, 4, 3]
# No constant of the method was set by looking at these.
SEEDS = range(9001, 9012)
ONE_THREAD = ("--threads", 1)


def of_order(path: Path, order: int, repeats: int = 1) -> Run:
    return at_the_end(path, "cumulants", "--order", order, *ONE_THREAD, repeats=repeats)


def papers_networks() -> None:
    for name in ("ring-20", "toroid-20"):
        path = path_of(name)
        exact = at_the_end(path, "exact", *ONE_THREAD, repeats=7)
        before = error(at_the_end(path, "factored-rkf"), exact)
        for order in (2, 3, 4):
            run, is_target = of_order(path, order, repeats=7), order == 4
            report(f"{name}, order {order}: KL, times lower", before / error(run, exact), 1000 if is_target else None)
            what = f"{name}, order {order}: {run.seconds:.3f} s, share of exact's {exact.seconds:.2f} s"
            report(what, run.seconds / exact.seconds, at_most=0.2 if is_target else None)


def largest_difference(one: Run, other: Run) -> float:
    ours, theirs = one.result["marginals"], other.result["marginals"]
    return max(abs(float(p - q)) for name in ours for p, q in zip(ours[name][0], theirs[name][0], strict=True))


def report_tracking(what: str, pairs: list[tuple[float, float]]) -> None:
    """Each pair is an estimated error and the true one."""
    ratios = sorted(estimate / truth for estimate, truth in pairs)
    report(f"{what}, over the error: {ratios[0]:.2g} to {ratios[-1]:.3g}, median", statistics.median(ratios))
    logs = [[math.log(value) for value in column] for column in zip(*pairs, strict=True)]
    report(f"{what}: correlation of the logarithms in {len(pairs)} runs", statistics.correlation(*logs))


def random_networks() -> None:
    families: dict[str, Callable[[int], Json]] = {
        "2 to 5 states": lambda seed: mixed(MIXED_SIZES, seed),
        "random rates": lambda seed: mixed([2] * 20, seed),
        "random Ising": random_ising,
    }
    gaps_above, gaps_below = [], []
    for family, build in families.items():
        gains: dict[int, list[float]] = {order: [] for order in (2, 3, 4)}
        shares: dict[int, list[float]] = {order: [] for order in gains}
        for seed in SEEDS:
            path = write("random", build(seed))
            exact = at_the_end(path, "exact", *ONE_THREAD, repeats=1)
            runs = {order: of_order(path, order) for order in (1, *gains)}
            for order in gains:
                gains[order].append(error(runs[1], exact) / error(runs[order], exact))
                shares[order].append(runs[order].seconds / exact.seconds)
                gap = largest_difference(runs[order - 1], runs[order])
                gaps_above.append((gap, largest_difference(runs[order - 1], exact)))
                gaps_below.append((gap, largest_difference(runs[order], exact)))
        for order, gain in gains.items():
            what = f"{family}, order {order}"
            target = 100 if (family, order) == ("2 to 5 states", 3) else None
            report(f"{what}: times lower, {min(gain):.3g} to {max(gain):.3g}, median", statistics.median(gain), target)
            report(f"{what}: share of exact's time, median", statistics.median(shares[order]))
    report_tracking("the gap to the order above", gaps_above)
    report_tracking("the gap to the order below", gaps_below)


def growth() -> None:
    small, large = (
        run_ctbn("filter", path, "--times", 1, "--method", "cumulants", "--order", 2, repeats=5)
        for path in (path_of("toroid-1000"), write("toroid-10000", toroid(100, 100)))
    )
    what = "nearby pairs, a toroid of 10,000 against 1,000"
    report(f"{what}: times the time ({large.cpu_seconds:.1f} s)", large.cpu_seconds / small.cpu_seconds, at_most=12)
    megabytes = large.peak_bytes / 2**20
    report(f"{what}: times the memory ({megabytes:.0f} MB)", large.peak_bytes / small.peak_bytes, at_most=12)


def main() -> None:
    papers_networks()
    growth()
    random_networks()


if __name__ == "__main__":
    main()
