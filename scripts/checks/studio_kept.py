"""No work is lost in the studio, and none shows another's picture."""

import json
import re
from urllib.parse import quote

from common import run
from PIL import Image
from playwright.sync_api import Browser, Page, expect
from studio_page import ADDRESS, LINKED, button, choice, drop, drop_all, editor, picture, png, recipe_text, settle, visit

PAINTED = "size = 8\n[[layer]]\nimage = 'outline.png'"
# As the first release left them.
STORE_RELEASED_PICTURE = """(bytes) => new Promise((done) => {
    const opening = indexedDB.open("perlin-studio");
    opening.onupgradeneeded = () => opening.result.createObjectStore("images");
    opening.onsuccess = () => {
        const change = opening.result.transaction("images", "readwrite");
        change.objectStore("images").put({ bytes: new Uint8Array(bytes), time: 1 }, "outline.png");
        change.oncomplete = done;
    };
})"""


def gray(code: int) -> bytes:
    return png(Image.new("L", (4, 4), code))


def assert_gray(page: Page, code: int) -> None:
    for _ in range(50):
        if (picture(page) == code).all():
            return
    raise AssertionError(f"the picture is {picture(page).mean()}, not {code}")


def new_tab(page: Page, recipe: str = "") -> Page:
    other = page.context.new_page()
    other.goto(ADDRESS + (f"#recipe={quote(recipe)}" if recipe else ""))
    settle(other)
    return other


def listed(page: Page) -> list[str]:
    return [work["text"] for work in json.loads(page.evaluate("localStorage.getItem('perlin-studio')"))]


def each_work_keeps_its_pictures(browser: Browser) -> None:
    with visit(browser, PAINTED) as first:
        expect(first.get_by_role("alert")).to_contain_text("outline.png is missing")
        drop(first, "outline.png", gray(60))
        assert_gray(first, 60)
        second = new_tab(first, f"# Other\n{PAINTED}")
        drop(second, "outline.png", gray(200))
        assert_gray(second, 200)
        for page, code in [(first, 60), (second, 200)]:
            page.reload()
            assert_gray(page, code)
        drop(second, "outline.png", gray(90))
        assert_gray(second, 90)
        button(second, "Undo").click()
        assert_gray(second, 200)


def what_the_release_kept_opens(browser: Browser) -> None:
    works = [{"id": number / 20, "name": f"old{number}", "text": f"# {number}\n{PAINTED}"} for number in range(12)]
    with visit(browser) as page:
        settle(page)
        page.evaluate(STORE_RELEASED_PICTURE, list(gray(77)))
        page.evaluate(
            "(list) => localStorage.setItem('perlin-studio', list)", json.dumps([{**work, "goodText": work["text"]} for work in works])
        )
        later = new_tab(page)
        assert recipe_text(later) == works[0]["text"]
        assert_gray(later, 77)
        drop(later, "outline.png", gray(9))
        assert_gray(later, 9)
        later.reload()
        button(later, "Presets").click()
        button(later, "your old11").click()
        assert_gray(later, 77)
        assert len(listed(later)) == 12


def one_entry_a_work(browser: Browser) -> None:
    with visit(browser, "size = 8") as page:
        for number in range(13):
            drop(page, f"work{number}.toml", f"size = 8\nseed = {number}".encode())
            expect(editor(page)).to_contain_text(f"seed = {number}")
        for _ in range(3):
            page.get_by_role("slider", name="Features across").press("ArrowRight")
            page.reload()
        assert "scale = 11" in recipe_text(page) and len(listed(page)) == 14
        button(page, "Presets").click()
        expect(page.locator("time").first).to_have_text(re.compile(r"\d:\d\d"))
        button(page, "Delete").last.click()
        assert len(listed(page)) == 14
        button(page, "Delete for good?").click()
        assert len(listed(page)) == 13


def tabs_keep_apart(browser: Browser) -> None:
    with visit(browser) as idle:
        button(idle, "wood").click()
        busy = new_tab(idle, LINKED)
        busy.get_by_role("slider", name="Features across").press("End")
        idle.reload()
        settle(idle)
        twin = new_tab(idle)
        assert recipe_text(twin) == recipe_text(busy)
        for page, key in [(twin, "Home"), (busy, "ArrowLeft")]:
            page.get_by_role("slider", name="Features across").press(key)
        assert [recipe_text(busy), recipe_text(twin)] == listed(busy)


def refused_storage_is_told(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        page.add_init_script("Storage.prototype.setItem = () => { throw new DOMException('full', 'QuotaExceededError'); }")
        page.reload()
        expect(page.get_by_role("alert")).to_contain_text("not keeping your work")


def no_picture_of_another_recipe(browser: Browser) -> None:
    for other in ("sise = 8", PAINTED):
        with visit(browser, LINKED) as page:
            settle(page)
            expect(page.get_by_label("The texture")).to_be_visible()
            page.evaluate("(hash) => (location.hash = hash)", f"recipe={quote(other)}")
            for tab in (page, new_tab(page, f"# Again\n{other}")):
                expect(tab.get_by_role("alert")).to_be_visible()
                expect(tab.get_by_label("The texture")).to_be_hidden()


def drops(browser: Browser) -> None:
    run("perlin render terrain --size 16 --map height -o ours.png")
    with visit(browser, "size = 8") as page:
        for code in (30, 220):
            drop(page, "outline.png", gray(code))
            page.wait_for_timeout(300)
        button(page, "In place of Layer 1").click()
        assert_gray(page, 220)
        drop_all(page, {"outline.png": gray(111), "both.toml": f"# Both\n{PAINTED}".encode()})
        assert_gray(page, 111)
        drop(page, "ours.png", run("cat ours.png"))
        expect(button(page, "Open its recipe")).to_be_visible()
        expect(choice(page, "High ground")).to_be_visible()
        for name, contents, words in [("a.pdf", b"%PDF-1.7", "PNG"), ("a.json", b"{}", "none of a recipe"), ("a.toml", b"", "a.toml")]:
            drop(page, name, contents)
            expect(page.get_by_role("alert")).to_contain_text(words)
        # A folder arrives as a file that cannot be read.
        page.evaluate("() => { File.prototype.arrayBuffer = () => Promise.reject(new DOMException('A requested file')); }")
        drop(page, "sketches", b"")
        expect(page.get_by_role("alert")).to_contain_text("it is a folder")
        assert "# Both" in recipe_text(page)


CHECKS = [
    each_work_keeps_its_pictures,
    what_the_release_kept_opens,
    one_entry_a_work,
    tabs_keep_apart,
    refused_storage_is_told,
    no_picture_of_another_recipe,
    drops,
]
