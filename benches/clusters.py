"""What automatic and overlapping clusters gain over single variables, and what they cost beside exact."""

import statistics
from collections.abc import Callable
from pathlib import Path

from lib.accuracy import at_the_end, error
from lib.measure import report, run_ctbn
from lib.scenarios import Json, mixed, path_of, random_ising, write

FACTORED = ("factored-rkf", "factored-uniformization")
AUTOMATIC: tuple[object, ...] = ("--clusters", "auto", "--cluster-states", 4096)
# No constant of the choice was set by looking at these.
SEEDS = range(9001, 9006)


def cost_of_choosing(path: Path) -> float:
    """At most this share of a run, since the time 0 that is asked for also has the clusters set up."""
    idle, chosen = (
        run_ctbn("filter", path, "--times", 0, "--method", FACTORED[0], *options, repeats=15).seconds
        for options in ((), AUTOMATIC)
    )
    return max(chosen - idle, 0) / (at_the_end(path, FACTORED[0], *AUTOMATIC).seconds - chosen)


def papers_networks() -> None:
    for name, target in (("ring-20", 100), ("toroid-20", 5)):
        path = path_of(name)
        exact = at_the_end(path, "exact")
        for method in FACTORED:
            run = at_the_end(path, method, *AUTOMATIC, repeats=5)
            before, after = error(at_the_end(path, method), exact), error(run, exact)
            report(f"{name}, {method}, auto: KL {before:.1e} to {after:.1e}, times lower", before / after, target)
            what = f"{name}, {method}, auto: {run.seconds:.3f} s, share of exact's {exact.seconds:.2f} s"
            report(what, run.seconds / exact.seconds, at_most=0.1)
        report(f"{name}: the choice, as a share of the run", cost_of_choosing(path), at_most=1)
        before = error(at_the_end(path, FACTORED[0]), exact)
        for cap in (256, 4096):
            run = at_the_end(path, "overlapping-clusters", "--cluster-states", cap)
            what, after = f"{name}, overlapping-clusters of {cap}", error(run, exact)
            report(f"{what}: KL {after:.1e}, times lower", before / after, at_least=100 if cap == 4096 else None)
            report(f"{what}: share of exact's time", run.seconds / exact.seconds)
    report("toroid-1000: the choice, as a share of the run", cost_of_choosing(path_of("toroid-1000")), at_most=1)


def random_networks(family: str, build: Callable[[int], Json]) -> None:
    contenders = {"auto": (FACTORED[0], AUTOMATIC), "overlapping-clusters of 256": ("overlapping-clusters", ())}
    gains: dict[str, list[float]] = {name: [] for name in contenders}
    shares: dict[str, list[float]] = {name: [] for name in contenders}
    for seed in SEEDS:
        path = write("random", build(seed))
        exact = at_the_end(path, "exact", repeats=1)
        before = error(at_the_end(path, FACTORED[0], repeats=1), exact)
        for name, (method, options) in contenders.items():
            run = at_the_end(path, method, *options)
            gains[name].append(before / error(run, exact))
            shares[name].append(run.seconds / exact.seconds)
    for name, gain in gains.items():
        report(f"{family}, {name}: times lower, {min(gain):.3g} to {max(gain):.3g}, median", statistics.median(gain))
        report(f"{family}, {name}: share of exact's time, median", statistics.median(shares[name]))


def main() -> None:
    papers_networks()
    random_networks("random Ising", random_ising)
    random_networks("random rates", lambda seed: mixed([2] * 20, seed))
    random_networks("mixed sizes", lambda seed: mixed([2, 3, 4, 5, 2, 3, 4, 5, 2, 3, 4, 3], seed))


if __name__ == "__main__":
    main()
