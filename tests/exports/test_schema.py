"""The published schema agrees with the reader and the writer."""

import json
import re

import pytest
from command import ROOT, SCENARIOS, Json, ctbn, read
from jsonschema import Draft202012Validator

SCHEMA = read(ROOT / "assets/scenario.schema.json")
VALIDATOR = Draft202012Validator(SCHEMA)
RAIN = SCENARIOS["01-rain"]


def test_it_is_a_schema() -> None:
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("name", SCENARIOS)
def test_files_are_valid_as_kept_and_as_written(name: str) -> None:
    VALIDATOR.validate(SCENARIOS[name])
    VALIDATOR.validate(json.loads(ctbn("convert", SCENARIOS[name])))


@pytest.mark.parametrize(
    "change",
    [
        {"version": 3},
        {"horizon": 0},
        {"variables": [{"name": "A", "states": ["a"]}]},
        {"variables": [{"name": " ", "states": ["a"], "rates": [{"matrix": [[0]]}]}]},
        {"evidence": [{"variable": "Street", "state": "wet", "from": 1}]},
        {"evidence": [{"variable": "Street", "state": "wet", "at": 1, "from": 1, "to": 2}]},
        {"view": {"smooth": "yes"}},
    ],
)
def test_both_refuse(change: Json) -> None:
    assert not VALIDATOR.is_valid(RAIN | change)
    with pytest.raises(ValueError, match="error"):
        ctbn("convert", RAIN | change)


def test_each_object_has_the_keys_of_one_of_the_readers_types() -> None:
    source = (ROOT / "src/formats/scenario/wire.rs").read_text(encoding="utf-8")
    types = re.findall(r"^pub struct (\w+) \{\n(.*?)^\}", source, re.DOTALL | re.MULTILINE)
    field = re.compile(r'(?:rename = "(.+?)"\)\]\s*)?^ +(?:pub )?(\w+):', re.MULTILINE)
    # The header is a first look at two keys of the file.
    readers = [
        sorted(renamed or key for renamed, key in field.findall(body)) for name, body in types if name != "Header"
    ]
    schemas = [sorted(part["properties"]) for part in (SCHEMA, *SCHEMA["$defs"].values()) if "properties" in part]
    assert sorted(schemas) == sorted(readers)
