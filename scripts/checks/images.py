"""Images as fields, in files as Pillow, tifffile, GDAL and OpenEXR save them, against NumPy and GDAL."""

import struct
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR
import rasterio
import tifffile
from common import PROJECT, assert_close, run
from fields import assert_field, assert_refused, assert_warns, field
from PIL import Image, ImageOps

warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
RANDOM = np.random.default_rng(2002)
RGBA = RANDOM.integers(0, 256, (37, 53, 4), np.uint8)
WIDE = RANDOM.integers(0, 65536, (37, 53, 3), np.uint16)
METRES = RANDOM.uniform(-400, 4000, (37, 53)).astype(np.float32)


def geotiff(name: str, bands: np.ndarray, rows_run: int = -30, **options: object) -> rasterio.io.DatasetWriter:
    """`bands` has rows, columns and bands. Close the result."""
    height, width, count = np.atleast_3d(bands).shape
    place = rasterio.Affine(30, 0, 5e5, 0, rows_run, 4e6)
    file = rasterio.open(name, "w", "GTiff", width, height, count, "EPSG:32633", place, bands.dtype, **options)
    file.write(np.atleast_3d(bands).transpose(2, 0, 1))
    return file


def png_chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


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
    run("convert wide.tif -crop 3x2+0+0 +repage -interlace PNG PNG48:interlaced.png")
    assert_field("interlaced.png", WIDE[:2, :3, 1].astype(float), ", units = true, channel = 'green'")
    picture.convert("RGB").convert("P").save("classes.png")
    assert_field("classes.png", np.asarray(Image.open("classes.png"), float), ", units = true")
    Image.fromarray(RGBA * np.array([0, 0, 0, 1], np.uint8)).save("brush.png")
    assert_warns("brush.png", RGBA.shape, 'channel = "alpha"')

    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x0112] = orientation
        # Two JPEG decoders may differ by a code or two.
        for file, tolerance in [("turned.JPG", 2.5 / 255), ("turned.png", 2e-7)]:
            Image.fromarray(RGBA[..., 0]).save(file, exif=exif, quality=95)
            assert_field(file, np.asarray(ImageOps.exif_transpose(Image.open(file))) / 255, tolerance=tolerance)
        Image.fromarray(RGBA[..., 0]).save("late.png")
        plain = Path("late.png").read_bytes()
        Path("late.png").write_bytes(plain[:-12] + png_chunk(b"eXIf", exif.tobytes()[6:]) + plain[-12:])
        assert_field("late.png", np.asarray(ImageOps.exif_transpose(Image.open("turned.png"))) / 255)


def check_tiff() -> None:
    """`tiffs.py` has every way of storing the samples. Here is what they mean without `units`."""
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
    assert_field("holes.tif", np.where(holes == -32768, 1500.5, holes), ", units = true, no_data = 1500.5")
    assert_warns("holes.tif", holes.shape, "units = true", ", no_data = 1500")
    for mode, compression in [("P", "tiff_lzw"), ("1", "raw"), ("1", "group4"), ("RGB", "packbits"), ("L", "jpeg")]:
        Image.fromarray(RGBA[..., :3]).convert(mode).save("mode.tif", compression=compression)
        expected = np.asarray(Image.open("mode.tif").convert("RGB")).mean(axis=2) / 255
        assert_field("mode.tif", expected, tolerance=2.5 / 255 if compression == "jpeg" else 2e-7)
    Image.fromarray(RGBA[..., :3]).convert("CMYK").save("ink.tif")
    assert_refused("ink.tif", "CMYK")
    Image.fromarray(RGBA[..., 0] > 99).save("bits.tif")
    run("tiffcp -c g3:2d:fill bits.tif fax.tif")
    assert_field("fax.tif", (RGBA[..., 0] > 99) * 1.0)
    run("tiffcp -f lsb2msb -c lzw wide.tif reversed.tif")
    assert_field("reversed.tif", WIDE.mean(axis=2) / 65535)

    tifffile.imwrite("extra.tif", RGBA, photometric="rgb", extrasamples=[0], compression="zlib", predictor=True)
    assert_field("extra.tif", RGBA[..., :3].mean(axis=2) / 255)
    tifffile.imwrite("extra.tif", RGBA[..., :3], photometric="minisblack", planarconfig="contig", extrasamples=[2, 0])
    assert_field("extra.tif", RGBA[..., 0] / 255)
    assert_field("extra.tif", RGBA[..., 1] / 255, ", channel = 'alpha'")
    storages: list[dict[str, Any]] = [{}, {"predictor": 3, "compress": "deflate"}, {"nbits": 16}]
    for storage in storages:
        geotiff("white.tif", RGBA[..., 0] / np.float32(256), photometric="miniswhite", **storage).close()
        assert_field("white.tif", 1 - RGBA[..., 0] / 256)
    geotiff("south.tif", METRES, rows_run=30).close()
    assert_field("south.tif", METRES[::-1])

    # Where a format has no place for them, GDAL puts these in a file beside it.
    run("gdal_translate -q -b 1 -a_scale 0.1 -a_offset 100 -a_ullr 0 0 530 370 wide.tif beside.png")
    assert_field("beside.png", WIDE[::-1, :, 0] * 0.1 + 100, ", units = true")


def check_exr() -> None:
    OpenEXR.File({"compression": OpenEXR.PIZ_COMPRESSION}, {"Y": METRES}).write("gray.exr")
    assert_field("gray.exr", METRES)
    halves = (RGBA / 64).astype(np.float16)
    OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, {"RGBA": halves}).write("color.exr")
    assert_field("color.exr", halves[..., :3].astype(np.float64).mean(axis=2))
    assert_field("color.exr", halves[..., 3].astype(np.float64), ", channel = 'alpha'")

    planes = {name: METRES * number for number, name in enumerate(["R", "G", "B", "AO.R", "AO.G", "AO.B", "Z", "mist.Y"], 1)}
    OpenEXR.File({}, dict(planes)).write("layers.exr")
    for channel, number in [("gray", 2), ("AO", 5), ("AO.B", 6), ("Z", 7), ("mist", 8)]:
        assert_field("layers.exr", METRES * number, f", channel = '{channel}'", 4e-7)
    assert_refused("layers.exr", "AO.R", ", channel = 'ao_'")
    OpenEXR.File({}, {name: plane for name, plane in planes.items() if "." in name}).write("layers.exr")
    assert_refused("layers.exr", "mist.Y")
    OpenEXR.File([OpenEXR.Part({}, {"Y": METRES * number}, name) for number, name in enumerate(["first", "second"], 1)]).write("parts.exr")
    assert_field("parts.exr", METRES)
    assert_field("parts.exr", METRES * 2, ", channel = 'second'")

    # The display window has room on the left and below, and cuts the data off at the top and on the right.
    corners = (np.array([-4, 5], np.int32), np.array([39, 44], np.int32))
    OpenEXR.File({"displayWindow": corners}, {"Y": METRES}).write("window.exr")
    assert_field("window.exr", np.pad(METRES[5:, :40], [(0, 8), (4, 0)]))


def check_other_formats() -> None:
    files: dict[str, dict[str, Any]] = {"a.bmp": {}, "a.tga": {"compression": "tga_rle"}, "a.webp": {"lossless": True}, "a.gif": {}}
    for file, options in files.items():
        Image.fromarray(RGBA[..., :3]).save(file, **options)
        assert_field(file, np.asarray(Image.open(file).convert("RGB")).mean(axis=2) / 255)

    for dtype in ["<f2", ">f4", "<f8", "<i2", ">i4", "<i8"]:
        for array in [METRES.astype(dtype), np.asfortranarray(METRES.astype(dtype))]:
            np.save("a.npy", array)
            assert_field("a.npy", array.astype(np.float64), ", units = true")
    np.save("a.npy", METRES > 2000)
    assert_field("a.npy", (METRES > 2000) * 1.0)
    np.save("a.npy", np.zeros((5, 5, 5)))
    assert_refused("a.npy", "shape is (5,5,5)")

    run("gdal_translate -q -of AAIGrid holes.tif holes.asc")
    with rasterio.open("holes.asc") as grid:
        assert_field("holes.asc", grid.read(1, masked=True).filled(5).astype(np.float64), ", no_data = 5")
    srtm = RANDOM.integers(-400, 9000, (1201, 1201)).astype(">i2")
    srtm[5:9, 100] = -32768
    srtm.tofile("N46E007.hgt")
    with rasterio.open("N46E007.hgt") as tile:
        assert_field("N46E007.hgt", tile.read(1, masked=True).filled(0).astype(np.float64), ", units = true, no_data = 0")
    for samples, largest in [(WIDE[:, :37, 0].astype("<u2"), 65535), (RGBA[:, :37, 0], 255)]:
        samples.tofile("square.raw")
        assert_field("square.raw", samples / largest)


def check_filters() -> None:
    """GDAL treats an image's edge in another way, so only the inside counts."""
    inside = np.s_[8:-8, 8:-8]
    for ours, theirs in [("cubic", "cubic"), ("linear", "bilinear"), ("nearest", "near"), ("spline", "cubicspline")]:
        run(f"gdal_translate -q -r {theirs} -outsize 212 111 metres.tif large.tif")
        expected = rasterio.open("large.tif").read(1)
        for backend in ["cpu", "gpu", "reference"]:
            found = field("metres.tif", expected.shape, f", filter = '{ours}'", f"--backend {backend}")
            assert_close(found[inside], expected[inside], 4400 * 1e-6, f"{ours} on the {backend}")
    run("gdal_translate -q -r average -outsize 17 10 metres.tif small.tif")
    for backend in ["cpu", "gpu", "reference"]:
        found = field("metres.tif", (10, 17), ", filter = 'area'", f"--backend {backend}")
        assert_close(found, rasterio.open("small.tif").read(1), 4400 * 1e-6, f"area on the {backend}")


def check_the_manuals_heightmap() -> None:
    manual = (PROJECT / "docs/images.md").read_text()
    Path("valley.toml").write_text(manual.split("```toml valley\n")[1].split("```")[0])
    rows, columns = np.mgrid[:1025, :1025]
    ground = 650 + 400 * np.sin(rows / 90) * np.cos(columns / 130)
    with geotiff("valley.tif", np.where(np.hypot(rows - 300, columns - 500) < 20, -32768, ground).astype(np.int16), nodata=-32768):
        pass
    run("perlin render valley.toml --map height --depth 16 -o heightmap.png")
    carved = np.asarray(Image.open("heightmap.png")) / 65535 * 1050 + 150 - ground
    assert carved.std() > 3 and np.abs(carved).max() < 120, f"gullies of {carved.std()} m, up to {np.abs(carved).max()} m"


def check_bad_files() -> None:
    for file in ["rgba.png", "turned.JPG", "metres.tif", "gray.exr", "a.bmp", "a.webp", "a.gif", "holes.asc"]:
        whole = Path(file).read_bytes()
        Path("cut").write_bytes(whole[: len(whole) * 2 // 3])
        assert_refused("cut", "cannot be decoded")
    Path("huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", struct.pack(">IIBBBBB", 100_000, 100_000, 8, 0, 0, 0, 0)))
    assert_refused("huge.png", "100000x100000")
    assert_refused("r.toml", "no PNG, JPEG")


check_png_and_jpeg()
check_tiff()
check_exr()
check_other_formats()
check_filters()
check_the_manuals_heightmap()
check_bad_files()
