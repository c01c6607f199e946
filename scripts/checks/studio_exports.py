"""What the studio's export dialog offers and says, and that its files load."""

import zipfile
from pathlib import Path

import godot
import numpy as np
from common import assert_close, exact, ktx, run
from PIL import Image
from playwright.sync_api import Browser, expect
from studio_page import LINKED, button, choice, copied, download, editor, picture, preset, visit

DRAW = """async ([shader, side]) => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const code = `${shader}
    @group(0) @binding(0) var<storage, read_write> out: array<vec4f>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) at: vec3u) {
      out[at.y * ${side} + at.x] = perlin_texture((vec2f(at.xy) + 0.5) / ${side});
    }`;
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const size = side * side * 16;
  const [buffer, back] = [STORAGE | COPY_SRC, MAP_READ | COPY_DST].map((usage) => device.createBuffer({ size, usage }));
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module: device.createShaderModule({ code }) } });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer } }] }));
  pass.dispatchWorkgroups(side, side);
  pass.end();
  encoder.copyBufferToBuffer(buffer, 0, back, 0, size);
  device.queue.submit([encoder.finish()]);
  await back.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(back.getMappedRange())];
}"""


def engines_get_what_they_take(browser: Browser) -> None:
    with visit(browser, "size = '600x250'") as page:
        button(page, "Export").click()
        for job, formats, advice in [
            ("Material for Unity", ["PNG"], "smoothness in alpha"),
            ("Material for Unreal", ["PNG"], "green points down"),
            ("Material for Godot", ["PNG", "DDS, compressed"], "green points up"),
            ("Heightmap for Unreal", ["PNG"], "Z scale"),
            ("Heightmap for Unity", ["RAW"], "Flip Vertically"),
        ]:
            choice(page, "What").select_option(job)
            expect(choice(page, "Format").locator("option")).to_have_text(formats)
            expect(page.locator(".advice")).to_contain_text(advice)
        expect(choice(page, "Size").locator("option")).to_have_text([f"{2**power + 1} × {2**power + 1}" for power in (9, 10, 11, 12)])
    with visit(browser, "size = 8\nnormalize = true") as page:
        button(page, "Export").click()
        choice(page, "What").select_option("Heightmap")
        expect(choice(page, "Use the full range")).to_have_count(0)


def the_command_is_what_the_dialog_shows(browser: Browser) -> None:
    with visit(browser, preset("lava")) as page:
        download(page, "lava.zip", {"What": "Material for Unreal", "Size": "64 × 64", "Separate maps too": "Yes"})
        for folder in ("copied", "saved"):
            zipfile.ZipFile("lava.zip").extractall(folder)
        run(f"cd copied && rm * && {copied(page, 'Command', 'perlin render')}")
        run("cd saved && rm *.png && sed -n 's/^# perlin/perlin/p' texture.toml | bash -e")
        zipfile.ZipFile("lava.zip").extractall("lava")
        for file in Path("lava").glob("*.png"):
            for folder in ("copied", "saved"):
                assert np.abs(np.asarray(Image.open(file), int) - np.asarray(Image.open(f"{folder}/{file.name}"), int)).max() <= 1, file
        assert Image.open("lava/texture_height.png").mode == "I;16"
        choice(page, "Size").select_option("8192 × 8192")
        expect(page.get_by_role("dialog")).to_contain_text("copy the command")
        expect(button(page, "Download")).to_be_disabled()
    with visit(browser, preset("flame")) as page:
        button(page, "Export").click()
        for question, answer in {"What": "Sprite sheet (flipbook)", "Frame size": "1024 × 1024", "Frames": "256"}.items():
            choice(page, question).select_option(answer)
        command = copied(page, "Command", "perlin render")
        assert all(part in command for part in ["size=1024", "frames=256", "loop=true", "--atlas=16"]), command


def faults_are_said_plainly(browser: Browser) -> None:
    with visit(browser, "size = 8\nframes = 4\nloop = true") as page:
        editor(page).fill("sise = 8")
        button(page, "Export").click()
        expect(page.get_by_role("dialog")).to_contain_text("The text has a mistake")
        choice(page, "What").select_option("Animation")
        expect(page.get_by_role("dialog")).to_contain_text("rocks to and fro")
        page.context.route("**/perlin_encoders*", lambda route: route.abort())
        button(page, "Download").click()
        expect(page.get_by_role("status")).to_contain_text("the encoders did not load")


def a_planet_leaves_as_a_cube_or_a_film(browser: Browser) -> None:
    with visit(browser, "time = 0\n" + preset("planet")) as page:
        download(page, "planet.gif", {"What": "Animation", "Frame size": "64 × 32", "Frames": "16"})
        download(page, "planet.ktx2", {"What": "Cube map", "Size": "64 × 64"})
    assert getattr(Image.open("planet.gif"), "n_frames", 1) == 16 and ktx("planet.ktx2")["faceCount"] == 6


def wgsl_draws_the_picture(browser: Browser) -> None:
    for recipe in (f"map = 'height'\nrange = [100, 900]\n{LINKED}", f"ramp = 'fire'\nnormalize = true\n{LINKED}"):
        with visit(browser, recipe) as page:
            shown = picture(page)
            button(page, "Export").click()
            drawn = np.reshape(page.evaluate(DRAW, [copied(page, "WGSL shader", "//"), 96]), (96, 96, 4))
            assert_close(shown, drawn[..., :3].clip(0, 1), 1 / 255, "the WGSL")


def godot_loads_them(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "pebbles").click()
        download(page, "godot.zip", {"What": "Material for Godot", "Size": "128 × 128", "Format": "DDS, compressed"})
    with visit(browser, preset("terrain")) as page:
        download(page, "terrain.dds", {"What": "Heightmap for Godot", "Size": "513 × 513", "Format": "DDS"})
    material = zipfile.ZipFile("godot.zip")
    files = {name: material.read(name) for name in material.namelist()} | {"terrain.dds": Path("terrain.dds").read_bytes()}
    lit, heights = godot.pictures_of(browser, "load_terrain_4.gd", files)
    Image.fromarray(lit).save("godot.png")
    assert np.corrcoef(lit.ravel(), exact("pebbles --size 128").ravel())[0, 1] > 0.75
    assert_close(heights[..., 0], exact("terrain --map height --size 513 --normalize"), 1.01 / 255, "Godot's terrain")


CHECKS = [engines_get_what_they_take, the_command_is_what_the_dialog_shows, faults_are_said_plainly, a_planet_leaves_as_a_cube_or_a_film]
