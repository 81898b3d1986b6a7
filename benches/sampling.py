"""Importance sampling against exact over many seeds: how often its bands cover, and how its error falls."""

import math
import statistics
from collections.abc import Iterator
from pathlib import Path

from lib.measure import report, run_ctbn
from lib.scenarios import path_of

# The rare event is left out: hardly a particle fits its evidence, so a run ends in a warning or a refusal.
EXAMPLES = sorted(path for path in Path("assets/examples").glob("*.json") if "rare-event" not in path.name)
SEEDS = 40
# Nearer to 0 or 1 than this, a band covers nearly always, which would flatter the figure.
NEAR_CERTAIN = 0.002


def entries(task: str, path: Path, particles: int, seeds: int) -> Iterator[tuple[float, bool]]:
    """For each seed and each probability that is in doubt: its error, and whether its band holds the exact value."""
    exact = run_ctbn(task, path, repeats=1).result["marginals"]
    for seed in range(seeds):
        options = ("--method", "importance-sampling", "--particles", particles, "--seed", seed)
        found = run_ctbn(task, path, *options, repeats=1).result
        for name, curve in exact.items():
            for rows in zip(curve, found["marginals"][name], found["bands"][name], strict=True):
                for p, q, (lower, upper) in zip(*rows, strict=True):
                    if NEAR_CERTAIN < p < 1 - NEAR_CERTAIN:
                        yield q - p, lower <= p <= upper


def main() -> None:
    coverages = []
    cases = [(task, path) for path in EXAMPLES for task in ("filter", "smooth")] + [("filter", path_of("ring-20"))]
    for task, path in cases:
        coverages.append(100 * statistics.mean(is_covered for _, is_covered in entries(task, path, 2000, SEEDS)))
        report(f"{path.stem}, {task}: % of bands that cover, over {SEEDS} seeds", coverages[-1])
    report("the lowest coverage, %", min(coverages), at_least=90)
    report("the highest coverage, %", max(coverages), at_most=99)

    sizes = (250, 1000, 4000, 16000)
    for task in ("filter", "smooth"):
        errors = [
            math.sqrt(statistics.mean(error**2 for error, _ in entries(task, EXAMPLES[2], particles, SEEDS // 2)))
            for particles in sizes
        ]
        slope, _ = statistics.linear_regression([*map(math.log, sizes)], [*map(math.log, errors)])
        what = f"{EXAMPLES[2].stem}, {task}: error {errors[0]:.3f} to {errors[-1]:.4f}, as N^{slope:.2f}; off -1/2 by"
        report(what, abs(slope + 0.5), at_most=0.1)


if __name__ == "__main__":
    main()
