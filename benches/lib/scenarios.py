"""The benchmark's networks. Run as a program, it writes those that several parts use to target/bench/."""

import itertools
import json
import math
import random
from pathlib import Path
from typing import Any

Json = dict[str, Any]

FOLDER = Path("target/bench")
# The paper's evidence.
HELD = [
    {"variable": "x0", "state": "1", "from": 0.5, "to": 1.0},
    {"variable": "x1", "state": "0", "from": 0.5, "to": 1.0},
]


def scenario(variables: list[Json]) -> Json:
    return {"format": "ctbn-scenario", "version": 1, "horizon": 1.0, "variables": variables, "evidence": HELD}


def ising(parents: list[list[int]], beta: float = 1.0) -> Json:
    """The paper's rates with tau = 4. A quarter of the variables start in state 1."""

    def matrix(states: tuple[int, ...]) -> list[list[float]]:
        up = 4 / (1 + math.exp(-2 * beta * sum(2 * state - 1 for state in states)))
        return [[-up, up], [4 - up, up - 4]]

    def variable(index: int) -> Json:
        names = [f"x{parent}" for parent in parents[index]]
        rates = [
            {"given": dict(zip(names, map(str, states), strict=True)), "matrix": matrix(states)}
            for states in itertools.product((0, 1), repeat=len(names))
        ]
        initial = [0, 1] if index % 20 < 5 else [1, 0]
        return {"name": f"x{index}", "states": ["0", "1"], "parents": names, "rates": rates, "initial": initial}

    return scenario([variable(index) for index in range(len(parents))])


def ring(size: int, beta: float = 1.0) -> Json:
    return ising([[(i - 1) % size, (i + 1) % size] for i in range(size)], beta)


def random_ising(seed: int) -> Json:
    """Twenty spins, each of which follows two others at random."""
    rng = random.Random(seed)
    return ising([rng.sample([other for other in range(20) if other != index], 2) for index in range(20)])


def counters(count: int, states: int, parents: int) -> Json:
    """A ring of counters in rules, each of which is drawn towards the next few."""

    def variable(index: int) -> Json:
        pull = " + ".join(f"x{(index + step) % count}" for step in range(1, parents + 1))
        rules = [{"by": 1, "rate": f"λ (1 + {pull})"}, {"by": -1, "rate": f"x{index}"}]
        return {"name": f"x{index}", "states": list(map(str, range(states))), "rules": rules}

    variables = [variable(index) for index in range(count)]
    return {**scenario(variables), "version": 2, "parameters": [{"name": "λ", "value": 0.1}], "evidence": []}


def cav() -> Json:
    """The model of cardiac allograft vasculopathy in msm's manual (Jackson, 2011), at its starting values."""
    start = {"q12": 0.25, "q14": 0.25, "q21": 0.166, "q23": 0.166, "q24": 0.166, "q32": 0.25, "q34": 0.25}
    rules = [{"from": name[1], "to": name[2], "rate": name} for name in start]
    stage = {"name": "Stage", "states": list("1234"), "rules": rules}
    parameters = [{"name": name, "value": value} for name, value in start.items()]
    return {**scenario([stage]), "version": 2, "horizon": 20, "parameters": parameters, "evidence": []}


def toroid(rows: int, columns: int) -> Json:
    size = rows * columns
    return ising([[i - i % columns + (i - 1) % columns, (i - columns) % size] for i in range(size)])


def mixed(sizes: list[int], seed: int = 0) -> Json:
    """Each variable has two random parents, and random rates that add up to about 3 in each row."""
    rng = random.Random(seed)

    def matrix(size: int) -> list[list[float]]:
        rows = [[0 if a == b else rng.uniform(0.2, 5.8) / (size - 1) for b in range(size)] for a in range(size)]
        return [[-sum(row) if a == b else rate for b, rate in enumerate(row)] for a, row in enumerate(rows)]

    def variable(index: int, size: int) -> Json:
        parents = rng.sample([other for other in range(len(sizes)) if other != index], 2)
        names = [f"x{parent}" for parent in parents]
        rates = [
            {"given": dict(zip(names, map(str, states), strict=True)), "matrix": matrix(size)}
            for states in itertools.product(*(range(sizes[parent]) for parent in parents))
        ]
        states, initial = [str(state) for state in range(size)], [1] + [0] * (size - 1)
        return {"name": f"x{index}", "states": states, "parents": names, "rates": rates, "initial": initial}

    return scenario([variable(index, size) for index, size in enumerate(sizes)])


def observed(horizon: float, observations: int) -> Json:
    """216 joint states, with points at even times, of each variable in turn, in random states."""
    rng, sizes = random.Random(0), [2, 3, 2, 3, 2, 3]
    evidence = [
        {"variable": f"x{i % len(sizes)}", "state": str(rng.randrange(2)), "at": horizon * (i + 0.5) / observations}
        for i in range(observations)
    ]
    return {**mixed(sizes), "horizon": horizon, "evidence": evidence}


def path_of(name: str) -> Path:
    return FOLDER / f"{name}.json"


def read(name: str) -> Json:
    content: Json = json.loads(path_of(name).read_text())
    return content


def write(name: str, content: Json) -> Path:
    FOLDER.mkdir(parents=True, exist_ok=True)
    path_of(name).write_text(json.dumps(content, separators=(",", ":")))
    return path_of(name)


def main() -> None:
    for name in ("ring-20", "toroid-20"):
        write(name, json.loads(Path(f"tests/cases/{name}.json").read_text())["scenario"])
    # 1,036,800 joint states.
    write("mixed", mixed([2, 3, 4, 5, 2, 3, 4, 5, 2, 3, 4, 3]))
    write("cav", cav())
    write("ring-1000", ring(1000))
    write("ring-10000", ring(10000))
    write("toroid-1000", toroid(25, 40))


if __name__ == "__main__":
    main()
