"""Editing in the studio: controls and text follow each other, and no work is lost."""

import re

import numpy as np
from common import run
from playwright.sync_api import Browser, expect
from studio_page import ADDRESS, LINKED, assert_shows, button, choice, drop, editor, picture, recipe_text, settle, visit, wait_until


def links_and_text(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        assert_shows(page, LINKED)
        assert page.locator("main img[src=x]").count() == 0
        button(page, "Layer 1").click()
        page.get_by_role("slider", name="Detail", exact=True).press("ArrowRight")
        expect(editor(page)).to_contain_text("octaves = 4 # keep me")

        editor(page).press("Control+End")
        page.keyboard.insert_text("persistance = 0.9")
        expect(page.get_by_role("alert").first).to_contain_text("line 7")
        expect(page.locator(".cm-line").nth(6).locator(".cm-lintRange-error").first).to_be_visible()
        assert_shows(page, LINKED.replace("= 3", "= 4"))
        editor(page).press("Shift+Home")
        page.keyboard.insert_text("persistence = 0.9")
        expect(page.get_by_role("slider", name="Detail strength")).to_have_value("0.9")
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
        page.get_by_label("Use warp").click()
        page.get_by_label("Detail, as a number").last.fill("2")
        button(page, "Add a layer").click()
        page.get_by_label("Use formula").click()
        page.get_by_label("Formula", exact=True).fill("spots")
        page.get_by_label("Use gradient").click()
        page.get_by_label("Colour of stop 2").fill("#ff0000")
        button(page, "Move down").click()
        first_layer = "{ formula = 'spots', blend = 'mix', opacity = 0.5, ramp = '#1b2a49, red' }"
        spots = "{ octaves = 4, seed = 1, warp = { amount = 0.3, octaves = 2 } }"
        assert_shows(page, f"size = 96\nseed = 5\nfield.spots = {spots}\nlayer = [{first_layer}, {{ octaves = 3 }}]")
        expect(editor(page)).to_contain_text("octaves = 3 # keep me")
        expect(page.locator(".note")).to_have_count(0)

        button(page, "spots").click()
        button(page, "Remove").click()
        expect(page.get_by_role("alert").first).to_contain_text("Not changed")


def keys_in(table: str) -> set[str]:
    """The command lists a table's keys when it refuses one."""
    refusal = run(f"! perlin recipe --set '{table}zzzz=1' 2>&1").decode()
    return set(refusal.split("expected one of ")[1].strip().split(", "))


def every_key_has_a_control(browser: Browser) -> None:
    def controls(section: str) -> set[str]:
        if button(page, section).get_attribute("aria-expanded") == "false":
            button(page, section).click()
        tips = page.get_by_role("region", name=section).locator(".control").evaluate_all("all => all.map((control) => control.title)")
        return {re.sub(r"^(layer\[\d+\]|material)\.", "", tip.partition("In the text: ")[2]) for tip in tips}

    layers = "{ basis = 'worley2', rings = 2, terraces = 3 }, { basis = 'perlin2', erosion = 0.3 }, { basis = 'white' }"
    layers += ", { image = 'a.png', color = 'red', stamp = 'a', pace = 2 }"
    with visit(browser, f"size = 16\nterraces = 3\nframes = 2\nlongitude = 9\nscatter.a = 1\nlayer = [{layers}]") as page:
        in_layers = set().union(*(controls(f"Layer {number}") for number in range(1, 5)))
        without_control = keys_in("") - controls("Texture") | keys_in("layer[0].") - in_layers
        expected = {"range", "layer", "field", "scatter", "parameter", "material", "octave_shift", "hidden"}
        assert without_control == expected, without_control
        assert {f"erosion.{key}" for key in keys_in("layer[0].erosion.")} <= in_layers
        assert {f"scatter.a.{key}" for key in keys_in("scatter.a.")} <= controls("a")
        assert keys_in("material.") == controls("Material")


def refused_input_stays(browser: Browser) -> None:
    with visit(browser, "size = 32\nseamless = true\nfield.edge = 'u'\n[[layer]]\nbasis = 'simplex'\nmask = 'edge'") as page:
        button(page, "Layer 1").click()
        formula = page.get_by_label("Formula", exact=True)
        formula.fill("max(edge, v")
        formula.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("Not changed")
        formula.press("End")
        formula.press_sequentially(")")
        formula.press("Enter")
        expect(editor(page)).to_contain_text("max(edge, v)")
        formula.press("Control+z")
        expect(formula).to_have_value("edge")

        # The next basis cannot tile, and the one after it can.
        choice(page, "Noise").press("ArrowDown")
        expect(choice(page, "Noise")).to_have_attribute("aria-invalid", "true")
        choice(page, "Noise").press("ArrowDown")
        expect(editor(page)).not_to_contain_text("simplex")

        formula.fill("max(")
        formula.press("Enter")
        page.get_by_role("slider", name="Detail", exact=True).press("ArrowRight")
        expect(formula).to_have_value("edge")

        before = editor(page).inner_text()
        for name in (" ", "edge.warp"):
            page.get_by_label("New field's name").fill(name)
            button(page, "Add a field").click()
            expect(page.get_by_role("alert")).to_contain_text("expected a name")
            expect(page.get_by_label("New field's name")).to_have_value(name)
        assert editor(page).inner_text() == before


def comments_stay(browser: Browser) -> None:
    with visit(browser, "size = 32\n# My rock\nseed = 3\n[field]\n# Why it is dry\ndry = 'u'\n[[layer]]\nmask = 'dry'") as page:
        page.get_by_label("Use variation").click()
        button(page, "dry").click()
        page.get_by_text("Curves", exact=True).click()
        page.get_by_label("Use brightness").click()
        expect(editor(page)).to_contain_text(re.compile(r"^size = 32# My rock\[field\]# Why it is drydry = \{.*bias"))
    with visit(browser, "size = 32\nlayer = [\n# Ground\n{ octaves = 2 },\n]\n[field.a]\n# Bend\nwarp.amount = 0.3") as page:
        button(page, "Add a layer").click()
        button(page, "a").click()
        page.get_by_label("Use warp").click()
        expect(editor(page)).to_contain_text(re.compile(r"# Ground.*mix.*# Bend$"))


def undo_and_reload(browser: Browser) -> None:
    with visit(browser, LINKED) as page:
        expect(button(page, "Undo")).to_be_disabled()
        slider = page.get_by_role("slider", name="Features across")
        slider.hover()
        page.mouse.down()
        for x in (150, 200):
            page.wait_for_timeout(600)
            page.mouse.move(x, 0)
        page.mouse.up()
        expect(editor(page)).to_contain_text("scale =")
        button(page, "Undo").click()
        assert_shows(page, LINKED)

        for name in ("moss", "other"):
            drop(page, f"{name}.toml", f"# {name}\n{LINKED}".encode())
            expect(editor(page)).to_contain_text(name)
        button(page, "Undo").click()
        editor(page).press("Control+End")
        page.keyboard.insert_text("oops")
        page.reload()
        expect(editor(page)).to_contain_text(re.compile("^# moss.*oops$"))
        assert_shows(page, LINKED)
        page.wait_for_timeout(500)
        page.evaluate("location.hash = '#recipe=size%3D1%2'")
        page.reload()
        expect(editor(page)).to_contain_text("# moss")
        editor(page).fill(LINKED)
        button(page, "Export").click()
        button(page, "Download").click()
        expect(page.get_by_role("status")).to_contain_text("Saved moss.png")
        expect(button(page, "Download")).to_be_focused()


def ramps_and_layers(browser: Browser) -> None:
    with visit(browser, "size = 32\nramp = 'steps(red, gold)'", width=390) as page:
        page.get_by_label("Position of stop 2").press("ArrowRight")
        expect(page.get_by_label("Position of stop 3")).to_have_value("0.505")
        last_stop = page.get_by_label("Position of stop 4")
        last_stop.hover()
        page.mouse.down()
        for x in (0, 389):
            page.mouse.move(x, 0)
        page.mouse.up()
        expect(page.get_by_label("Position of stop 3")).to_have_value("0.505")
        for _ in range(3):
            page.get_by_label("Ready-made ramp").press("ArrowDown")
        assert_shows(page, "size = 32\nramp = 'fire'")

        button(page, "Layer 1").click()
        preview, heading = page.get_by_label("Preview").bounding_box(), button(page, "Layer 1").bounding_box()
        assert preview and heading and heading["y"] >= preview["y"] + preview["height"], "the open section is out of view"
        for name in ("Add a layer", "Add a layer", "Layer 2", "Remove", "Add a layer"):
            button(page, name).click()
        page.mouse.wheel(0, 5000)
        settle(page)
        expect(button(page, "Undo")).to_be_in_viewport()
        assert sorted(re.findall(r"seed = (\d+)", editor(page).inner_text())) == ["1", "2"]


def work_stays(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "clouds").click()
        page.get_by_role("slider", name="Puffs").press("End")
        edited = recipe_text(page)
        assert "amplitude = 2" in edited
        button(page, "Texture").click()
        for box in ("Use gradient", "Stretch"):
            page.get_by_label(box, exact=True).click()
            assert recipe_text(page) != edited
            page.get_by_label(box, exact=True).click()
        button(page, "Cover").click()
        for box in ("Use formula", "Use warp") * 2:
            page.get_by_label(box, exact=True).first.click()
        texts = [edited, recipe_text(page)]
        assert len({run("perlin recipe /dev/stdin", input=text.encode()) for text in texts}) == 1, texts[1]

        context = page.context
        page.close()
        page = context.new_page()
        page.goto(ADDRESS)
        expect(editor(page)).to_contain_text("Fair-weather")
        assert recipe_text(page) == texts[1]
        button(page, "Presets").click()
        button(page, "wood").click()
        page.goto("about:blank")
        page.goto(ADDRESS + "#recipe=size%3D16")
        button(page, "Presets").click()
        button(page, "your clouds").click()
        assert recipe_text(page) == texts[1]


def layers_and_curves(browser: Browser) -> None:
    low, high = "{ name = 'Low', octaves = 2 }", "{ seed = 3, blend = 'multiply' }"
    with visit(browser, f"size = 32\nlayer = [{low}, {high}]") as page:
        button(page, "Solo Layer 2").click()
        assert_shows(page, "size = 32\n[[layer]]\nseed = 3")
        for name in ("Solo Layer 2", "Low", "Duplicate", "Move up", "Hide Low"):
            button(page, name).click()
        assert_shows(page, f"size = 32\nlayer = [{high}, {low}]")
        expect(button(page, "Low copy")).to_have_attribute("aria-expanded", "true")
    with visit(browser, "size = 32") as page:
        page.get_by_text("Curves", exact=True).click()
        page.get_by_label("Use curve").click()
        button(page, "Point 2").hover()
        box = page.locator("svg.curve").bounding_box()
        assert box
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] - 20, steps=3)
        page.mouse.up()
        button(page, "Point 1").press("ArrowUp")
        assert re.search(r"curve = \[\[0, 0.01\], \[0.(5|49)\d*, 1\], \[1, 1\]\]", recipe_text(page)), recipe_text(page)
        page.locator("svg.curve").click(position={"x": 70, "y": 120})
        expect(button(page, "Point 4")).to_be_visible()
