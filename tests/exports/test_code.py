"""Runs the exported code in the tools that it is for, and compares their numbers with ours."""

import csv
import io
import json
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import stormpy
from command import SCENARIOS, Json, ctbn, exact, export, up_to
from pyagrum.ctbn import CIM
from scipy.linalg import expm

AWKWARD = SCENARIOS["awkward-names"]


def assert_close(found: Json, expected: Json, within: float) -> None:
    assert list(found) == list(expected)
    for name in expected:
        np.testing.assert_allclose(found[name], expected[name], rtol=0, atol=within, equal_nan=False, err_msg=name)


def without_evidence(name: str) -> tuple[Json, float]:
    """The scenario, and a time at which it has not forgotten its start."""
    scenario = SCENARIOS[name]
    matrices = [entry["matrix"] for variable in scenario["variables"] for entry in variable.get("rates", [])]
    # The rates that these files write in symbols are all near 1.
    rates = [rate for matrix in matrices for row in matrix for rate in row if isinstance(rate, int | float)]
    fastest = max(rates, default=0)
    return {**scenario, "evidence": []}, min(scenario["horizon"], 2 / fastest if fastest else 1)


@pytest.mark.parametrize("command", ["filter", "smooth"])
@pytest.mark.parametrize("name", up_to(5000))
def test_scipy_recomputes_the_exact_curves(name: str, command: str, tmp_path: Path) -> None:
    scenario = {**SCENARIOS[name], "view": {"smooth": command == "smooth"}}
    keys = ("at", "from", "to", "entered")
    events = [seen[key] for seen in scenario.get("evidence", []) for key in keys if key in seen]
    times = sorted({*events, *(scenario["horizon"] * share for share in (0, 0.13, 0.77, 1))})
    found, ours = runpy.run_path(export(scenario, "scipy", tmp_path))["curves"](times), exact(command, scenario, times)
    assert found["states"] == ours["states"]
    assert_close(found["marginals"], ours["marginals"], 1e-8)
    assert found["log_likelihood"] == pytest.approx(ours["log_likelihood"], rel=1e-7, abs=1e-7)


def test_the_scipy_script_runs_by_itself(tmp_path: Path) -> None:
    found = json.loads(subprocess.check_output([sys.executable, export(AWKWARD, "scipy", tmp_path)]))
    assert found["times"][-1] == AWKWARD["horizon"]
    assert_close(found["marginals"], exact("filter", AWKWARD, found["times"])["marginals"], 1e-8)


def test_scipy_names_impossible_evidence_and_a_huge_network_is_refused(tmp_path: Path) -> None:
    impossible = {**AWKWARD, "evidence": [{"variable": '<b>"é"</b>', "state": "a_b\\c", "at": 0}]}
    with pytest.raises(ValueError, match="impossible at time 0"):
        runpy.run_path(export(impossible, "scipy", tmp_path))["curves"]([1])
    coins = [{"name": n, "states": [0, 1], "rates": [{"matrix": [[-1, 1], [1, -1]]}]} for n in range(21)]
    with pytest.raises(ValueError, match="1,048,576 joint states"):
        export({**AWKWARD, "variables": coins, "evidence": []}, "scipy", tmp_path)


@pytest.mark.parametrize("name", up_to(100))
def test_pyagrum_builds_the_same_process(name: str, tmp_path: Path) -> None:
    scenario, time = without_evidence(name)
    script = runpy.run_path(export(scenario, "pyagrum", tmp_path), run_name="__main__")
    network, names, ours = script["ctbn"], script["NAMES"], exact("filter", scenario, [time])
    joint = CIM()
    for node in network.nodes():
        joint = joint.amalgamate(network.CIM(node))
    # pyAgrum orders joint states by the sorted names, with the first changing fastest.
    order = sorted(names, key=lambda name: CIM.varI(names[name]), reverse=True)
    shape = [len(ours["states"][name]) for name in order]
    start, place = np.zeros(shape), script["initial"].completeInstantiation()
    for states in np.ndindex(*shape):
        place.fromdict({names[name]: state for name, state in zip(order, states, strict=True)})
        start[states] = script["initial"].jointProbability(place)
    belief = (start.ravel() @ expm(joint.toMatrix() * time)).reshape(shape)
    found = {name: [np.einsum(belief, range(len(order)), [order.index(name)])] for name in names}
    assert {name: list(network.labels(names[name])) for name in names} == ours["states"]
    assert_close(found, ours["marginals"], 1e-9)


@pytest.mark.parametrize("name", up_to(5000))
def test_storm_finds_the_same_probabilities(name: str, tmp_path: Path) -> None:
    scenario, time = without_evidence(name)
    path, ours = Path(export(scenario, "prism", tmp_path)), exact("filter", scenario, [time])
    # A reward makes Storm work out the formula `start`, which a model has unless it has one initial state.
    # Only a state with some move gets a reward, so each is given a loop, which changes no probability.
    text = path.read_bytes()
    start = b"start" if b"\nformula start" in text else b"1"
    path.write_bytes(text + b'module idle [] true -> 1 : true; endmodule rewards "start" true : %s; endrewards' % start)
    program = stormpy.parse_prism_program(path, prism_compatibility=True, simplify=False)
    questions = {
        name: [
            stormpy.parse_property(f"P=? [ F[{time},{time}] {module.integer_variables[0].name}={state} ]", program)
            for state in range(len(states))
        ]
        for (name, states), module in zip(ours["states"].items(), program.modules[:-1], strict=True)
    }
    options = stormpy.BuilderOptions([question for own in questions.values() for question in own])
    options.set_build_all_reward_models()
    model = stormpy.build_model(program, options=options)
    starts = {state: model.reward_models["start"].state_rewards[state] for state in model.initial_states}
    assert min(starts.values()) > 0

    def answer(question: object) -> float:
        by_start = stormpy.model_checking(model, question)
        return float(sum(probability * by_start[state] for state, probability in starts.items()))

    found = {name: [[answer(question) for question in own]] for name, own in questions.items()}
    assert_close(found, ours["marginals"], 1e-6)  # Storm's own precision.


@pytest.mark.parametrize("name", [name for name in up_to(5000) if name[0].isdigit()])
def test_storm_gives_the_same_answers_on_each_example(name: str, tmp_path: Path) -> None:
    """From every variable's first state, about the last variable's last state."""
    scenario, time = without_evidence(name)
    variables = [{**own, "initial": [1] + [0] * (len(own["states"]) - 1)} for own in scenario["variables"]]
    scenario = {**scenario, "variables": variables}
    program = stormpy.parse_prism_program(export(scenario, "prism", tmp_path), prism_compatibility=True, simplify=False)
    last, states = variables[-1]["name"], variables[-1]["states"]
    identifier = program.modules[-1].integer_variables[0].name
    ours, theirs = f'"{last}" = "{states[-1]}"', f"{identifier}={len(states) - 1}"
    pairs = {
        f"mean_time_to({ours})": f"T=? [F {theirs}]",
        f"reaches({ours}, {time})": f"P=? [F<={time} {theirs}]",
        f"reaches({ours}, inf)": f"P=? [F {theirs}]",
        f'reaches_before({ours}, "{last}" = "{states[1]}")': f"P=? [{identifier}!=1 U {theirs}]",
        f"P({ours}, inf)": f"LRA=? [{theirs}]",
    }
    properties = stormpy.parse_properties(";".join(pairs.values()), program)
    model = stormpy.build_model(program, properties)
    answers = json.loads(ctbn("ask", scenario, *pairs, "--format", "json"))["answers"]
    for answer, question in zip(answers, properties, strict=True):
        expected = float(stormpy.model_checking(model, question)[model.initial_states[0]])
        found = np.inf if answer["value"] is None else answer["value"]
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-9), answer  # Storm's own precision.


@pytest.mark.parametrize("kind", ["scipy", "pyagrum", "prism"])
def test_parameters_stay_names(kind: str) -> None:
    """So each value is written once, where a reader can change it."""
    queue = SCENARIOS["05-queue"]
    first = queue["parameters"][0]
    options = ("--to", kind, "--set", f"{first['name']}=0.8125")
    assert ctbn("convert", queue, *options).count("0.8125") == 1


def test_evidence_is_safe_in_a_spreadsheet_and_reads_back(tmp_path: Path) -> None:
    path = export(AWKWARD, "evidence", tmp_path)
    rows = list(csv.reader(io.StringIO(Path(path).read_bytes().decode())))
    assert [len(row) for row in rows] == [4] * (1 + len(AWKWARD["evidence"]))
    assert not [cell for row in rows for cell in row if cell.strip().startswith(("=", "+", "-", "@"))]
    options = ("--steps", "7", "--format", "json")
    assert ctbn("smooth", {**AWKWARD, "evidence": []}, "--evidence", path, *options) == ctbn(
        "smooth", AWKWARD, *options
    )
