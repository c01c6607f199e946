"""The studio in Chromium, with and without WebGPU, used as a visitor would. It leaves screenshots."""

import gzip
import io
import shutil
import zipfile
from pathlib import Path

import numpy as np
import studio_editing as editing
from common import CHROMIUM_FLAGS, PROJECT, assert_close, exact, run
from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright
from studio_page import DIST, LINKED, assert_shows, button, drop, editor, picture, settle, visit, wait_until

BUDGET_BYTES = 2_000_000
COUNT_COMPILES = """() => {
    self.compiles = 0;
    for (const name of ["createShaderModule", "createComputePipeline"]) {
        const own = GPUDevice.prototype[name];
        GPUDevice.prototype[name] = function (...all) { self.compiles++; return own.apply(this, all); };
    }
}"""
LOSE_DEVICE = """() => {
    const own = GPUDevice.prototype.createCommandEncoder;
    GPUDevice.prototype.createCommandEncoder = function (...all) { this.destroy(); return own.apply(this, all); };
}"""


def download(page: Page, name: str, file: str) -> None:
    with page.expect_download() as started:
        button(page, name).click()
    started.value.save_as(file)


def copied(page: Page, name: str, start: str) -> str:
    button(page, name).click()
    wait_until(page, f"document.querySelector('textarea')?.value.startsWith('{start}')")
    return page.get_by_label("Copied text").input_value()


def presets_and_sliders(browser: Browser, processor: str) -> None:
    with visit(browser) as page:
        button(page, "marble").click()
        before = picture(page)
        expect(page.locator(".processor")).to_have_text(processor)
        workers = page.workers if processor == "WebGPU" else []
        for worker in workers:
            worker.evaluate(COUNT_COMPILES)

        button(page, "Layer 1").click()
        for name, key in [("octaves", "Home"), ("persistence", "End"), ("amplitude", "ArrowLeft"), ("scale", "PageUp")]:
            page.get_by_role("slider", name=name).first.press(key)
            settle(page)
        expect(editor(page)).to_contain_text("persistence = 1")
        assert (picture(page) != before).any()
        assert sum(worker.evaluate("compiles") for worker in workers) == 0, "a slider compiled a shader"
        page.get_by_label("basis").first.select_option("value")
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
        expect(editor(page)).to_contain_text("seed = 77")
        recipe = run("perlin recipe dropped.png").decode()
        assert_shows(page, recipe)

        button(page, "Export").click()
        download(page, "PNG", "download.png")
        download(page, "Whole material", "material.zip")
        zipfile.ZipFile("material.zip").extractall()
        for file in ["download.png", *(f"dropped_{name}.png" for name in ("color", "normal", "orm", "height"))]:
            run(f"perlin compare --file {file}")
        run(copied(page, "Command", "perlin render"))
        assert run("perlin recipe texture.png").decode() == run("perlin recipe download.png").decode() == recipe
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
        expect(page.locator(".note").last).to_contain_text("too large")
        assert picture(page).std() > 10
        button(page, "Export").click()
        button(page, "PNG").click()
        expect(page.get_by_role("status")).to_contain_text("Not saved: this is too large")
    with visit(browser, "[[layer]]\noctaves = 4000000") as page:
        expect(page.get_by_role("alert").first).to_contain_text("line 2")
    with visit(browser, "size = 8192\n[[layer]]\nbasis = 'worley'\noctaves = 4") as page:
        button(page, "Export").click()
        button(page, "PNG").click()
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
    for preset, view, width in [("mud", "Plane", 1440), ("planet", "Globe", 400)]:
        with visit(browser, (PROJECT / f"presets/{preset}.toml").read_text(), width) as page:
            button(page, view).click()
            button(page, "Layer 1" if preset == "planet" else "plates").click()
            settle(page)
            page.locator("canvas.thumbnail[width]").last.wait_for()
            lit = Image.open(io.BytesIO(page.get_by_label("The lit material").screenshot()))
            middle = np.array(lit.convert("L"), float)[lit.height // 2 - 50 :, lit.width // 2 - 50 :][:100, :100]
            detail = np.abs(np.diff(middle)).mean()
            assert detail > 1, f"the {view} shows no texture: neighbouring pixels differ by {detail}"
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            page.screenshot(path=f"{preset}.png")


run(f"'{PROJECT}/scripts/studio'")
size = sum(len(gzip.compress(file.read_bytes())) for file in DIST.rglob("*") if file.is_file())
assert size < BUDGET_BYTES, f"the page is {size} bytes compressed"

expect.set_options(timeout=90_000)
with sync_playwright() as playwright:
    for processor, flags in [("CPU", ["--use-angle=swiftshader"]), ("WebGPU", CHROMIUM_FLAGS)]:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        presets_and_sliders(chromium, processor)
        editing.links_and_text(chromium)
        files(chromium)
        own_check(chromium, row_count=4 if processor == "WebGPU" else 2)
        if processor == "CPU":
            editing.building_a_recipe(chromium)
            editing.every_key_has_a_control(chromium)
            editing.refused_input_stays(chromium)
            editing.comments_stay(chromium)
            editing.undo_and_reload(chromium)
            editing.ramps_and_layers(chromium)
            shrunken_blocks(chromium)
            too_much(chromium)
            too_slow(chromium)
            lit_views(chromium)
        else:
            lost_gpu(chromium)
        chromium.close()
print(f"the studio works with and without WebGPU, in {size / 1e6:.2f} MB compressed")
