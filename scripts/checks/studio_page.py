"""Opening the studio's page, and reading what it shows."""

import base64
import io
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import numpy as np
from common import PROJECT, assert_close, exact, serve
from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect

DIST = PROJECT / "web/dist"
ADDRESS = serve(DIST)
LINKED = "# <img src=x onerror=alert(1)>\nsize = 96\nseed = 5\n\n[[layer]]\noctaves = 3 # keep me\n"
DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of Object.entries(files)) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@contextmanager
def visit(browser: Browser, recipe: str = "", width: int = 1440) -> Iterator[Page]:
    """A page that must raise no error, open no alert and ask no other host for anything."""
    context = browser.new_context(viewport={"width": width, "height": 860})
    context.set_default_timeout(90_000)
    page = context.new_page()
    faults: list[object] = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda request: None if request.url.removeprefix("blob:").startswith(ADDRESS) else faults.append(request.url))
    page.goto(ADDRESS + (f"#recipe={quote(recipe)}" if recipe else ""))
    yield page
    assert not faults, faults
    context.close()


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


def drop(page: Page, name: str, contents: bytes) -> None:
    drop_all(page, {name: contents})


def drop_all(page: Page, files: dict[str, bytes]) -> None:
    expect(page.locator("main")).to_be_attached()
    page.evaluate(DROP, {name: list(contents) for name, contents in files.items()})


def png(picture: Image.Image) -> bytes:
    file = io.BytesIO()
    picture.save(file, "png")
    return file.getvalue()


def preset(name: str) -> str:
    return (PROJECT / f"presets/{name}.toml").read_text()


def copied(page: Page, name: str, start: str) -> str:
    button(page, name).click()
    wait_until(page, f"document.querySelector('textarea')?.value.startsWith('{start}')")
    return page.get_by_label("Copied text").input_value()


def choice(page: Page, name: str) -> Locator:
    return page.get_by_role("combobox", name=name, exact=True)


def download(page: Page, file: str, choices: dict[str, str] | None = None) -> None:
    """In the export dialog, which stays open."""
    if not page.get_by_role("dialog", name="Export").is_visible():
        button(page, "Export").click()
    for question, answer in (choices or {}).items():
        choice(page, question).select_option(label=answer)
    with page.expect_download() as started:
        button(page, "Download").click()
    started.value.save_as(file)


def recipe_text(page: Page) -> str:
    """The editor draws only the lines that are in view."""
    settle(page)
    return page.evaluate("JSON.parse(sessionStorage.getItem('perlin-studio')).text")
