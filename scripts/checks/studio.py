"""The studio in Chromium, with and without WebGPU, used as a visitor would. It leaves screenshots."""

import base64
import gzip
import io
import shutil
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import numpy as np
from common import CHROMIUM_FLAGS, PROJECT, assert_close, exact, run, serve
from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

DIST = PROJECT / "web/dist"
BUDGET_BYTES = 2_000_000
LINKED = "# <img src=x onerror=alert(1)>\nsize = 96\nseed = 5\n\n[[layer]]\noctaves = 3 # keep me\n"
COUNT_COMPILES = """() => {
    self.compiles = 0;
    for (const name of ["createShaderModule", "createComputePipeline"]) {
        const own = GPUDevice.prototype[name];
        GPUDevice.prototype[name] = function (...all) { self.compiles++; return own.apply(this, all); };
    }
}"""
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@contextmanager
def visit(browser: Browser, recipe: str = "", width: int = 1440) -> Iterator[Page]:
    """A page that must raise no error, open no alert and ask no other host for anything."""
    page = browser.new_page(viewport={"width": width, "height": 860})
    page.set_default_timeout(90_000)
    faults: list[object] = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda request: None if request.url.removeprefix("blob:").startswith(ADDRESS) else faults.append(request.url))
    page.goto(ADDRESS + (f"#recipe={quote(recipe)}" if recipe else ""))
    yield page
    assert not faults, faults
    page.close()


def button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def editor(page: Page) -> Locator:
    return page.get_by_label("Recipe text")


def wait_until(page: Page, condition: str) -> None:
    """Playwright's own wait uses `eval`, which the page's security policy forbids."""
    deadline = time.monotonic() + 90
    while not page.evaluate(condition):
        assert time.monotonic() < deadline, condition
        page.wait_for_timeout(50)


def settle(page: Page) -> None:
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 50)))")
    expect(page.get_by_label("Preview")).to_have_attribute("aria-busy", "false")


def picture(page: Page) -> np.ndarray:
    settle(page)
    address = page.evaluate("document.querySelector('canvas.flat').toDataURL()")
    return np.array(Image.open(io.BytesIO(base64.b64decode(address.split(",")[1]))).convert("RGB"))


def assert_shows(page: Page, recipe: str) -> None:
    Path("shown.toml").write_text(recipe)
    assert_close(picture(page), exact("shown.toml --channels rgb").clip(0, 1), 1 / 255, "the preview")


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


def links_and_text(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        assert_shows(page, LINKED)
        assert page.locator("main img[src=x]").count() == 0
        button(page, "Layer 1").click()
        page.get_by_role("slider", name="octaves").press("ArrowRight")
        expect(editor(page)).to_contain_text("octaves = 4 # keep me")

        editor(page).press("Control+End")
        page.keyboard.insert_text("persistance = 0.9")
        expect(page.get_by_role("alert").first).to_contain_text("line 7")
        expect(page.locator(".cm-line").nth(6).locator(".cm-lintRange-error").first).to_be_visible()
        assert_shows(page, LINKED.replace("= 3", "= 4"))
        editor(page).press("Shift+Home")
        page.keyboard.insert_text("persistence = 0.9")
        expect(page.get_by_role("slider", name="persistence")).to_have_value("0.9")
        assert_shows(page, LINKED.replace("= 3", "= 4") + "persistence = 0.9")

        button(page, "Seeds").click()
        expect(page.get_by_role("button", name="seed ").filter(has=page.locator("canvas"))).to_have_count(16)
        button(page, "seed 11").click()
        expect(editor(page)).to_contain_text("seed = 11")
        still = picture(page)
        button(page, "Tiled").click()
        assert (picture(page) == np.tile(still, (2, 2, 1))).all()
        button(page, "Play").click()
        wait_until(page, "(self.seen ??= new Set()).add(document.querySelector('canvas.flat').toDataURL()).size > 3")


def building_a_recipe(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        page.get_by_label("New field's name").fill("spots")
        button(page, "Add a field").click()
        page.get_by_label("use warp").click()
        page.get_by_label("octaves, as a number").last.fill("2")
        button(page, "Add a layer").click()
        page.get_by_label("use formula").click()
        page.get_by_label("formula", exact=True).fill("spots")
        page.get_by_label("use ramp").click()
        page.get_by_label("Colour of stop 2").fill("#ff0000")
        button(page, "Paint earlier").click()
        first_layer = "{ formula = 'spots', blend = 'mix', opacity = 0.5, ramp = '#1b2a49, red' }"
        spots = "{ octaves = 4, seed = 3, warp = { amount = 0.3, octaves = 2 } }"
        assert_shows(page, f"size = 96\nseed = 5\nfield.spots = {spots}\nlayer = [{first_layer}, {{ octaves = 3 }}]")
        expect(editor(page)).to_contain_text("octaves = 3 # keep me")
        expect(page.locator(".note")).to_have_count(0)

        button(page, "spots").click()
        button(page, "Remove").click()
        expect(page.get_by_role("alert").first).to_contain_text("Not changed")


def files(browser: Browser) -> None:
    run("perlin render rust --size 64 --seed 77 -o dropped.png")
    with visit(browser, LINKED) as page:
        settle(page)
        page.evaluate(DROP, ["other.png", list(b"no image")])
        expect(page.get_by_role("alert").first).to_contain_text("Cannot open other.png")
        page.evaluate(DROP, ["dropped.png", list(Path("dropped.png").read_bytes())])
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
            assert np.array(lit.convert("L")).std() > 15, f"the {view} is blank"
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            page.screenshot(path=f"{preset}.png")


run(f"'{PROJECT}/scripts/studio'")
size = sum(len(gzip.compress(file.read_bytes())) for file in DIST.rglob("*") if file.is_file())
assert size < BUDGET_BYTES, f"the page is {size} bytes compressed"

ADDRESS = serve(DIST)
expect.set_options(timeout=90_000)
with sync_playwright() as playwright:
    for processor, flags in [("CPU", ["--use-angle=swiftshader"]), ("WebGPU", CHROMIUM_FLAGS)]:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        presets_and_sliders(chromium, processor)
        links_and_text(chromium)
        files(chromium)
        own_check(chromium, row_count=4 if processor == "WebGPU" else 2)
        if processor == "CPU":
            building_a_recipe(chromium)
            too_much(chromium)
            lit_views(chromium)
        chromium.close()
print(f"the studio works with and without WebGPU, in {size / 1e6:.2f} MB compressed")
