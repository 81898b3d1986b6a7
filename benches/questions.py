"""Passage times beside Storm on the exported model, and what the other exact queries cost beside smoothing."""

import subprocess
import time
from typing import Any

import stormpy
from lib.measure import CTBN, report, run_ctbn
from lib.scenarios import Json, counters, ring, write

HORIZON = 5


def unobserved(scenario: Json) -> Json:
    variables = [{**own, "initial": [1] + [0] * (len(own["states"]) - 1)} for own in scenario["variables"]]
    return {**scenario, "variables": variables, "evidence": []}


def storm(model: Any, question: Any) -> tuple[float, float]:  # noqa: ANN401
    """Its answer at its default precision of 1e-6, which is looser than ours, and the seconds that it took."""
    began = time.perf_counter()
    result = stormpy.model_checking(model, question, only_initial_states=True)
    return float(result[model.initial_states[0]]), time.perf_counter() - began


def beside_storm(name: str, scenario: Json, least_total: int) -> None:
    """The target is that the variables' states add up to `least_total`. Our time includes reading the file."""
    path = write(name, unobserved(scenario))
    exported = path.with_suffix(".prism")
    exported.write_bytes(subprocess.check_output([CTBN, "convert", path, "--to", "prism"]))
    program = stormpy.parse_prism_program(exported, prism_compatibility=True, simplify=False)
    theirs = "+".join(module.integer_variables[0].name for module in program.modules) + f">={least_total}"
    ours = "+".join(variable["name"] for variable in scenario["variables"]) + f">={least_total}"
    properties = stormpy.parse_properties(f"T=? [F {theirs}]; P=? [F<={HORIZON} {theirs}]", program)
    model = stormpy.build_model(program, properties)
    questions = {"mean time": f"mean_time_to({ours})", "chance by t": f"reaches({ours}, {HORIZON})"}
    for (what, question), own_property in zip(questions.items(), properties, strict=True):
        expected, seconds = storm(model, own_property)
        run = run_ctbn("ask", path, question, "--threads", 1)
        value = run.result["answers"][0]["value"]
        label = f"{name} ({model.nr_states:,} states), {what}"
        report(f"{label}: {run.seconds:.2f} s on one thread, times as fast as Storm", seconds / run.seconds, at_least=3)
        report(f"{label}: relative difference from Storm", abs(value - expected) / value, at_most=1e-5)


def main() -> None:
    path = write("ring-14", ring(14))
    baseline = run_ctbn("smooth", path).seconds
    for command, *options in (["expect"], ["joint", "--variables", "x2,x3", "--time", "0.7", "--smooth"], ["long-run"]):
        seconds = run_ctbn(command, path, *options).seconds
        report(f"ring-14, {command}: {seconds:.3f} s, times as long as exact smoothing", seconds / baseline)
    beside_storm("ring-17", ring(17), 14)
    beside_storm("counters-5", counters(5, 10, 2) | {"parameters": [{"name": "λ", "value": 0.45}]}, 38)
    beside_storm("ring-20-weak", ring(20, 0.3), 16)


if __name__ == "__main__":
    main()
