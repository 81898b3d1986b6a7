"""The fastest peer found: SciPy's expm_multiply on a ready sparse matrix, without the held variables.

Only the solves for the end point are timed. For each network it writes target/bench/NAME.baseline.json.
It takes the benchmark's kind of scenario: an independent start, and intervals that last to the horizon.
"""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.linalg import expm_multiply

from lib.scenarios import Json, read, write

NETWORKS = ("ring-20", "toroid-20", "mixed")


def transposed_rates(variables: dict[str, Json], held: dict[str, int]) -> Any:  # noqa: ANN401 (SciPy has no types)
    """The transpose of Q over the free variables, the last of which changes fastest."""
    free = [name for name in variables if name not in held]
    shape = [len(variables[name]["states"]) for name in free]
    index = np.arange(math.prod(shape), dtype=np.int32)
    states: dict[str, Any] = {**held, **dict(zip(free, np.unravel_index(index, shape), strict=True))}
    diagonal, rows, values = np.zeros(len(index)), [], []
    for name, variable in variables.items():
        parents, size = variable["parents"], len(variable["states"])
        table = np.zeros([len(variables[parent]["states"]) for parent in parents] + [size, size])
        for entry in variable["rates"]:
            table[tuple(variables[p]["states"].index(entry["given"][p]) for p in parents)] = entry["matrix"]
        own, given = states[name], tuple(states[parent] for parent in parents)
        diagonal += table[(*given, own, own)]
        for distance in range(1, 1 if name in held else size):
            target = (own + distance) % size
            rows.append((index + (target - own) * math.prod(shape[free.index(name) + 1 :])).astype(np.int32))
            values.append(table[(*given, own, target)])
    positions = (np.concatenate([index, *rows]), np.tile(index, len(rows) + 1))
    return csr_array((np.concatenate([diagonal, *values]), positions))


def solve(scenario: Json) -> Json:
    variables = {variable["name"]: variable for variable in scenario["variables"]}
    evidence, horizon = scenario["evidence"], scenario["horizon"]
    assert all(seen["to"] == horizon for seen in evidence)
    belief: NDArray[np.float64] = np.ones(())
    for variable in variables.values():
        belief = np.multiply.outer(belief, np.array(variable["initial"], dtype=float))

    held: dict[str, int] = {}
    seconds, starts = 0.0, sorted({0.0, *(seen["from"] for seen in evidence)})
    for start, end in zip(starts, [*starts[1:], horizon], strict=True):
        free = [name for name in variables if name not in held]
        for seen in evidence:
            if seen["from"] == start:
                held[seen["variable"]] = variables[seen["variable"]]["states"].index(seen["state"])
        belief = belief[tuple(held.get(name, slice(None)) for name in free)].copy()
        matrix = transposed_rates(variables, held) * (end - start)
        began = time.perf_counter()
        belief = expm_multiply(matrix, belief.ravel()).reshape(belief.shape)
        seconds += time.perf_counter() - began

    mass = float(belief.sum())
    marginals = {name: np.eye(len(variables[name]["states"]))[state].tolist() for name, state in held.items()}
    for axis, name in enumerate(name for name in variables if name not in held):
        marginals[name] = (np.moveaxis(belief, axis, 0).reshape(belief.shape[axis], -1).sum(axis=1) / mass).tolist()
    return {"seconds": seconds, "time": horizon, "marginals": marginals, "log_likelihood": math.log(mass)}


def main() -> None:
    for name in NETWORKS:
        answer = solve(read(name))
        write(f"{name}.baseline", answer)
        print(f"{name}: {answer['seconds']:.2f} s for the end point", flush=True)


if __name__ == "__main__":
    main()
