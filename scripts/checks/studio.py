"""The studio in Chromium, with and without WebGPU, used as a visitor would. It leaves screenshots."""

import gzip
import io
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import studio_controls as controls
import studio_editing as editing
import studio_exports as exports
import studio_firefox
import studio_kept as kept
import studio_tasks as tasks
from common import CHROMIUM_FLAGS, PROJECT, assert_close, exact, run
from PIL import Image
from playwright.sync_api import Browser, expect, sync_playwright
from studio_page import (
    ADDRESS,
    DIST,
    LINKED,
    assert_shows,
    button,
    choice,
    copied,
    download,
    drop,
    editor,
    picture,
    preset,
    settle,
    visit,
    wait_until,
)

BUDGET_BYTES = 1_600_000
COUNT_COMPILES = """() => {
    self.compiles = 0;
    for (const name of ["createShaderModule", "createComputePipeline"]) {
        const own = GPUDevice.prototype[name];
        GPUDevice.prototype[name] = function (...all) { self.compiles++; return own.apply(this, all); };
    }
}"""
WATCH_BAKES = """() => {
    Object.assign(self, { drafts: 0, delays: [] });
    const canvas = document.querySelector("canvas.flat");
    new MutationObserver(() => (self.drafts += canvas.width < 768)).observe(canvas, { attributes: true });
    addEventListener("keydown", ({ timeStamp }) => setTimeout(() => self.delays.push(performance.now() - timeStamp)));
}"""
LOSE_DEVICE = """() => {
    const own = GPUDevice.prototype.createCommandEncoder;
    GPUDevice.prototype.createCommandEncoder = function (...all) { this.destroy(); return own.apply(this, all); };
}"""


def presets_and_sliders(browser: Browser, processor: str) -> None:
    with visit(browser) as page:
        button(page, "marble").click()
        before = picture(page)
        expect(page.locator(".processor")).to_have_text(processor)
        workers = page.workers if processor == "WebGPU" else []
        for worker in workers:
            worker.evaluate(COUNT_COMPILES)

        button(page, "Main veins").click()
        for name, key in [("Detail", "Home"), ("Detail strength", "End"), ("Strength", "ArrowLeft"), ("Fineness", "PageUp")]:
            page.get_by_role("slider", name=name, exact=True).first.press(key)
            settle(page)
        expect(editor(page)).to_contain_text("persistence = 1")
        assert (picture(page) != before).any()
        assert sum(worker.evaluate("compiles") for worker in workers) == 0, "a slider compiled a shader"
        choice(page, "Noise").first.select_option("value")
        settle(page)
        assert not workers or sum(worker.evaluate("compiles") for worker in workers) > 0, "compiles are not counted"

        for _ in range(5):
            page.keyboard.press("Control+z")
        assert (picture(page) == before).all(), "undo did not bring the preset back"


def files(browser: Browser) -> None:
    run("perlin render rust --size 64 --seed 77 -o dropped.png")
    with visit(browser, LINKED) as page:
        settle(page)
        drop(page, "other.png", b"no image")
        expect(page.get_by_role("alert").first).to_contain_text("Cannot open other.png")
        drop(page, "dropped.png", Path("dropped.png").read_bytes())
        button(page, "Open its recipe").click()
        expect(editor(page)).to_contain_text("seed = 77")
        recipe = run("perlin recipe dropped.png").decode()
        assert_shows(page, recipe)

        download(page, "download.png")
        download(page, "material.zip", {"What": "Material for glTF", "Separate maps too": "Yes"})
        zipfile.ZipFile("material.zip").extractall()
        for file in ["download.png", *(f"dropped_{name}.png" for name in ("color", "normal", "orm", "height"))]:
            run(f"perlin compare --file {file}")
        choice(page, "What").select_option("Picture")
        run(f"rm dropped.png && {copied(page, 'Command', 'perlin render')}")
        assert run("perlin recipe dropped.png").decode() == run("perlin recipe download.png").decode() == recipe
        assert copied(page, "GLSL shader", "//").encode() == run("perlin shader dropped.png --standalone --lang glsl -o -")
        link = copied(page, "Link", "http")
        page.goto("about:blank")
        page.goto(link)
        assert_shows(page, recipe)


def shrunken_blocks(browser: Browser) -> None:
    recipe = "size = 1536\n[[layer]]\nbasis = 'white'\nblock = 64"
    with visit(browser, recipe) as page:
        Path("blocks.toml").write_text(recipe)
        assert_close(picture(page)[..., 0], exact("blocks.toml").squeeze()[::2, ::2], 1 / 255, "the preview's blocks")


def too_much(browser: Browser) -> None:
    with visit(browser, "size = 16777216\nframes = 65536\nnormalize = true") as page:
        assert picture(page).std() > 10
        button(page, "Export").click()
        expect(page.get_by_role("dialog")).to_contain_text("this is too large")
        expect(button(page, "Download")).to_be_disabled()
        assert "--" not in page.locator("body").inner_text()
    with visit(browser, "[[layer]]\noctaves = 4000000") as page:
        expect(page.get_by_role("alert").first).to_contain_text("line 2")
    with visit(browser, "size = 8192\n[[layer]]\nbasis = 'worley'\noctaves = 4") as page:
        button(page, "Export").click()
        button(page, "Download").click()
        wait_until(page, "document.querySelector('progress').value > 0")
        button(page, "Cancel").click()
        expect(page.get_by_role("status")).to_contain_text("cancelled")


def too_slow(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        settle(page)
        page.clock.install()
        editor(page).fill("[[layer]]\nbasis = 'worley'\noctaves = 24\n" * 10)
        expect(page.get_by_label("Preview")).to_have_attribute("aria-busy", "true")
        page.wait_for_timeout(300)
        page.clock.fast_forward(21_000)
        expect(page.get_by_role("alert").last).to_contain_text("more than 20 seconds")
        editor(page).fill(LINKED)
        assert_shows(page, LINKED)


def lost_gpu(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        settle(page)
        expect(page.locator(".processor")).to_have_text("WebGPU")
        for worker in page.workers:
            worker.evaluate(LOSE_DEVICE)
        editor(page).fill(LINKED + "persistence = 0.9")
        expect(page.locator(".processor")).to_have_text("CPU")
        assert_shows(page, LINKED + "persistence = 0.9")


def own_check(browser: Browser, row_count: int) -> None:
    with visit(browser, LINKED) as page:
        button(page, "Check this GPU").click()
        expect(page.get_by_role("status")).to_contain_text("Done")
        expect(page.get_by_role("cell", name="right")).to_have_count(row_count)


def lit_views(browser: Browser) -> None:
    for name, view, width in [("lava", "Plane", 1440), ("planet", "Globe", 400)]:
        with visit(browser, preset(name), width) as page:
            button(page, view).click()
            settle(page)
            page.locator("canvas.thumbnail[width]").last.wait_for()
            lit = Image.open(io.BytesIO(page.get_by_label("The lit material").screenshot()))
            middle = np.array(lit.convert("L"), float)[lit.height // 2 - 50 :, lit.width // 2 - 50 :][:100, :100]
            detail = np.abs(np.diff(middle)).mean()
            assert detail > 1, f"the {view} shows no texture: neighbouring pixels differ by {detail}"
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            page.screenshot(path=f"{name}.png")


def bakes_do_not_block(browser: Browser) -> float:
    """Gives how long the page usually took to answer during a bake, in milliseconds."""
    with visit(browser, preset("valleys")) as page:
        settle(page)
        page.evaluate(WATCH_BAKES)
        button(page, "Grass").click()
        before = picture(page)
        page.get_by_label("Colour", exact=True).fill("#ff0000")
        assert (picture(page) != before).any() and page.evaluate("drafts") == 0, "a colour baked again"

        button(page, "Adjust").click()
        workers = page.workers
        for key in ("End", "Home"):
            page.get_by_role("slider", name="Lakes").press(key)
            expect(page.locator(".processor")).to_have_text("Baking…")
            wait_until(page, "document.querySelector('canvas.flat').width < 768")
            page.wait_for_timeout(300)
        page.evaluate("self.delays = []")
        for key in ("ArrowRight", "ArrowLeft") * 3:
            page.get_by_role("slider", name="Snow line").press(key)
        assert page.get_by_label("Preview").get_attribute("aria-busy") == "true", "the bake was over too soon to tell"
        assert picture(page).shape[0] == 768 and not set(workers) <= set(page.workers), "the unwanted bake was not dropped"
        delays = page.evaluate("delays")
        assert len(delays) == 6
        return float(np.median(delays))


def first_load(browser: Browser) -> int:
    """The compressed bytes that a first visit asks for."""
    addresses: set[str] = set()
    with visit(browser) as page:
        page.context.on("request", lambda request: addresses.add(request.url))
        page.reload()
        button(page, "planet").click()
        settle(page)
    assert any(".wasm" in address for address in addresses) and not any("encoders" in address for address in addresses), addresses
    files = (DIST / (address.removeprefix(ADDRESS).partition("#")[0] or "index.html") for address in addresses)
    return sum(len(gzip.compress(file.read_bytes())) for file in files)


run(f"'{PROJECT}/scripts/studio'")
print(run(f"'{sys.executable}' '{PROJECT}/scripts/checks/edits.py' studio").decode(), end="")
expect.set_options(timeout=90_000)
with sync_playwright() as playwright:
    for processor, flags in [("CPU", ["--use-angle=swiftshader"]), ("WebGPU", CHROMIUM_FLAGS)]:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        presets_and_sliders(chromium, processor)
        editing.links_and_text(chromium)
        files(chromium)
        tasks.flipbook(chromium)
        tasks.heightmap(chromium)
        tasks.mossy_stone(chromium)
        tasks.painted_island(chromium)
        editing.work_stays(chromium)
        print(f"with {processor}, the page answers in {bakes_do_not_block(chromium):.0f} ms while valleys bakes")
        own_check(chromium, row_count=4 if processor == "WebGPU" else 2)
        if processor == "CPU":
            size = first_load(chromium)
            assert size < BUDGET_BYTES, f"the first load is {size} bytes compressed"
            tasks.every_export(chromium)
            editing.layers_and_curves(chromium)
            editing.building_a_recipe(chromium)
            editing.every_key_has_a_control(chromium)
            editing.refused_input_stays(chromium)
            editing.comments_stay(chromium)
            editing.undo_and_reload(chromium)
            editing.ramps_and_layers(chromium)
            tasks.island_with_rivers_and_trees(chromium)
            tasks.own_pebbles(chromium)
            tasks.elevation_file(chromium)
            for check in [*kept.CHECKS, *controls.CHECKS, *exports.CHECKS]:
                check(chromium)
            shrunken_blocks(chromium)
            too_much(chromium)
            too_slow(chromium)
            lit_views(chromium)
        else:
            exports.wgsl_draws_the_picture(chromium)
            exports.godot_loads_them(chromium)
            lost_gpu(chromium)
        chromium.close()
studio_firefox.check()
print(f"the studio works with and without WebGPU, and in Firefox. Its first load is {size / 1e6:.2f} MB compressed")
