"""Khronos's validator, trimesh and matplotlib on every kind of mesh."""

import io
import json
from pathlib import Path

import numpy as np
import trimesh
from common import NPM, run
from matplotlib.tri import LinearTriInterpolator, Triangulation
from PIL import Image

VALIDATE = (
    "require(process.argv[1]).validateBytes(require('fs').readFileSync(process.argv[2])).then(r => console.log(JSON.stringify(r.issues)))"
)
CAVE = "--size 48x40x32 --scale 9 --octaves 4 --persistence 0.9"


def rendered(flags: str, name: str) -> trimesh.Trimesh:
    run(f"perlin render {flags} -o '{name}'")
    if name.endswith(".glb"):
        issues = json.loads(run(f"node -e \"{VALIDATE}\" {NPM}/gltf-validator '{name}'"))
        assert issues["numErrors"] == 0, (flags, issues["messages"][:3])
    return trimesh.load_mesh(name, process=False)


def floats(flags: str) -> np.ndarray:
    run(f"perlin render {flags} --backend cpu -o floats.npy")
    return np.load("floats.npy")


def assert_solid(mesh: trimesh.Trimesh, what: str) -> None:
    bare = trimesh.Trimesh(mesh.vertices, mesh.faces)
    assert bare.is_watertight and bare.is_winding_consistent and bare.volume > 0, what


# 256 by 256 vertices reach the index that 16 bits reserve, and 1100 by 600 are several pieces.
for flags in [
    "lava --size 256",
    "flame --size 32",
    "pebbles --size 64 --max-error 0.01",
    "--size 1100x600",
    "valleys --set bake=64 --size 64",
]:
    rendered(flags, 'a "b".glb')
    assert_solid(rendered(flags, "a.stl"), flags)
GLOBES = ["planet --size 128x64", "planet --projection cube --size 32", "--projection cube --size 300 --strength 0.1"]
for flags in [*GLOBES, CAVE, f"{CAVE} --ramp fire", "--size 24x24x24 --basis white"]:
    for ending in ["glb", "obj", "stl"]:
        assert_solid(rendered(flags, f"a.{ending}"), f"{flags} as {ending}")
print("the validator finds no error, and each solid is watertight")

ISLAND = "island --size 1025"
heights = floats(f"{ISLAND} --map height")
for ending in ["glb", "obj"]:
    ground = rendered(f"{ISLAND} --region 300,400,200x100 --extent 1024,200", f"ground.{ending}")
    x, y, z = ground.vertices.T
    assert len(x) == 20_000 and np.abs(y - 200 * heights[z.round().astype(int), x.round().astype(int)]).max() < 1e-4
globe = rendered("planet --size 128x64 --extent 2,0.1", "globe.glb")
radii = np.linalg.norm(globe.vertices, axis=1).reshape(66, 129)[1:-1, :-1]
assert np.abs(radii - 1 - 0.1 * floats("planet --size 128x64 --map height")).max() < 1e-5
print("a vertex's height is its texel's")

few = rendered(f"{ISLAND} --extent 1024,200 --max-error 0.002", "few.glb")
x, y, z = few.vertices.T
surface = LinearTriInterpolator(Triangulation(x, z, few.faces), y / 200)(*np.meshgrid(np.arange(1025), np.arange(1025)))
share, error = len(few.faces) / (2 * 1024**2), np.abs(surface.filled(9) - heights).max()
assert share <= 0.2 and error <= 0.002, (share, error)
print(f"at --max-error 0.002 the island has {share:.1%} of its triangles, and is off by up to {error:.6f}")

# As glTF shades it, the simpler mesh with its normal map has the normals of the full one.
full = rendered(f"{ISLAND} --extent 1024,200", "full.glb")
file = Path("few.glb").read_bytes()
start = 28 + int.from_bytes(file[12:16], "little")
vertices = np.frombuffer(file, "<f4", 12 * len(x), start).reshape(-1, 12)
grid = Triangulation(x, z, few.faces)
places = np.meshgrid(np.arange(0, 1025, 4), np.arange(0, 1025, 4))
normal, tangent = (np.dstack([LinearTriInterpolator(grid, vertices[:, first + axis])(*places) for axis in range(3)]) for first in (3, 6))
normal, tangent = (vector / np.linalg.norm(vector, axis=2, keepdims=True) for vector in (normal, tangent))
lean = np.asarray(Image.open(io.BytesIO(file[file.rindex(b"\x89PNG") :])))[::4, ::4] / 127.5 - 1
shaded = lean[..., :1] * tangent + lean[..., 1:2] * np.cross(normal, tangent) + lean[..., 2:] * normal
file = Path("full.glb").read_bytes()
wanted = np.frombuffer(file, "<f4", 12 * len(full.vertices), 28 + int.from_bytes(file[12:16], "little")).reshape(1025, 1025, 12)[
    ::4, ::4, 3:6
]
with_map, without = (np.quantile(np.abs(found - wanted).filled(9), 0.99) for found in (shaded, normal))
assert with_map < 0.02 < without / 4, (with_map, without)
print("its normal map brings back the detail")

run("env time --format %M --output peak perlin render island --size 4097 -o large.glb")
megabytes = int(Path("peak").read_text()) / 1000
Path("large.glb").unlink()
assert megabytes < 500, megabytes
print(f"ground of 4097 by 4097 takes {megabytes:.0f} MB")
