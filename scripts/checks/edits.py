"""`edits.py FRONT_END...` takes the table of tests/edits.toml through `python`, `c` or `studio`.

tests/it/edits.rs does the command. C cannot print a recipe, so there two recipes are the same if their pictures are.
"""

import ctypes
import json
import subprocess
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
REFUSED = "refused"

# What a recipe's text comes to, perhaps after a key has been given a value. It is None if that is refused.
FrontEnd = Callable[[str, tuple[str, str] | None], object]


def python(text: str, edit: tuple[str, str] | None) -> object:
    import wgpu_perlin

    keys = {edit[0]: None if edit[1] == "none" else tomllib.loads(f"value = {edit[1]}")["value"]} if edit else {}
    try:
        return wgpu_perlin.Recipe(wgpu_perlin.Recipe.from_text(text), **keys)
    except ValueError:
        return None


def c(text: str, edit: tuple[str, str] | None) -> object:
    library, engine, recipe, layout = ctypes.CDLL("libperlin.so"), ctypes.c_void_p(), ctypes.c_void_p(), (ctypes.c_uint32 * 4)()
    assert library.perlin_engine_new(b"cpu", 1, ctypes.byref(engine)) == 0
    assert library.perlin_recipe_from_text(text.encode(), ctypes.byref(recipe)) == 0
    if (edit and library.perlin_recipe_set(recipe, *map(str.encode, edit))) or library.perlin_recipe_layout(recipe, layout):
        return None
    width, height, slices, channels = layout
    samples = (ctypes.c_float * (width * height * slices * channels))()
    assert library.perlin_engine_render(engine, recipe, 32, samples, ctypes.c_size_t(len(samples))) == 0
    return list(layout), list(samples)


STUDIO = """
import { readFileSync } from "node:fs";
const studio = await import("data:text/javascript;base64," + readFileSync("perlin_studio.js").toString("base64"));
studio.initSync({ module: readFileSync("perlin_studio_bg.wasm") });
const [text, edit] = JSON.parse(process.argv[1]);
let edited = null;
try { edited = edit ? studio.setKey(text, ...edit) : text; } catch {}
console.log(JSON.stringify(edited));
"""


def studio(text: str, edit: tuple[str, str] | None) -> object:
    node = ["node", "--input-type=module", "--eval", STUDIO, json.dumps([text, edit])]
    edited = json.loads(subprocess.check_output(node, cwd=PROJECT / "web/generated"))
    return edited and subprocess.run(["perlin", "recipe", "/dev/stdin"], input=edited.encode(), capture_output=True, check=True).stdout


FRONT_ENDS: dict[str, FrontEnd] = {"python": python, "c": c, "studio": studio}
for name in sys.argv[1:]:
    for row in tomllib.loads((PROJECT / "tests/edits.toml").read_text())["edit"]:
        start, gives = (text.replace("; ", "\n") for text in (row["from"], row.get(name, row["gives"])))
        expected = None if gives == REFUSED else FRONT_ENDS[name](gives, None)
        assert (expected is None) == (gives == REFUSED), row
        assert FRONT_ENDS[name](start, (row["key"], row["value"])) == expected, (name, row)
    print(f"{name} gives the recipes of the table of edits")
