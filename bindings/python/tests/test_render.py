"""Whole textures. `perlin` must be on the path."""

import io
import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import wgpu_perlin as wp

pytestmark = pytest.mark.filterwarnings("ignore::wgpu_perlin.RecipeWarning")


def command(flags):
    arguments = ["perlin", "render", *flags.split(), "--backend", "cpu", "--format", "npy", "-o", "-"]
    return np.load(io.BytesIO(subprocess.run(arguments, capture_output=True, check=True).stdout))


@pytest.mark.parametrize(
    ("recipe", "keys", "flags"),
    [
        (None, dict(size=(40, 24), octaves=6, seed=2**64 - 1), f"--size 40x24 --octaves 6 --seed {2**64 - 1}"),
        (None, dict(size=16, jitter=0.5, basis="worley", warp=0.3), "--size 16 --jitter 0.5 --basis worley --warp 0.3"),
        ("terrain", dict(size=32, normalize=True, octaves=3), "terrain --size 32 --normalize --octaves 3"),
        ("stone", dict(size=16, projection="cube"), "stone --size 16 --projection cube"),
        ("rust", dict(size=16, pack=["metallic", "1 - height"]), "rust --size 16 --pack metallic,1-height"),
        (None, dict(size=8, frames=5, loop=True), "--size 8 --frames 5 --loop"),
        ("lava", dict(size=16, parameter={"heat": np.float32(0.75)}), "lava --size 16 --set parameter.heat=0.75"),
        ("island", {"size": 16, "field.land.octaves": 2}, "island --size 16 --set field.land.octaves=2"),
        ({"size": [8, 6, 4], "layer": [{"fractal": "ridged"}]}, {}, "--size 8x6x4 --fractal ridged"),
    ],
)
def test_keywords_mean_what_the_commands_flags_mean(recipe, keys, flags):
    np.testing.assert_array_equal(wp.render(recipe, backend="cpu", **keys), command(flags), strict=True)


def test_a_region_an_integer_type_and_an_out_in_any_order():
    whole = wp.render("mud", size=(30, 20), dtype=np.uint16)
    assert np.abs(whole / 65535 - wp.render("mud", size=(30, 20)).clip(0, 1)).max() < 1e-5
    for out in (np.zeros((4, 9, 3), np.uint16, order="F"), np.zeros((8, 9, 3), np.uint16)[::2]):
        assert wp.render("mud", size=(30, 20), region=(3, 5, 9, 4), out=out) is out
        np.testing.assert_array_equal(out, whole[5:9, 3:12])


@pytest.mark.parametrize(
    ("convert", "unit"),
    [
        (lambda codes: codes.astype(np.uint8), 255),
        (lambda codes: codes.astype(">u2"), 65535),
        (lambda codes: np.asfortranarray(codes, np.int16), 1),
        (lambda codes: codes.repeat(2, 1).astype(float)[:, ::2], 1),
    ],
)
def test_an_array_is_a_field(convert, unit):
    codes = np.random.default_rng(1).integers(0, 255, (5, 7))
    for keys in (dict(image=convert(codes)), dict(field={"painted": convert(codes)}, formula="painted")):
        np.testing.assert_allclose(wp.render(size=(7, 5), **keys), codes / unit, rtol=1e-6)


def test_files_and_the_comparison(tmp_path):
    wp.save(tmp_path / "a_{map}.png", "mud", size=32, maps=["color", "normal"])
    expected = wp.render("mud", size=32, map="normal", dtype=np.uint8)
    np.testing.assert_array_equal(Image.open(tmp_path / "a_normal.png"), expected)
    assert wp.Recipe(tmp_path / "a_color.png") == wp.Recipe("mud", size=32)
    assert wp.compare(file=tmp_path / "a_color.png")
    report = wp.compare(size=32, octaves=3)
    assert report.passed and report.subject.startswith("gpu") and 0 < report.max_error < 1e-5
    wrong = wp.compare(size=32, samples=wp.render(size=32, seed=1))
    assert not wrong and wrong.wrong_texels > 1000
    with pytest.raises(OSError, match="cannot write"):
        wp.save("/dev/full", size=8, format="png")


def test_keywords_go_with_files(tmp_path):
    wp.save(tmp_path / "{map}.tiff", "terrain", size=8, range=(100, 200), maps=["height", "normal"])
    assert np.asarray(Image.open(tmp_path / "height.tiff")).min() > 90
    assert wp.compare(file=tmp_path / "normal.tiff", size=8)
    Image.new("L", (2, 2), 51).save(tmp_path / "a.png")
    (tmp_path / "a.toml").write_text("size = 2")
    np.testing.assert_allclose(wp.render(tmp_path / "a.toml", image="a.png"), 0.2)
    from_text = wp.Recipe.from_text(f"[[layer]]\nimage = '{tmp_path / 'a.png'}'")
    with pytest.raises(ValueError, match="opens no file"):
        wp.render(pickle.loads(pickle.dumps(from_text)), size=2)


def test_nested_lists_are_an_image():
    pixels = [[0, 0.25], [1, 0.5]]
    np.testing.assert_allclose(wp.render(size=2, image=pixels), pixels, atol=1e-6)


def test_a_shader_is_the_commands():
    flags = "perlin shader stone --lang glsl --standalone --prefix rock -o -".split()
    expected = subprocess.run(flags, capture_output=True, check=True, text=True).stdout
    assert str(wp.shader("stone", language="glsl", standalone=True, prefix="rock")) == expected


def test_every_preset_shows_in_a_notebook():
    for name in wp.presets():
        assert Image.open(io.BytesIO(wp.Recipe(name, size=16)._repr_png_())).size == (16, 16)
    assert Image.open(io.BytesIO(wp.Recipe(size=(16384, 8192), frames=9)._repr_png_())).size == (512, 256)


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(wp.RecipeWarning, match="jitter") as caught:
        wp.render(size=16, jitter=0.1)
    assert caught[0].filename == __file__
    with pytest.warns(wp.RecipeWarning, match="cut off"):
        wp.render(size=16, formula="3000 * u", dtype=np.uint16)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: wp.render("terain"), ValueError, "terrain"),
        (lambda: wp.render(octavs=3), ValueError, "octaves"),
        (lambda: wp.render("lava", heat=1), ValueError, 'parameter={"heat"'),
        (lambda: wp.render(octaves=99), ValueError, "24"),
        (lambda: wp.render(size=(-1, 4)), ValueError, "size"),
        (lambda: wp.render(scale=float("nan")), ValueError, "scale"),
        (lambda: wp.render({"layer": [{"formula": "1 +"}]}), ValueError, r"^layer\[0\]"),
        (lambda: wp.render(backend="tpu"), ValueError, "cpu"),
        (lambda: wp.render(size=8, region=(-1, 0, 2, 2)), ValueError, "region"),
        (lambda: wp.render(size=8, region=(7, 0, 2, 2)), ValueError, "region"),
        (lambda: wp.render(size=8, out=np.zeros((8, 9), "f4")), ValueError, "shape"),
        (lambda: wp.render(size=8, out=np.frombuffer(bytes(64), "u1").reshape(8, 8)), ValueError, "read-only"),
        (lambda: wp.render(image=np.zeros((4, 4, 3))), ValueError, "pick one"),
        (lambda: wp.render(image=np.full((4, 4), np.nan)), ValueError, "NaN"),
        (lambda: wp.render(image=np.zeros((0, 4))), ValueError, "image"),
        (lambda: wp.render(wp.Recipe.from_text('[[layer]]\nimage = "a.png"')), ValueError, "opens no file"),
        (lambda: wp.save("a.png", tiles=(-1, 2)), (ValueError, TypeError), "tiles"),
        (lambda: wp.render(7), TypeError, "recipe"),
        (lambda: wp.render(seed=object()), TypeError, "seed"),
        (lambda: wp.render(dtype=np.float64), TypeError, "float32"),
    ],
)
def test_bad_input_names_its_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_the_manual_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs/python.md").read_text()
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)), {})
    assert (tmp_path / "rust_normal.png").exists()
