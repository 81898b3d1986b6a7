"""Draws trajectories with causal-hub and times its hill climbing on them. Leaves both in target/bench/."""

import json
import random
import time

import pandas as pd
from causal_hub.datasets import CatTrjs
from causal_hub.estimators import ParametersEstimator
from causal_hub.models import CatCTBN

from .scenarios import FOLDER, Json

NAMES = [f"X{index}" for index in range(10)]
STATES = ["off", "on"]
TABLE = FOLDER / "trajectories.csv"


def network(arcs: list[list[str]], rng: random.Random) -> Json:
    def matrix() -> list[list[float]]:
        up, down = rng.uniform(0.3, 3), rng.uniform(0.3, 3)
        return [[-up, up], [down, -down]]

    def table(kind: str, name: str, parents: list[str], parameters: object) -> Json:
        given = {parent: STATES for parent in parents}
        return {"type": kind, "support": {name: STATES}, "conditioning_support": given, "parameters": parameters}

    def rates(name: str) -> Json:
        parents = sorted(parent for parent, child in arcs if child == name)
        return table("catcim", name, parents, [matrix() for _ in range(2 ** len(parents))])

    graph = {"type": "digraph", "labels": NAMES, "edges": arcs}
    starts = [table("catcpd", name, [], [[0.5, 0.5]]) for name in NAMES]
    initial = {"type": "catbn", "graph": {**graph, "edges": []}, "cpds": starts}
    return {"type": "catctbn", "graph": graph, "initial_distribution": initial, "cims": list(map(rates, NAMES))}


def learn() -> Json:
    began = time.perf_counter()
    table = pd.read_csv(TABLE, dtype=dict.fromkeys(NAMES, "category"))
    trajectories = CatTrjs.from_pandas([rows.drop(columns="trajectory") for _, rows in table.groupby("trajectory")])
    read = time.perf_counter()
    found = CatCTBN.fit_structure(trajectories, parameters_estimator=ParametersEstimator.MLE)
    ended = time.perf_counter()
    return {"seconds": ended - began, "search_seconds": ended - read, "arcs": found.graph().edges()}


def main() -> None:
    rng = random.Random(1)
    arcs = [[parent, child] for child in NAMES for parent in rng.sample([own for own in NAMES if own != child], 2)]
    frames = CatCTBN.from_json_string(json.dumps(network(arcs, rng))).sample(300, max_time=17, seed=1).to_pandas()
    pd.concat(frame.assign(trajectory=index) for index, frame in enumerate(frames)).to_csv(TABLE, index=False)
    quickest = min((learn() for _ in range(5)), key=lambda run: run["seconds"])
    jumps = sum(len(frame) - 1 for frame in frames)
    (FOLDER / "hill-climbing.json").write_text(json.dumps({**quickest, "true_arcs": arcs, "jumps": jumps}))


if __name__ == "__main__":
    main()
