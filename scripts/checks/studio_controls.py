"""The studio's controls follow their layer, hold still, and take what people type."""

import io
import re

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, expect
from studio_page import LINKED, assert_shows, button, choice, editor, picture, preset, recipe_text, settle, visit, wait_until

TWO_RAMPS = "size = 16\n[[layer]]\nramp = 'red, gold'\n[[layer]]\nseed = 1\ncurve = [[0, 0.2], [1, 0.7]]"


def memory_follows_the_layer(browser: Browser) -> None:
    with visit(browser, f"ramp = 'navy, pink'\n{TWO_RAMPS}") as page:
        page.get_by_label("Use gradient").uncheck()
        button(page, "Layer 1").click()
        page.get_by_label("Use gradient").uncheck()
        button(page, "Move up").click()
        page.get_by_label("Use gradient").check()
        button(page, "Texture").click()
        page.get_by_label("Use gradient").check()
        assert re.search(r"(?s)#000080.*seed = 1.*#ff0000", recipe_text(page)), recipe_text(page)
    with visit(browser, TWO_RAMPS) as page:
        for name in ("Layer 1", "Move up", "Solo Layer 2"):
            button(page, name).click()
        page.get_by_label("Use gradient").uncheck()
        for name in ("Undo", "Undo"):
            button(page, name).click()
        expect(button(page, "Layer 1")).to_have_attribute("aria-expanded", "true")
        assert_shows(page, "size = 16\n[[layer]]\nramp = 'red, gold'")
        button(page, "Layer 2").click()
        page.get_by_label("Use gradient").check()
        assert "#ff0000" not in recipe_text(page)


def ranges_hold_still(browser: Browser) -> None:
    for recipe, name in [(preset("marble"), "Clouding"), ("size = 8\nparameter.lift = 40\n[[layer]]\nformula = 'lift'", "Lift")]:
        with visit(browser, recipe) as page:
            slider = page.get_by_role("slider", name=name)
            ends = [slider.get_attribute(end) for end in ("min", "max")]
            for key, end in [("End", 1), ("Home", 0), ("End", 1)]:
                slider.press(key)
                expect(slider).to_have_value(ends[end] or "")
            assert [slider.get_attribute(end) for end in ("min", "max")] == ends


def any_field_is_shown_alone(browser: Browser) -> None:
    recipe = "size = 16\nfield.spots.seed = 2\n[[layer]]\nmask = '1 - spots'\namplitude = -0.2\n[material]\nroughness = 'height + u'"
    with visit(browser, recipe) as page:
        for names, shown in [(["Solo spots"], "seed = 2"), (["Layer 1", "Solo the mask"], "seed = 2\nlevels = [1, 0]")]:
            for name in names:
                button(page, name).click()
            assert_shows(page, f"size = 16\n[[layer]]\n{shown}")
        button(page, "Solo Layer 1").click()
        assert picture(page).std() > 10
        for name in ("Material", "Solo the roughness"):
            button(page, name).click()
        assert_shows(page, f"map = 'roughness'\n{recipe}")


def the_page_holds_still(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        button(page, "Layer 1").click()
        page.get_by_label("Name", exact=True).fill("Rock")
        box = button(page, "Duplicate").bounding_box()
        assert box
        page.mouse.click(box["x"] + 9, box["y"] + 9, delay=150)
        expect(button(page, "Rock copy")).to_be_visible()
    with visit(browser, preset("marble"), width=390) as page:
        page.get_by_role("slider", name="Clouding").press("End")
        top = page.evaluate("scrollY")
        button(page, "Undo").click()
        settle(page)
        assert page.evaluate("scrollY") == top


def boxes_take_what_people_type(browser: Browser) -> None:
    with visit(browser, "size = 8\nparameter.k = { value = 0.01, min = 0, max = 1 }\n[[layer]]\nseed = 1\nmask = 'k'") as page:
        for key, value in [("ArrowUp", "0.02"), ("ArrowDown", "0.01"), ("ArrowDown", "0"), ("ArrowDown", "0")]:
            page.get_by_label("K, as a number").press(key)
            expect(page.get_by_label("K, as a number")).to_have_value(value)
        button(page, "Layer 1").click()
        for name, typed, line in [("Opacity", "0,5", "opacity = 0.5"), ("Variation", "12345678901234567", "12345678901234567")]:
            page.get_by_label(f"{name}, as a number").fill(typed)
            page.keyboard.press("Enter")
            assert line in recipe_text(page)
        expect(page.get_by_label("Variation, as a number")).to_have_value("12345678901234567")
        for typed in ("-1", ""):
            page.get_by_label("Detail, as a number").fill(typed)
            page.keyboard.press("Enter")
            expect(page.get_by_role("alert")).to_contain_text("from 1 to 24")
            page.keyboard.press("Escape")

        page.get_by_label("Formula", exact=True).fill("2 * moss")
        page.get_by_label("New field's name").fill("moss")
        button(page, "Add a field").click()
        assert "2 * moss" in recipe_text(page)
        editor(page).fill("ramp = [\n'red',\n'bleu',\n]")
        expect(page.locator(".cm-line").nth(2).locator(".cm-lintRange-error").first).to_be_visible()


def the_keyboard_does_all(browser: Browser) -> None:
    with visit(browser, TWO_RAMPS) as page:
        button(page, "Layer 2").click()
        page.get_by_text("Curves", exact=True).press("Enter")
        button(page, "Add a point").press("Enter")
        assert "[0.5, 0.45]" in recipe_text(page)
        button(page, "Point 3").press("Delete")
        expect(button(page, "Point 1")).to_be_focused()
        button(page, "Remove").press("Enter")
        expect(button(page, "Add a layer")).to_be_focused()


def no_comment_is_dropped(browser: Browser) -> None:
    layers = (
        "# Under\n[[layer]]\nname = 'Rock' # hard\n# Fine\noctaves = 3\n# Over\n[[layer]]\nseed = 1 # \"#1\"\n[[layer]]\ncolor = '#00ff00'"
    )
    with visit(browser, f"# Mine\nsize = 8\nramp = 'fire' # warm\n{layers}") as page:
        button(page, "Layer 3").click()
        button(page, "Move the gradient under it").click()
        text = recipe_text(page)
        assert "[field.rock]" in text and all(f"# {word}" in text for word in ["Mine", "warm", "Under", "hard", "Fine", "Over", '"#1"']), (
            text
        )
    with visit(browser, "# Mine\nextends = 'wood'\nsize = 8 # small") as page:
        page.get_by_role("slider", name="Pores").press("End")
        assert all(words in recipe_text(page) for words in ["# Mine", "# small", "amplitude = 2"])


def time_plays(browser: Browser) -> None:
    with visit(browser, "size = '16x16x16'") as page:
        page.get_by_text("Animation", exact=True).click()
        page.get_by_label("Use time").check()
        page.get_by_role("slider", name="Time").press("End")
        assert_shows(page, "size = 16\ntime = 8")
        button(page, "Play").click()
        wait_until(page, "(self.seen ??= new Set()).add(document.querySelector('canvas.flat').toDataURL()).size > 3")
        button(page, "Layer 1").click()
        expect(page.get_by_role("slider", name="Pace")).to_be_visible()
        choice(page, "Noise").select_option("worley")
        expect(page.get_by_role("alert")).to_contain_text("no fourth axis")


def a_texture_is_a_slab(browser: Browser) -> None:
    with visit(browser, preset("wood")) as page:
        button(page, "Plane").click()
        settle(page)
        lit = np.asarray(Image.open(io.BytesIO(page.get_by_label("The lit material").screenshot(path="slab.png"))).convert("RGB"), int)
        skyline = (lit[..., 0] > lit[..., 2] + 15).argmax(axis=0)[lit.shape[1] * 2 // 5 : lit.shape[1] * 3 // 5]
        assert skyline.min() > 0 and np.abs(np.diff(skyline)).max() <= 3, "it has spikes"
    with visit(browser, LINKED) as page:
        settle(page)
        page.evaluate(NO_WEBGL)
        button(page, "Plane").click()
        expect(page.get_by_role("alert")).to_contain_text("use Flat or Tiled")


NO_WEBGL = """() => {
    const own = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) { return kind === "2d" ? own.call(this, kind, ...rest) : null; };
}"""
CHECKS = [
    memory_follows_the_layer,
    ranges_hold_still,
    any_field_is_shown_alone,
    the_page_holds_still,
    boxes_take_what_people_type,
    the_keyboard_does_all,
    no_comment_is_dropped,
    time_plays,
    a_texture_is_a_slab,
]
