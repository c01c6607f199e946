"""Images as fields, in files as Pillow, tifffile, GDAL and OpenEXR save them, against NumPy and GDAL."""

import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import OpenEXR
import tifffile
from common import assert_close, run
from PIL import Image, ImageOps

RANDOM = np.random.default_rng(2002)
RGBA = RANDOM.integers(0, 256, (37, 53, 4), np.uint8)
WIDE = RANDOM.integers(0, 65536, (37, 53, 3), np.uint16)
METRES = RANDOM.uniform(-400, 4000, (37, 53)).astype(np.float32)


def command(file: str, shape: tuple[int, ...], keys: str, backend: str) -> str:
    Path("r.toml").write_text(f"size = '{shape[1]}x{shape[0]}'\n[[layer]]\nimage = {{ path = '{file}'{keys} }}")
    return f"perlin render r.toml --backend {backend} -o field.npy"


def field(file: str, shape: tuple[int, ...], keys: str = "", backend: str = "cpu") -> np.ndarray:
    run(command(file, shape, keys, backend))
    return np.load("field.npy")


def assert_field(file: str, expected: np.ndarray, keys: str = "", tolerance: float = 2e-7) -> None:
    assert_close(field(file, expected.shape, keys), expected, tolerance * max(1, np.abs(expected).max()), f"{file}{keys}")


def assert_refused(file: str, words: str, keys: str = "") -> None:
    done = subprocess.run(command(file, (4, 4), keys, "cpu").split(), capture_output=True, text=True)
    assert done.returncode == 2 and words in done.stderr and done.stderr.count("\n") == 1, (file, done.stderr)


def check_png_and_jpeg() -> None:
    picture = Image.fromarray(RGBA)
    picture.save("rgba.png")
    for band, channel in enumerate(["red", "green", "blue", "alpha"]):
        assert_field("rgba.png", RGBA[..., band] / 255, f", channel = '{channel}'")
    for mode in ["P", "LA", "1"]:
        converted = (picture.convert("RGB") if mode == "P" else picture).convert(mode)
        converted.save("mode.png")
        assert_field("mode.png", np.asarray(converted.convert("RGB")).mean(axis=2) / 255)
    assert_refused("mode.png", "no alpha", ", channel = 'alpha'")
    tifffile.imwrite("wide.tif", WIDE, photometric="rgb")
    run("convert wide.tif -interlace PNG PNG48:interlaced.png")
    assert_field("interlaced.png", WIDE.mean(axis=2) / 65535)

    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x0112] = orientation
        # Two JPEG decoders may differ by a code or two.
        for file, tolerance in [("turned.JPG", 2.5 / 255), ("turned.png", 2e-7)]:
            Image.fromarray(RGBA[..., 0]).save(file, exif=exif, quality=95)
            assert_field(file, np.asarray(ImageOps.exif_transpose(Image.open(file))) / 255, tolerance=tolerance)


def check_tiff_and_exr() -> None:
    tifffile.imwrite("metres.tif", METRES)
    for options in ["COMPRESS=LZW -co PREDICTOR=3", "TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co COMPRESS=DEFLATE", "BIGTIFF=YES"]:
        run(f"gdal_translate -q -co {options} metres.tif other.tif")
        assert_field("other.tif", METRES)
    for options in ["INTERLEAVE=BAND -co BLOCKYSIZE=8", "INTERLEAVE=BAND -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16", "ENDIANNESS=BIG"]:
        run(f"gdal_translate -q -co {options} wide.tif other.tif")
        assert_field("other.tif", WIDE[..., 2] / 65535, ", channel = 'blue'")

    holes = np.where(METRES > 3800, -32768, METRES).astype(np.int16)
    tifffile.imwrite("bare.tif", holes)
    run("gdal_translate -q -a_nodata -32768 bare.tif holes.tif")
    assert_refused("holes.tif", "no-data value -32768")
    assert_field("holes.tif", np.where(holes == -32768, 0, holes) / 32767, ", no_data = 0")
    Image.fromarray(RGBA[..., :3]).convert("P").save("palette.tif")
    assert_refused("palette.tif", "palette")

    OpenEXR.File({"compression": OpenEXR.PIZ_COMPRESSION}, {"Y": METRES}).write("gray.exr")
    assert_field("gray.exr", METRES)
    halves = (RGBA / 64).astype(np.float16)
    OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, {"RGBA": halves}).write("color.exr")
    assert_field("color.exr", halves[..., :3].astype(np.float64).mean(axis=2))
    assert_field("color.exr", halves[..., 3].astype(np.float64), ", channel = 'alpha'")


def check_filters() -> None:
    """GDAL treats an image's edge in another way, so only the inside counts."""
    inside = np.s_[8:-8, 8:-8]
    for ours, theirs in [("cubic", "cubic"), ("linear", "bilinear"), ("nearest", "near")]:
        run(f"gdal_translate -q -r {theirs} -outsize 212 111 metres.tif large.tif")
        expected = tifffile.imread("large.tif")
        for backend in ["cpu", "gpu", "reference"]:
            found = field("metres.tif", expected.shape, f", filter = '{ours}'", backend)
            assert_close(found[inside], expected[inside], 4400 * 1e-6, f"{ours} on the {backend}")


def check_bad_files() -> None:
    for file in ["rgba.png", "turned.JPG", "metres.tif", "gray.exr"]:
        whole = Path(file).read_bytes()
        Path("cut").write_bytes(whole[: len(whole) * 2 // 3])
        assert_refused("cut", "cannot be decoded")
    header = b"IHDR" + struct.pack(">IIBBBBB", 100_000, 100_000, 8, 0, 0, 0, 0)
    Path("huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + struct.pack(">I", 13) + header + struct.pack(">I", zlib.crc32(header)))
    assert_refused("huge.png", "100000x100000")
    assert_refused("r.toml", "no PNG, JPEG")


check_png_and_jpeg()
check_tiff_and_exr()
check_filters()
check_bad_files()
