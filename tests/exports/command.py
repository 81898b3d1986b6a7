"""The built command, and the scenarios that its exports are tried on."""

import json
import math
import os
import subprocess
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).parents[2]
CTBN = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "ctbn"


def read(path: Path) -> Json:
    content: Json = json.loads(path.read_text(encoding="utf-8"))
    return content


FILES = [*ROOT.glob("assets/examples/*.json"), *ROOT.glob("tests/frozen/*.json"), *ROOT.glob("tests/exports/*.json")]
SCENARIOS = {path.stem: read(path) for path in sorted(FILES) if "variables" in read(path)}
SCENARIOS |= {f"case-{path.stem}": read(path)["scenario"] for path in sorted(ROOT.glob("tests/cases/*.json"))}


def up_to(joint_states: int) -> list[str]:
    """The names of the scenarios that are no larger than this."""
    sizes = {name: math.prod(len(v["states"]) for v in scenario["variables"]) for name, scenario in SCENARIOS.items()}
    return [name for name, size in sizes.items() if size <= joint_states]


def ctbn(command: str, scenario: Json, *options: str) -> str:
    done = subprocess.run([CTBN, command, "-", *options], input=json.dumps(scenario).encode(), capture_output=True)
    if done.returncode != 0:
        raise ValueError(done.stderr.decode())
    return done.stdout.decode()


def export(scenario: Json, kind: str, folder: Path) -> str:
    path = folder / "exported"
    path.write_bytes(ctbn("convert", scenario, "--to", kind).encode())
    return str(path)


def exact(command: str, scenario: Json, times: list[float]) -> Json:
    result: Json = json.loads(ctbn(command, scenario, "--times", ",".join(map(str, times)), "--format", "json"))
    return result
