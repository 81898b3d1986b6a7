"""A method's answer at the end of a benchmark's timeline, and its error there."""

import math
import statistics
from pathlib import Path

from lib.measure import Run, run_ctbn
from lib.scenarios import HELD


def at_the_end(path: Path, method: str, *options: object, repeats: int = 3) -> Run:
    return run_ctbn("filter", path, "--times", 1, "--method", method, *options, repeats=repeats)


def divergence(p: float, q: float) -> float:
    """One state's term of a KL. The added q - p sums to zero, and keeps rounding from making a tiny KL negative."""
    if p == 0:
        return q
    return p * math.log1p((p - q) / q) + q - p if q > 0 else math.inf


def error(run: Run, exact: Run) -> float:
    """The mean KL of the hidden variables' marginals."""
    hidden = exact.result["marginals"].keys() - {seen["variable"] for seen in HELD}
    pairs = [zip(exact.result["marginals"][name][0], run.result["marginals"][name][0], strict=True) for name in hidden]
    return statistics.mean(sum(divergence(p, q) for p, q in pair) for pair in pairs)
