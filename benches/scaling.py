"""Ten times the variables, the horizon or the observations should cost about ten times as much."""

from lib.measure import report, run_ctbn
from lib.scenarios import observed, path_of, write

MOST = 12
RUNS = [
    ("filter", "exact"),
    ("filter", "exact-rkf"),
    ("filter", "factored-uniformization"),
    ("filter", "factored-rkf"),
    ("filter", "sparse-uniformization"),
    ("filter", "mean-field"),
    ("smooth", "exact"),
    ("smooth", "mean-field"),
]


def main() -> None:
    options = ("--method", "factored-rkf", "--steps", 199)
    small, large = (run_ctbn("filter", path_of(f"ring-{size}"), *options, repeats=5) for size in (1000, 10000))
    what = "factored-rkf, ring of 10,000 over ring of 1,000"
    report(f"{what}, {large.cpu_seconds:.2f} s: time", large.cpu_seconds / small.cpu_seconds, at_most=MOST)
    report(f"{what}, {large.peak_bytes >> 20} MB: memory", large.peak_bytes / small.peak_bytes, at_most=MOST)

    base = write("observed", observed(30, 100))
    larger = {
        "horizon": write("observed-longer", observed(300, 100)),
        "observations": write("observed-oftener", observed(30, 1000)),
        "horizon and observations": write("observed-both", observed(300, 1000)),
    }
    for task, method in RUNS:
        seconds = run_ctbn(task, base, "--method", method).cpu_seconds
        for name, path in larger.items():
            ratio = run_ctbn(task, path, "--method", method, repeats=2).cpu_seconds / seconds
            report(f"{task}, {method}, {1000 * seconds:.0f} ms: ten times the {name}", ratio, at_most=MOST)


if __name__ == "__main__":
    main()
