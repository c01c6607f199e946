"""The JSON Schema, in a validator that is not ours."""

import json
import tomllib

from common import PROJECT, presets, run
from jsonschema import Draft7Validator

SCHEMA = json.loads(run("perlin schema"))
Draft7Validator.check_schema(SCHEMA)
VALIDATOR = Draft7Validator(SCHEMA)

for file in [*PROJECT.glob("presets/*.toml"), *PROJECT.glob("tests/frozen/*.toml")]:
    VALIDATOR.validate(tomllib.loads(file.read_text()))
for name in presets():
    VALIDATOR.validate(tomllib.loads(run(f"perlin recipe {name}").decode()))
for text in ["sead = 1", "[[layer]]\noctave = 3", "[[layer]]\nwarp.amont = 1", "[field.a]\nbasis = 'perlni'", "[[layer]]\noctaves = 25"]:
    assert not VALIDATOR.is_valid(tomllib.loads(text)), text
