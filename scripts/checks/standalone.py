"""Standalone exports against the reference: the GLSL in Chromium's WebGL 2, and the include in Godot 3."""

import shutil
from pathlib import Path

import numpy as np
from common import CHROMIUM_FLAGS, PROJECT, assert_close, assert_matches_reference, exact, exportable_presets, run
from PIL import Image
from playwright.sync_api import sync_playwright

SIDE = 32
DRAW = """([code, side, uniforms]) => {
  const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
  gl.getExtension("EXT_color_buffer_float");
  const vertex = "void main() { gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID >> 1) * 4 - 1, 0, 1); }";
  const fragment = `${code}
    out vec4 color;
    void main() { color = perlin_at_uv(floor(gl_FragCoord.xy) / ${side}.0); }`;
  const program = gl.createProgram();
  for (const [stage, source] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, "#version 300 es\\n" + source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  for (const [name, value] of Object.entries(uniforms)) gl.uniform1f(gl.getUniformLocation(program, name), value);
  const target = gl.createRenderbuffer();
  gl.bindRenderbuffer(gl.RENDERBUFFER, target);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA32F, side, side);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, target);
  gl.viewport(0, 0, side, side);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const floats = new Float32Array(side * side * 4);
  gl.readPixels(0, 0, side, side, gl.RGBA, gl.FLOAT, floats);
  gl.getExtension("WEBGL_lose_context").loseContext();
  return [...floats];
}"""
BASES = ("perlin2", "value", "white", "simplex", "simplex2", "worley")
RECIPES = exportable_presets() + [f"--basis {basis} --octaves 2 --offset 1e9,-1e9 --seed 3" for basis in BASES]
RECIPES += ["--basis worley2 --metric manhattan", "--basis worley --metric chebyshev --rotate 30", "--basis simplex --seamless", "mud --map orm"]
RECIPES += ["planks --seed 7"]


def flags(recipe: str) -> str:
    return f"{recipe} --size {SIDE} --channels rgba"


def check_webgl() -> None:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS).new_page()
        # Godot is not given a long table; see docs/shaders.md.
        for recipe in [*RECIPES, "rust --period 1024"]:
            run(f"perlin shader {flags(recipe)} --standalone -o noise.glsl")
            found = page.evaluate(DRAW, [Path("noise.glsl").read_text(), SIDE, {}])
            assert_matches_reference(found, SIDE, flags(recipe))
        run(f"perlin shader {flags('lava')} --standalone --uniforms -o noise.glsl")
        found = page.evaluate(DRAW, [Path("noise.glsl").read_text(), SIDE, {"perlin_parameter_heat": 0.875, "perlin_parameter_cracks": 0.25}])
        assert_matches_reference(found, SIDE, flags("lava --set parameter.heat=0.875 --set parameter.cracks=0.25"))
    print("WebGL 2 matches the reference")


def check_godot() -> None:
    """Debian has Godot 3, which has no #include, so the file is pasted in."""
    for number, recipe in enumerate(RECIPES):
        run(f"perlin shader {flags(recipe)} -o noise.gdshaderinc")
        fragment = f"void fragment() {{ COLOR = vec4(perlin_at_uv(floor(UV * {SIDE}.0) / {SIDE}.0).rgb, 1.0); }}"
        Path(f"{number}.shader").write_text(f"shader_type canvas_item;\n{Path('noise.gdshaderinc').read_text()}{fragment}")
    Path("project.godot").write_text("config_version=4\n")
    shutil.copy(PROJECT / "scripts/checks/draw_shaders_3.gd", ".")
    log = run("HOME=$PWD xvfb-run --auto-servernum timeout 600 godot3 --audio-driver Dummy --script draw_shaders_3.gd 2>&1").decode()
    assert "SHADER ERROR" not in log, log
    for number, recipe in enumerate(RECIPES):
        found = np.asarray(Image.open(f"{number}.png").convert("RGB"))
        assert_close(found, exact(flags(recipe))[..., :3].clip(0, 1).squeeze(), 1 / 255, f"Godot, {recipe}")
    print(log.splitlines()[0].split(" - ")[0], "matches the reference")


check_webgl()
check_godot()
