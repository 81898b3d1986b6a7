"""Exact curves of a continuous-time Bayesian network, as JSON. Needs: pip install numpy scipy"""

import json
import math  # noqa: F401 (for the formulas among the rates)
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

Vector = NDArray[Any]


class Variable(NamedTuple):
    states: list[str]
    # Each row is for the given states of the parents.
    initial: list[tuple[dict[str, str], list[float]]]
    rates: list[tuple[dict[str, str], list[list[float]]]]


PARAMETER: dict[str, float] = {}
NETWORK: dict[str, Variable] = {}
# (variable, state, start, end): an instant if start == end, and otherwise the interval [start, end).
EVIDENCE: list[tuple[str, str, float, float]] = []
# (variable, time): the state that is seen at that time is entered then.
ENTRIES: list[tuple[str, float]] = []
# (variable, time, a weight for each state): a sensor's reading, or "one of these states".
WEIGHTS: list[tuple[str, float, list[float]]] = []
HORIZON: float = 1
SMOOTH = False

# In joint state s, a variable is in its state number STATE[name][s].
SIZE, STRIDE = 1, {}
for name, variable in NETWORK.items():
    STRIDE[name] = SIZE
    SIZE *= len(variable.states)
STATE = {name: np.arange(SIZE) // STRIDE[name] % len(NETWORK[name].states) for name in NETWORK}


def agree(given: dict[str, str]) -> Vector:
    """Which joint states agree with the given ones."""
    mask = np.ones(SIZE, dtype=bool)
    for name, state in given.items():
        mask &= STATE[name] == NETWORK[name].states.index(state)
    return mask


def initial() -> Vector:
    belief = np.ones(SIZE)
    for name, variable in NETWORK.items():
        for given, probabilities in variable.initial:
            rows = agree(given)
            belief[rows] *= np.array(probabilities)[STATE[name][rows]]
    return belief


def rates(name: str) -> sparse.csr_array:
    """One variable's part of the joint rate matrix."""
    parts = []
    for given, matrix in NETWORK[name].rates:
        rows = np.flatnonzero(agree(given))
        own = STATE[name][rows]
        block = sparse.csr_array(matrix, dtype=float)[own].tocoo()
        start = rows[block.row]
        parts.append((block.data, start, start + (block.col - own[block.row]) * STRIDE[name]))
    values, start, end = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((values, (start, end)), shape=(SIZE, SIZE))


def held(time: float) -> dict[str, str]:
    """The intervals that hold just before this time."""
    return {name: state for name, state, start, end in EVIDENCE if start < time <= end}


def observe(time: float) -> sparse.csr_array:
    """The matrix that applies the evidence at an instant. A seen jump weighs each state by its rate."""
    seen = {name: state for name, state, start, end in EVIDENCE if start == time or start < time < end}
    weights = agree(seen).astype(float)
    for name, at, own in WEIGHTS:
        if at == time:
            weights *= np.array(own)[STATE[name]]
    keep = sparse.diags_array(weights)
    jumps = {name for name, state in held(time).items() if seen.get(name, state) != state}
    jumps |= {name for name, at in ENTRIES if at == time}
    if len(jumps) > 1:
        raise ValueError(f"two jumps are seen at time {time}, which has density zero")
    return rates(jumps.pop()).maximum(0) @ keep if jumps else keep


def scaled(vector: Vector, time: float) -> tuple[Vector, float]:
    """The vector with a sum of 1, and the log of the sum that it had."""
    if not vector.sum() > 0:
        raise ValueError(f"the evidence is impossible at time {time}")
    return vector / vector.sum(), float(np.log(vector.sum()))


def advance(q: sparse.csr_array, vector: Vector, start: float, end: float, back: bool) -> tuple[Vector, float]:
    """Applies exp(Q t) among the states that the intervals allow. Mass leaks out to the others."""
    allowed = np.flatnonzero(agree(held(end)))
    q = q[allowed][:, allowed] * (end - start)
    pieces = 1 + int(abs(q.sum(axis=1)).max() / 10)  # Short enough that the mass cannot underflow.
    q = (q if back else q.T) / pieces
    step = linalg.expm(q.toarray()) if len(allowed) <= 512 else None
    part, log_mass = vector[allowed], 0.0
    for _ in range(pieces):
        part = sparse.linalg.expm_multiply(q, part) if step is None else step @ part
        part, change = scaled(np.maximum(part, 0), end)
        log_mass += change
    vector = np.zeros(SIZE)
    vector[allowed] = part
    return vector, log_mass


def curves(times: list[float], smooth: bool = SMOOTH) -> dict[str, Any]:
    """The belief at each time, given the evidence so far or, if smoothing, all of it."""
    q = sum(map(rates, NETWORK))
    events = {time for _, _, start, end in EVIDENCE for time in (start, end)} | {time for _, time, _ in WEIGHTS}
    stops = sorted({0, *times, *(time for time in events if smooth or time <= max(times))})
    stretches = list(zip([0, *stops[:-1]], stops, strict=True))
    belief, total, beliefs, logs = initial(), 0.0, {}, {}
    for start, end in stretches:
        belief, leaked = advance(q, belief, start, end, back=False)
        belief, seen = scaled(belief @ observe(end), end)
        total += leaked + seen
        beliefs[end], logs[end] = belief, total
    if smooth:
        future = np.ones(SIZE)
        for start, end in reversed(stretches):
            beliefs[end], logs[end] = scaled(beliefs[end] * future, end)[0], total
            future, _ = advance(q, observe(end) @ future, start, end, back=True)
    return {
        "times": times,
        "states": {name: variable.states for name, variable in NETWORK.items()},
        "marginals": {name: [np.bincount(STATE[name], beliefs[t]).tolist() for t in times] for name in NETWORK},
        "log_likelihood": [logs[time] for time in times],
    }


if __name__ == "__main__":
    print(json.dumps(curves([HORIZON * (step / 100) for step in range(101)])))
