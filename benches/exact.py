"""The command's exact filter against SciPy: its speed, its answers and its memory."""

import math
import sys

from lib.measure import Run, report, run_ctbn
from lib.scenarios import Json, path_of, read

AGREEMENT = 1e-8


def largest_difference(run: Run, baseline: Json) -> float:
    pairs = [(run.result["log_likelihood"][-1], baseline["log_likelihood"])]
    for name, expected in baseline["marginals"].items():
        pairs += zip(run.result["marginals"][name][-1], expected, strict=True)
    return max(abs(float(found) - float(expected)) for found, expected in pairs)


def main() -> None:
    for name, target in (("ring-20", 8), ("toroid-20", 8), ("mixed", None)):
        baseline = read(f"{name}.baseline")
        for threads in (1, 2):
            run = run_ctbn("filter", path_of(name), "--steps", 199, "--threads", threads)
            difference = largest_difference(run, baseline)
            if not difference <= AGREEMENT:
                sys.exit(f"{name}: exact and SciPy differ by {difference:g}")
            what = f"exact, {name}, --threads {threads}, {run.seconds:.2f} s: times as fast as SciPy"
            report(what, baseline["seconds"] / run.seconds, at_least=target if threads == 2 else None)
        report(f"exact, {name}: largest difference from SciPy", difference, at_most=AGREEMENT)

    idle = run_ctbn("filter", "assets/examples/02-two-variables.json").peak_bytes
    for name in ("toroid-20", "mixed"):
        joint = 8 * math.prod(len(variable["states"]) for variable in read(name)["variables"])
        for times in (2, 2000):
            peak = run_ctbn("filter", path_of(name), "--steps", times - 1, repeats=1).peak_bytes
            report(f"exact, {name}, {times} times: memory in joint vectors", (peak - idle) / joint, at_most=5)


if __name__ == "__main__":
    main()
