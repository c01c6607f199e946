"""Every format, read back by another program and held against the reference."""

import io

import numpy as np
import OpenEXR
from common import assert_close, exact, ktx, run
from PIL import Image, ImageCms, ImageSequence

TYPES: dict[int, np.dtype] = {8: np.dtype("u1"), 16: np.dtype("<u2"), 32: np.dtype("<f4")}
TOLERANCE = {8: 0.51 / 255, 16: 1.2 / 65535, 32: 1e-5}
GRAY = "--size 257x63 --octaves 4"
RGB = f"{GRAY} --ramp 'navy, orange, white'"
RGBA = f"{GRAY} --ramp 'navy, #ffa50080, white'"


def render(flags, name):
    run(f"perlin render {flags} --backend gpu -o {name}")
    return name


def linear(color):
    return np.where(color <= 0.04045, color / 12.92, ((color + 0.055) / 1.055) ** 2.4)


def as_srgb(name):
    """The picture, converted by Little CMS from its own profile to that library's sRGB."""
    picture = Image.open(name)
    return ImageCms.profileToProfile(picture, io.BytesIO(picture.info["icc_profile"]), ImageCms.createProfile("sRGB"))


def gdal(name, depth):
    run(f"gdal_translate -q -of ENVI -co INTERLEAVE=BIP {name} gdal.raw")
    return np.fromfile("gdal.raw", TYPES[depth])


def level(name, index, depth):
    return np.frombuffer(run(f"ktx extract --raw --level {index} {name} -"), TYPES[depth])


for flags in (GRAY, RGB, RGBA):
    expected = exact(flags)
    for compression in ("fast", "small"):
        squeezed = f"{flags} --compression {compression}"
        for depth in (8, 16):
            run(f"pngcheck {render(f'{squeezed} --depth {depth}', 'a.png')}")
            assert_close(gdal("a.png", depth), expected, TOLERANCE[depth], "PNG")
        for depth in (8, 16, 32):
            assert not run(f"tiffinfo -D {render(f'{squeezed} --depth {depth}', 'a.tif')} 2>&1 >/dev/null")
            assert_close(gdal("a.tif", depth), expected, TOLERANCE[depth], "TIFF")
        light = expected.copy()
        if flags != GRAY:
            light[..., :3] = linear(light[..., :3]) * (light[..., 3:] if flags == RGBA else 1)
        for depth, kind, tolerance in ((16, np.float16, 3e-4), (32, np.float32, 1e-5)):
            with OpenEXR.File(render(f"{squeezed} --depth {depth}", "a.exr")) as file:
                (channel,) = file.channels().values()
                assert channel.pixels.dtype == kind and "octaves = 4" in file.header()["perlinRecipe"]
                assert_close(channel.pixels, light, tolerance, "EXR")

    for depth in (8, 16, 32):
        array = np.load(render(f"{flags} --depth {depth}", "a.npy"))
        assert array.shape == expected.shape and array.dtype == TYPES[depth]
        assert_close(array, expected, TOLERANCE[depth], "NPY")
        assert_close(np.fromfile(render(flags, f"a.r{depth}"), TYPES[depth]), expected, TOLERANCE[depth], "raw")

        stored = expected if flags != RGB else np.dstack([expected, np.ones(expected.shape[:2])])
        if flags != GRAY and depth > 8:
            stored = np.dstack([linear(stored[..., :3]), stored[..., 3]])
        header = ktx(render(f"{flags} --depth {depth} --mips", "a.ktx2"))
        assert (header["pixelWidth"], header["pixelHeight"], header["levelCount"]) == (257, 63, 9)
        assert (header["vkFormat"] == "VK_FORMAT_R8G8B8A8_SRGB") == (flags != GRAY and depth == 8)
        assert_close(level("a.ktx2", 0, depth), stored, TOLERANCE[depth], "KTX2")
        if flags == GRAY:
            areas = stored.repeat(31, 0).reshape(31, 63, 257).mean(1).repeat(128, 1).reshape(31, 128, 257).mean(2)
            assert_close(level("a.ktx2", 1, depth), areas, 2 * TOLERANCE[depth], "mips")

    assert ktx(render(f"{flags} --half --mips", "half.ktx2"))["vkFormat"].endswith("16_SFLOAT")
    assert_close(level("half.ktx2", 0, 16).view(np.float16), stored, 3e-4, "KTX2 half floats")

    mode = {GRAY: "L", RGB: "RGB", RGBA: "RGBA"}[flags]
    lossy = [] if flags == RGBA else [("jpg", 0.04), ("gif", 0.06)]
    for extension, tolerance in [("webp", TOLERANCE[8]), ("tga", TOLERANCE[8])] + lossy:
        picture = Image.open(render(flags, f"a.{extension}")).convert(mode)
        assert_close(np.asarray(picture), expected, tolerance, extension)

assert b"sRGB" in run(f"gdalinfo -mdd COLOR_PROFILE {render(RGB, 'a.png')}")
assert b"acsp" in Image.open(render(f"{RGB} --depth 8", "a.tif")).info["icc_profile"]
assert not run(f"convert {render('marble --size 32 --depth 8', 'm.tif')} m.png 2>&1"), "ImageMagick warns"
assert_close(np.asarray(Image.open("m.png")), np.asarray(as_srgb("m.tif")) / 255, 1.01 / 255, "the ICC profile")
assert run(f"convert {render(RGB, 'a.png')} again.png && perlin recipe again.png") == run(f"perlin recipe {RGB}")
for options, name in (("-co INTERLEAVE=BAND", b"planar"), ("-co NBITS=16", b"half floats"), ("-ot Float64", b"64 bits")):
    run(f"gdal_translate -q {options} {render(RGB, 'a.tif')} other.tif")
    assert name in run(f"perlin compare {RGB} --file other.tif 2>&1; test $? = 2"), options
assert Image.open(render("--size 65500x8", "wide.jpg")).load()
with OpenEXR.File(render(GRAY, "a.exr")) as file:
    assert np.array_equal(file.channels()["Y"].pixels, np.load(render(GRAY, "a.npy")))

VOLUME = "--size 20x12x8 --octaves 2 --seamless"
CUBE = "planet --projection cube --size 16"
assert ktx(render(f"{CUBE} --mips", "cube.ktx2"))["faceCount"] == 6
run("ktx extract --face 3 cube.ktx2 face.png")
assert_close(np.asarray(Image.open("face.png").convert("RGB")), exact(CUBE)[3].clip(0, 1), 3e-3, "a cube's face")

header = ktx(render(f"{VOLUME} --depth 32 --mips", "v.ktx2"))
assert header["pixelDepth"] == 8
assert_close(level("v.ktx2", 0, 32), exact(VOLUME), 1e-5, "KTX2 volume")
assert_close(level("v.ktx2", 1, 32), exact(VOLUME).reshape(4, 2, 6, 2, 10, 2).mean((1, 3, 5)), 1e-5, "its mips")

MOVIE = "--size 64x48 --frames 6 --speed 4 --loop"
expected, decode = exact(MOVIE), "-fps_mode passthrough -f rawvideo -pix_fmt gray -"
run(f"pngcheck {render(MOVIE, 'm.png')}")
for command in (
    f"ffmpeg -i m.png {decode}",
    f"ffmpeg -i {render(MOVIE, 'f_{frame}.png').replace('{frame}', '%04d')} {decode}",
    f"perlin render {MOVIE} -o - --format r8 | ffmpeg -f rawvideo -pix_fmt gray -s 64x48 -i - {decode}",
):
    assert_close(np.frombuffer(run(command), np.uint8), expected, TOLERANCE[8], command)
frames = [np.asarray(frame.convert("L")) for frame in ImageSequence.Iterator(Image.open(render(MOVIE, "m.gif")))]
assert_close(np.array(frames), expected, TOLERANCE[8], "animated GIF")

render(f"{RGB} --tiles 100x40 --overlap 1 --depth 16", "'a&b <c>_{x}_{y}.png'")
assert_close(gdal("'a&b <c>.vrt'", 16), exact(RGB), TOLERANCE[16], "VRT")
print("every format reads back")
