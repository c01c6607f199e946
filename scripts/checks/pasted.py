"""The code of docs/shaders.md, exactly as it is written, in three.js, Godot 4 and a stand-in for Shadertoy.

Each must draw the reference's picture: the right way up, and on the right texels. A normal map shows both.
"""

import shutil
from pathlib import Path

import godot
import numpy as np
from common import CHROMIUM_FLAGS, NPM, assert_close, exact, exportable_presets, pasted, run, serve
from playwright.sync_api import Browser, sync_playwright

SIDE = 32
# It draws the material on a plane that fills the canvas, and gives the rows from the top.
THREE = """async ([glsl, side]) => {
  const THREE = await import("./three/three.module.js");
  PASTED
  const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
  renderer.debug.onShaderError = (gl, program, vertex, fragment) => { throw new Error(gl.getShaderInfoLog(fragment)); };
  renderer.setSize(side, side);
  const scene = new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material));
  renderer.render(scene, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1));
  const context = new OffscreenCanvas(side, side).getContext("2d");
  context.drawImage(renderer.domElement, 0, 0);
  return [...context.getImageData(0, 0, side, side).data];
}"""
# What Shadertoy puts around a shader.
SHADERTOY = """const material = new THREE.RawShaderMaterial({
  glslVersion: THREE.GLSL3,
  vertexShader: "in vec3 position; void main() { gl_Position = vec4(position, 1.0); }",
  fragmentShader: `precision highp float; const vec3 iResolution = vec3(${side}, ${side}, 1); out vec4 shown;
    ${glsl}
    void main() { mainImage(shown, gl_FragCoord.xy); }`,
});"""
# Godot refuses a local that has the name of one of these.
GODOT_NAMES = "".join(f"uniform float {name};\n" for name in "color height sum p t i cell table scales gray".split()) + "varying vec2 uv;\n"
TINY_NUMBERS = """[field.a]
[[layer]]
formula = "0.5 + 0.01 / max(a - 0.5, 0) + 1e13 * (1.2345e-14 * a)"
"""


def flags(recipe: str) -> str:
    return f"{recipe} --size {SIDE} --channels rgb"


def exported(recipe: str, file: str) -> str:
    run(f"perlin shader {flags(recipe)} --standalone -o {file}")
    return Path(file).read_text()


def assert_shows(found: np.ndarray, recipe: str, program: str) -> None:
    assert_close(found[..., :3], exact(flags(recipe)).clip(0, 1).squeeze(), 1 / 255, f"{program}, {recipe}")


def check_webgl(browser: Browser) -> None:
    shutil.copytree(NPM / "three/build", "three")
    page = browser.new_page()
    page.goto(serve(Path.cwd()))
    for recipe in ("marble", "terrain --map normal"):
        glsl = exported(recipe, "noise.glsl")
        for program, material, code in (("three.js", pasted("three"), glsl), ("Shadertoy", SHADERTOY, glsl + pasted("shadertoy"))):
            found = page.evaluate(THREE.replace("PASTED", material), [code, SIDE])
            assert_shows(np.array(found, np.uint8).reshape(SIDE, SIDE, 4), recipe, program)
    print("the lines for three.js and Shadertoy draw the reference's picture")


def check_godot(browser: Browser) -> None:
    Path("tiny.toml").write_text(TINY_NUMBERS)
    recipes = ["water", "tiny.toml", "terrain --map normal", *exportable_presets()]
    files = {"water.gdshaderinc": exported("water", "noise.gdshaderinc"), "0.gdshader": pasted("godot")}
    for number, recipe in list(enumerate(recipes))[1:]:
        files[f"{number}.gdshaderinc"] = exported(recipe, "noise.gdshaderinc")
        files[f"{number}.gdshader"] = pasted("godot").replace('#include "res://water.', f'{GODOT_NAMES}#include "res://{number}.')
    # The other documented functions, at the same place.
    for call in (f"perlin_at_uv(UV - 0.5 / {SIDE}.0)", f"perlin_at(vec3((UV - 0.5 / {SIDE}.0) * 2.0, 0.0))"):
        files[f"{len(recipes)}.gdshader"] = pasted("godot").replace("perlin_texture(UV)", call).replace("water.", "marble.")
        recipes.append("marble")
    # Godot gives uniforms their defaults.
    files["lava.gdshaderinc"] = exported("lava --uniforms", "noise.gdshaderinc")
    files[f"{len(recipes)}.gdshader"] = pasted("godot").replace("water.", "lava.")
    recipes.append("lava")
    files["marble.gdshaderinc"] = exported("marble", "noise.gdshaderinc")
    for recipe, found in zip(recipes, godot.draw(browser, files), strict=True):
        assert_shows(found, recipe, "Godot 4")
    print("the lines for Godot 4 draw the reference's picture")


with sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
    check_webgl(chromium)
    check_godot(chromium)
