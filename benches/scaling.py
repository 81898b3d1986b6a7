"""Ten times the variables, the horizon or the observations should cost about ten times as much."""

from pathlib import Path

from lib.measure import report, run_ctbn, run_once
from lib.scenarios import counters, observed, path_of, write

MAX_RATIO = 12
# The number scales the timeline and its evidence, so that starting the command is a small part of the shortest run.
RUNS = [
    (5, "filter --method exact"),
    (5, "filter --method exact-rkf"),
    (20, "filter --method factored-uniformization"),
    (20, "filter --method factored-rkf"),
    (0.5, "filter --method sparse-uniformization"),
    (0.5, "filter --method mean-field --steps 1 --waypoints 0"),
    (5, "smooth --method exact"),
    (0.5, "smooth --method mean-field"),
]
LARGER = {"horizon": (10, 1), "observations": (1, 10), "two together": (10, 10)}


def cpu_seconds(command: str, paths: list[Path]) -> list[float]:
    """The runs take turns, so that a slow spell of the machine does not fall on one of them alone."""
    rounds = [[run_once((*command.split(), path)).cpu_seconds for path in paths] for _ in range(5)]
    return [min(seconds) for seconds in zip(*rounds, strict=True)]


def main() -> None:
    options = ("--method", "factored-rkf", "--steps", 199)
    small, large = (run_ctbn("filter", path_of(f"ring-{size}"), *options, repeats=5) for size in (1000, 10000))
    what = "factored-rkf, ring of 10,000 over ring of 1,000"
    report(f"{what}, {large.cpu_seconds:.2f} s: time", large.cpu_seconds / small.cpu_seconds, at_most=MAX_RATIO)
    report(f"{what}, {large.peak_bytes >> 20} MB: memory", large.peak_bytes / small.peak_bytes, at_most=MAX_RATIO)

    ruled = [write(f"counters-{count}", counters(count, 8, 2)) for count in (100, 1000)]
    fewer, more = cpu_seconds("convert", ruled)
    report(f"expanding rules, {1000 * fewer:.0f} ms: ten times the rates", more / fewer, at_most=MAX_RATIO)

    for scale, command in RUNS:
        sizes = [(30 * scale * a, round(100 * scale * b)) for a, b in [(1, 1), *LARGER.values()]]
        seconds, *larger = cpu_seconds(command, [write(f"observed-{i}", observed(*s)) for i, s in enumerate(sizes)])
        for name, longer in zip(LARGER, larger, strict=True):
            report(f"{command}, {1000 * seconds:.0f} ms: ten times the {name}", longer / seconds, at_most=MAX_RATIO)


if __name__ == "__main__":
    main()
