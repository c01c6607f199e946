"""Points and chunks."""

import pickle

import numpy as np
import pytest
from PIL import Image

import wgpu_perlin as wp

KEYS = dict(size=(48, 32), scale=3, octaves=4)


def test_noise_is_perlins_and_broadcasts():
    # What Perlin's Java gives.
    assert wp.noise(3.14, 42, 7) == pytest.approx(0.13691995878400012, abs=1e-15)
    x, y = np.linspace(0, 9, 300_000)[::-2], np.array([[1], [2]], ">i2")
    found = wp.noise(x, y, np.float32(0.5))
    assert found.shape == (2, 150_000)
    assert [found[1, 7], found[0, -2]] == [wp.noise(x[7], 2, 0.5), wp.noise(x[-2], 1, 0.5)]
    assert wp.noise([], 1).shape == (0,) and np.isnan(wp.noise(np.nan, 0.5))
    with pytest.raises(ValueError, match="broadcast"):
        wp.noise([1, 2], [1, 2, 3])
    with pytest.raises(TypeError, match="real"):
        wp.noise(1j)


def test_chunks_and_points_are_the_texture():
    world, whole = wp.Sampler(**KEYS), wp.render(backend="cpu", **KEYS)
    out = np.zeros((9, 17), np.float32)
    assert world.chunk((1, 2), (16, 8), shared_border=True, out=out) is out
    np.testing.assert_array_equal(out, whole[16:25, 16:33])
    assert world.chunk((0, 0, -1), 4, dtype=np.uint8).shape == (4, 4, 4)

    points = np.stack(np.meshgrid(range(48), range(32)), -1) * world.cells_per_texel[:2]
    np.testing.assert_allclose(world.points(np.asfortranarray(points)), whole, atol=1e-5)
    np.testing.assert_allclose(world.points([[1, 0, 0]]), [whole[0, 16]], atol=1e-5)
    height, gradient = world.probe(0.3, 0.4)
    np.testing.assert_allclose(world.probes([0.3, 0.4]), [height, *gradient], atol=1e-5)
    assert gradient[0] == pytest.approx((world.height(0.301, 0.4) - world.height(0.299, 0.4)) / 0.002, abs=1e-3)


def test_a_patchs_heights_are_those_of_its_directions():
    planet = wp.Sampler("planet")
    vertices = planet.patch(2, 1, (0, 1), quads=4)
    assert vertices.shape == (5, 5)
    np.testing.assert_array_equal(planet.probes_toward(vertices["direction"])[..., 0], vertices["height"])


def test_a_pickle_keeps_arrays_and_finds_files(tmp_path, monkeypatch):
    pixels = np.random.default_rng(2).integers(0, 255, (6, 6), np.uint8)
    Image.fromarray(pixels.T).save(tmp_path / "a.png")
    monkeypatch.chdir(tmp_path)
    world = wp.Sampler(size=6, field={"a": pixels, "b": {"image": "a.png"}}, formula="a - b")
    expected = (pixels.astype(float) - pixels.T) / 255
    pixels[:] = 0
    pickled = pickle.dumps(world)
    monkeypatch.chdir("/")
    np.testing.assert_allclose(pickle.loads(pickled).chunk((0, 0), 6), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda world: world.height(np.inf, 0), "not finite"),
        (lambda world: world.points(np.pad([[np.nan, 0]], [(2**18 + 3, 0), (0, 0)])), "262144: point 3"),
        (lambda world: world.points([1, 2, 3, 4]), "last axis"),
        (lambda world: world.chunk((0, 0), 0), "cannot have"),
        (lambda world: world.chunk((0, 0), -4), "negative"),
        (lambda world: world.chunk((2**70, 0), 4), "too large"),
        (lambda world: world.chunk((0,), 4), "two or three"),
        (lambda world: world.patch(0, 0, (0, 0)), "globe"),
    ],
)
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call(wp.Sampler())


def test_a_sampler_bakes_and_ends_with_its_bakes():
    keys = dict(size=32, bake=32, octaves=4, rivers=0.5)
    world = wp.Sampler(**keys)
    assert (world.chunk((0, 0), 32) == wp.render(backend="cpu", **keys)).all()
    with pytest.raises(ValueError, match="outside"):
        world.chunk((1, 0), 32)


def test_a_scatter_is_an_array_of_points_on_the_ground():
    world = wp.Sampler(scatter={"trees": {"spacing": 0.2, "radius": [0.1, 0.3]}}, **KEYS)
    trees = world.scatter("trees", (-1, 2), 32)
    assert 45 < len(trees) < 60 and len(set(trees["id"])) == len(trees)
    assert np.all((trees["position"] >= [-2, 4]) & (trees["position"] < [0, 6]))
    assert np.allclose(trees["height"], world.points(trees["position"]), atol=1e-6)
    assert 0.1 < trees["radius"].min() < trees["radius"].max() < 0.3
    assert len(wp.Sampler(scatter={"trees": {"chance": 0}}).scatter("trees", (0, 0), 64)) == 0
    with pytest.raises(ValueError, match="trees"):
        world.scatter("tree", (0, 0), 8)


def test_a_mesh_is_arrays_or_a_file(tmp_path):
    world = wp.Sampler(strength=3, **KEYS)
    ground = world.mesh((-1, 2), 8, origin=(0, 1, 0))
    assert np.allclose(ground.positions[:, 1], 3 * world.chunk((-1, 2), 8, shared_border=True).ravel() - 1, atol=1e-6)
    assert ground.triangles.shape == (128, 3) and ground.uvs.shape == (81, 2)
    cave = wp.Sampler(size=(16, 16, 16)).mesh((0, 0, 0), 16)
    assert len(cave.triangles) > 1000 and len(cave.uvs) == 0 and np.allclose(np.linalg.norm(cave.normals, axis=1), 1)
    planet = wp.Sampler("planet")
    assert (
        planet.patch_mesh(4, 1, (0, 1), quads=4).positions
        == planet.patch(4, 1, (0, 1), quads=4)["position"].reshape(-1, 3)
    ).all()
    wp.save_geometry(tmp_path / "a.obj", size=5)
    assert (tmp_path / "a.obj").read_text().count("\nf ") == 32
