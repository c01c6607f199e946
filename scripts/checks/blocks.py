"""Compressed files, as Pillow, Khronos's tools and Godot 4 read them."""

import shutil
from pathlib import Path

import godot
import numpy as np
from common import CHROMIUM_FLAGS, ktx, run
from PIL import Image
from playwright.sync_api import sync_playwright

DDS_HEADER = 148
# Each with Vulkan's name for its format, and the channels that it keeps.
CASES = [
    ("mud", "bc7", "BC7_SRGB", 3),
    ("mud --map normal", "bc5", "BC5_UNORM", 2),
    ("mud --map height", "bc4", "BC4_UNORM", 1),
    ("mud --pack 'height, occlusion, 0, 1 - roughness'", "bc7", "BC7_UNORM", 4),
    ("flame", "bc7", "BC7_SRGB", 4),
]


def assert_near(found: np.ndarray, flags: str, channels: int) -> None:
    # What blocks lose is thousands of times the CPU's error, and the reference would take minutes at this size.
    run(f"perlin render {flags} --backend cpu -o plain.npy")
    expected = np.atleast_3d(255 * np.load("plain.npy").clip(0, 1))[..., :channels]
    error = np.sqrt(np.mean((np.atleast_3d(found)[..., :channels] - expected) ** 2))
    assert error < 6, f"{flags}: off by {error:.1f} codes"


for backend in ("gpu", "cpu"):
    for recipe, codec, name, channels in CASES:
        flags = f"{recipe} --size 766x509"
        run(f"perlin render {flags} --backend {backend} --mips -o a.dds")
        run(f"perlin render {flags} --backend {backend} --mips --codec {codec} -o a.ktx2")
        assert_near(np.asarray(Image.open("a.dds")), flags, channels)
        header = ktx("a.ktx2")
        assert header["vkFormat"] == f"VK_FORMAT_{name}_BLOCK"
        levels = (run(f"ktx extract --raw --level {level} a.ktx2 -") for level in range(header["levelCount"]))
        assert b"".join(levels) == Path("a.dds").read_bytes()[DDS_HEADER:], f"{flags}: the two files hold other blocks"

run("perlin render flame --size 30 --frames 5 --loop --codec bc7 --mips -o array.ktx2")
run("perlin render planet --size 30 --projection cube --codec bc7 --mips -o cube.ktx2")
assert (ktx("array.ktx2")["layerCount"], ktx("cube.ktx2")["faceCount"]) == (5, 6)

for number, recipe in enumerate(case[0] for case in CASES[:3]):
    run(f"perlin render {recipe} --size 256 --backend gpu --mips -o {number}.dds")
with sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
    pictures = godot.pictures_of(chromium, "load_textures_4.gd", {path.name: path.read_bytes() for path in Path().glob("?.dds")})
for (recipe, _, _, channels), picture in zip(CASES[:3], pictures, strict=True):
    Image.fromarray(picture).save(f"godot-{channels}.png")
    assert_near(picture, f"{recipe} --size 256", channels)
print("Pillow, Khronos's tools and Godot 4 read compressed files")
