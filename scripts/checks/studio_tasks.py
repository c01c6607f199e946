"""What artists come to the studio for, done with its controls alone. The command checks the files."""

import zipfile
from pathlib import Path

import numpy as np
from common import assert_close, exact, run
from PIL import Image, ImageDraw
from playwright.sync_api import Browser, expect
from studio_page import LINKED, button, choice, download, drop, picture, recipe_text, visit


def flipbook(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "flame").click()
        page.get_by_role("slider", name="Wildness").press("PageUp")
        download(page, "sheet.png", {"What": "Sprite sheet (flipbook)", "Frame size": "64 × 64"})
        expect(page.locator(".summary")).to_contain_text("512 × 512 texels, with 64 frames that loop in 8 columns")
        page.screenshot(path="flipbook.png")
        download(page, "flame.gif", {"What": "Animation", "Frame size": "64 × 64", "Frames": "16"})
    run("perlin compare --file sheet.png && perlin recipe sheet.png | grep 'loop = true'")
    assert (Image.open("sheet.png").size, Image.open("sheet.png").mode) == ((512, 512), "RGBA")
    assert getattr(Image.open("flame.gif"), "n_frames", 1) == 16


def heightmap(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "terrain").click()
        download(page, "terrain.raw", {"What": "Heightmap", "Size": "513 × 513 (Unity, Godot)"})
    run("perlin render terrain --map height --size 513 --normalize -o expected.r16")
    found, expected = (np.fromfile(name, "<u2") for name in ("terrain.raw", "expected.r16"))
    assert_close(found, expected / 65535, 1.01 / 65535, "the heightmap")
    assert (found.min(), found.max()) == (0, 65535)


def mossy_stone(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "stone").click()
        stone = picture(page).astype(int)
        button(page, "Material").click()
        choice(page, "Roughness").select_option(label="Cracks (layer), inverted")
        button(page, "Add a layer").click()
        page.get_by_label("Colour", exact=True).fill("#66cc22")
        button(page, "Move the gradient under it").click()
        choice(page, "Mask").select_option(label="A noise of its own")
        page.get_by_role("slider", name="Opacity").press("End")
        mossy = picture(page).astype(int)
        is_green, is_as_before = mossy[..., 1] > 1.5 * mossy[..., 0], np.abs(mossy - stone).max(axis=2) <= 1
        assert is_green.mean() > 0.15 and is_as_before.mean() > 0.2, (is_green.mean(), is_as_before.mean())
        expect(page.locator(".note")).to_have_count(0)
        page.screenshot(path="mossy.png")
        download(page, "mossy.zip", {"What": "Material for Unity", "Size": "128 × 128", "Separate maps too": "Yes"})
    zipfile.ZipFile("mossy.zip").extractall()
    for name in ("color", "normal", "mask", "roughness"):
        run(f"perlin compare --file stone_{name}.png")
    smoothness = np.asarray(Image.open("stone_mask.png"))[..., 3]
    cracks = exact("stone --size 128 --map color --set ramp=none --set layer[0]=none --set layer[0]=none --set layer[0]=none --set base=1")
    assert_close(smoothness, cracks, 0.6 / 255, "smoothness against the cracks")


def painted_island(browser: Browser) -> None:
    sketch = Image.new("RGB", (384, 384), "#2060d0")
    ImageDraw.Draw(sketch).arc((56, 56, 328, 328), 40, 320, fill="#30a040", width=80)
    sketch.save("My côte.png")
    with visit(browser, width=400) as page:
        button(page, "island").click()
        drop(page, "My côte.png", Path("My côte.png").read_bytes())
        choice(page, "High ground").select_option("What is not blue")
        page.get_by_label("Soften edges").check()
        page.wait_for_timeout(1000)
        button(page, "In place of inland").click()
        shown = picture(page)
        page.screenshot(path="painted.png")
        for _ in range(2):
            page.get_by_label("Use image").click()
        is_sea = shown[..., 2] > shown[..., 1]
        assert is_sea[384, 384] and not is_sea[384, 190], "the island has not the sketch's shape"
        page.reload()
        assert (picture(page) == shown).all() and "My côte-soft.png" in recipe_text(page)
        download(page, "island.zip", {"What": "Material for Godot", "Size": "128 × 128"})
    zipfile.ZipFile("island.zip").extractall()
    run("perlin compare --file island_color.png")


def every_export(browser: Browser) -> None:
    with visit(browser, f"ramp = 'sky'\n{LINKED}") as page:
        Path("exported.toml").write_text(f"ramp = 'sky'\n{LINKED}")
        for name, words in [("exr", "EXR"), ("ktx2", "KTX2, compressed"), ("dds", "DDS, compressed")]:
            download(page, f"a.{name}", {"Format": words})
            run(f"perlin compare exported.toml --file a.{name}")
        download(page, "unreal.zip", {"What": "Material for Unreal", "Format": "DDS, compressed"})
        zipfile.ZipFile("unreal.zip").extractall()
        run("perlin compare texture.toml --map normal --normal-y down --file texture_normal.dds")
    for recipe in (LINKED, "size = 16\nprojection = 'cube'", "size = '8x8x8'", "size = 8\nframes = 3\nmap = 'height'\nrange = [0, 9]"):
        with visit(browser, recipe) as page:
            button(page, "Export").click()
            for job in choice(page, "What").locator("option").all_text_contents():
                choice(page, "What").select_option(label=job)
                for words in choice(page, "Format").locator("option").all_text_contents():
                    choice(page, "Format").select_option(label=words)
                    told = page.get_by_role("dialog").inner_text()
                    has_slices = "cube" in recipe or "x8" in recipe
                    is_refused = has_slices and job in ("Animation", "Sprite sheet (flipbook)")
                    assert "--" not in told and ("Cannot download" in told) == is_refused, f"{recipe}\n{job}, {words}\n{told[-400:]}"
