"""What artists come to the studio for, done with its controls alone. The command checks the files."""

import zipfile
from pathlib import Path

import numpy as np
import tifffile
import trimesh
from common import assert_close, exact, run
from PIL import Image, ImageDraw
from playwright.sync_api import Browser, expect
from studio_page import LINKED, button, choice, download, drop, picture, png, recipe_text, visit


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
        download(page, "terrain.raw", {"What": "Heightmap for Unity", "Size": "513 × 513"})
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
    for name in ("color", "normal", "packed", "roughness"):
        run(f"perlin compare --file stone_{name}.png")
    smoothness = np.asarray(Image.open("stone_packed.png"))[..., 3]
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
        page.locator("button.heading", has_text="picture").click()
        for _ in range(2):
            page.get_by_label("Use image").click()
        is_sea = shown[..., 2] > shown[..., 1]
        assert is_sea[384, 384] and not is_sea[384, 190], "the island has not the sketch's shape"
        page.reload()
        assert (picture(page) == shown).all() and "blur(" in recipe_text(page)
        Path("painted.toml").write_text(recipe_text(page))
        run("perlin render painted.toml --size 768 --backend cpu -o painted_by_command.png")
        assert np.abs(np.asarray(Image.open("painted_by_command.png"), int) - shown).max() <= 1
        download(page, "island.zip", {"What": "Material for Godot", "Size": "128 × 128"})
    zipfile.ZipFile("island.zip").extractall()
    run("perlin compare --file island_color.png")


def island_with_rivers_and_trees(browser: Browser) -> None:
    sketch = Image.new("RGB", (384, 384), "white")
    ImageDraw.Draw(sketch).polygon([(70, 90), (200, 50), (320, 110), (290, 300), (190, 250), (80, 320)], outline="black", width=4)
    with visit(browser) as page:
        button(page, "island").click()
        drop(page, "coast.png", png(sketch))
        expect(page.get_by_role("dialog")).to_contain_text("fill closed lines")
        choice(page, "High ground").select_option("What is dark")
        page.get_by_label("Fill closed lines").check()
        page.get_by_label("Soften edges").check()
        button(page, "In place of inland").click()
        button(page, "Ground").click()
        page.get_by_label("Use rivers").check()
        page.get_by_label("Use sea level").check()
        page.get_by_label("Sea level, as a number").fill("0.2")
        page.get_by_label("New scatter's name").fill("trees")
        button(page, "Add a scatter").click()
        choice(page, "Chance").select_option(label="Ground (layer)")
        page.get_by_text("Chance curves").click()
        page.get_by_label("Use levels").check()
        page.get_by_label("Levels low, as a number").fill("0.21")
        page.get_by_label("Levels high, as a number").fill("0.25")
        page.get_by_label("Levels high, as a number").press("Enter")
        shown = picture(page)
        page.screenshot(path="trees.png")
        download(page, "mesh.zip", {"What": "Mesh", "Size": "256 × 256"})
    zipfile.ZipFile("mesh.zip").extractall("mesh")
    zipfile.ZipFile("mesh.zip").extractall("again")
    run("cd again && rm *.glb *.csv && sed -n 's/^# perlin/perlin/p' island.toml | bash -e")
    trees, again = (np.loadtxt(f"{folder}/island_trees.csv", delimiter=",", skiprows=1) for folder in ("mesh", "again"))
    assert len(trees) > 50 and (trees[:, :3] == again[:, :3]).all() and np.allclose(trees, again, atol=1e-5) and trees[:, 3].min() > 0.16
    assert all((shown[round(192 * y), round(192 * x)] == (255, 40, 120)).all() for x, y in trees[:, 1:3]), "a tree is not marked"
    run("perlin render again/island.toml --map height -o heights.npy")
    x, y, z = trimesh.load_mesh("mesh/island.glb", process=False).vertices.T
    assert np.abs(y - 0.8 * np.load("heights.npy")[(64 * z).round().astype(int), (64 * x).round().astype(int)]).max() < 1e-5
    assert "rivers" in Path("mesh/island.toml").read_text() and y.max() > 0.3


def own_pebbles(browser: Browser) -> None:
    with visit(browser) as page:
        button(page, "blank").click()
        button(page, "Layer 1").click()
        choice(page, "Stamp").select_option(label="A new scatter")
        choice(page, "Stamp shape").select_option(label="Dome, each of its own height")
        page.get_by_label("Colour", exact=True).fill("#d8c4a4")
        choice(page, "Saturation").select_option(label="A noise of its own")
        choice(page, "Hue").select_option(label="A number or a formula")
        page.get_by_role("slider", name="Hue amount").press("PageDown")
        button(page, "points").click()
        for name in ("Use radius", "Vary radius", "Vary turn", "Vary stretch"):
            page.get_by_label(name).check()
        button(page, "Texture").click()
        page.get_by_label("Relief, as a number").fill("0.1")
        button(page, "Tiled").click()
        assert picture(page).std() > 30
        page.screenshot(path="pebbles.png")
        download(page, "pebbles.zip", {"What": "Material for Godot", "Size": "128 × 128"})
    zipfile.ZipFile("pebbles.zip").extractall()
    for name in ("color", "normal", "orm"):
        run(f"perlin compare blank.toml --map {name} --file blank_{name}.png")
    run("grep 'seamless = true' blank.toml && grep 'hue = ' blank.toml")


def elevation_file(browser: Browser) -> None:
    metres = np.tile(np.linspace(-40, 2600, 32, dtype=np.float32), (32, 1))
    holed = metres.copy()
    holed[9, 9] = np.nan
    tifffile.imwrite("survey.tif", holed)
    with visit(browser, "size = 32") as page:
        drop(page, "survey.tif", Path("survey.tif").read_bytes())
        button(page, "In place of Layer 1").click()
        assert_close(picture(page)[..., 0], (metres + 40) / 2640, 2 / 255, "the elevations")


def every_export(browser: Browser) -> None:
    with visit(browser, f"ramp = 'sky'\n{LINKED}") as page:
        Path("exported.toml").write_text(f"ramp = 'sky'\n{LINKED}")
        for name, words in [("exr", "EXR"), ("ktx2", "KTX2, compressed"), ("dds", "DDS, compressed")]:
            download(page, f"a.{name}", {"Format": words})
            run(f"perlin compare exported.toml --file a.{name}")
        download(page, "unreal.zip", {"What": "Material for Unreal"})
        zipfile.ZipFile("unreal.zip").extractall()
        run("perlin compare texture.toml --map normal --file texture_normal.png && grep 'normal_y = .down' texture.toml")
    for recipe in (LINKED, "size = 16\nprojection = 'cube'", "size = '8x8x8'", "size = 8\nframes = 3\nmap = 'height'\nrange = [0, 9]"):
        with visit(browser, recipe) as page:
            button(page, "Export").click()
            for job in choice(page, "What").locator("option").all_text_contents():
                choice(page, "What").select_option(label=job)
                for words in choice(page, "Format").locator("option").all_text_contents():
                    choice(page, "Format").select_option(label=words)
                    told = page.get_by_role("dialog").inner_text()
                    assert "--" not in told and "Cannot download" not in told, f"{recipe}\n{job}, {words}\n{told[-400:]}"
