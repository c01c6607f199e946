"""GDAL writes TIFFs of every kind. Each must be read as GDAL reads it, or be refused by the name of what is not read."""

import os
import warnings
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy as np
import rasterio
from fields import render
from rasterio.enums import MaskFlags

COUNT = int(os.environ.get("PERLIN_TIFFS", 600))
LEAST_SHARE_READ = 0.95
TYPES = ["uint8", "uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float32", "float64"]
LOSSLESS = ["none", "lzw", "deflate", "zstd", "lzma", "packbits"]
# What we put in the holes. No sample has this value.
HOLE = -7.25
# Two decoders of a JPEG may differ by so many codes.
LOSSY_CODES = 3
warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
warnings.simplefilter("ignore", rasterio.errors.NodataShadowWarning)


@dataclass
class Kind:
    dtype: str
    bands: int
    options: dict[str, Any] = field(default_factory=dict)
    # "", "value", "inside" or "beside": how holes are marked.
    holes: str = ""
    # The word that a refusal must have. Without one, it must be read.
    refusal: str = ""


def compressed(random: Random) -> Kind:
    """The sample type, the bands and the compression, which limit each other."""
    chance = random.random()
    if chance < 0.02:
        return Kind("float32", 1, {"compress": random.choice(["lerc", "lerc_zstd"])}, refusal="LERC")
    if chance < 0.03:
        return Kind("complex64", 1, refusal="complex")
    if chance < 0.07:
        return Kind("uint8", 1, {"compress": random.choice(["ccittrle", "ccittfax3", "ccittfax4"]), "nbits": 1})
    if chance < 0.11:
        return Kind("uint8", 3, {"compress": "jpeg", "photometric": "ycbcr", "interleave": "pixel"})
    if chance < 0.16:
        return Kind("uint8", random.choice([1, 3, 4]), {"compress": "jpeg"})
    if chance < 0.19:
        return Kind("uint8", random.choice([3, 4]), {"compress": "webp", "webp_lossless": True, "interleave": "pixel"})
    kind = Kind(random.choice(TYPES), random.choice([1, 1, 1, 2, 3, 4, 5]), {"compress": random.choice(LOSSLESS)})
    odd_bits = {"uint8": [1, 2, 4, 7], "uint16": [10, 12], "uint32": [20], "float32": [16]}.get(kind.dtype)
    if odd_bits and random.random() < 0.3:
        kind.options["nbits"] = random.choice(odd_bits)
    elif kind.options["compress"] in ("lzw", "deflate", "zstd", "lzma"):
        kind.options["predictor"] = random.choice([1, 2, 3] if "float" in kind.dtype else [1, 2])
    if kind.bands >= 3 and random.random() < 0.5:
        kind.options["photometric"] = "rgb"
    elif random.random() < 0.15:
        kind.options["photometric"] = "miniswhite"
    if kind.bands > 1 and random.random() < 0.3:
        kind.options["alpha"] = "yes"
    return kind


def laid_out(random: Random) -> Kind:
    kind = compressed(random)
    tiles = {"tiled": True, "blockxsize": random.choice([16, 32, 256]), "blockysize": random.choice([16, 48])}
    layout = random.choice([tiles, {"blockysize": random.choice([16, 32, 1024])}, {}])
    choices: dict[str, list[Any]] = {"interleave": ["pixel", "band"], "bigtiff": ["yes", "no"], "endianness": ["big", "little"]}
    choices["sparse_ok"] = [True, False]
    kind.options = {name: random.choice(values) for name, values in choices.items()} | layout | kind.options
    kind.holes = random.choice(["", "", "inside", "beside"] + ["value"] * 2 * (kind.options.get("compress") != "jpeg"))
    return kind


def samples(kind: Kind, shape: tuple[int, ...], numbers: np.random.Generator) -> np.ndarray:
    if kind.options.get("compress") == "jpeg":
        band, row, column = np.indices(shape)
        # Two builds of GDAL enlarge a JPEG's colour differently, by up to nine codes where it varies. So here only the light does.
        return (90 + 25 * band + 80 * np.sin(row / 19) * np.cos(column / 23)).astype(np.uint8)
    if np.dtype(kind.dtype).kind in "fc":
        return numbers.uniform(-400, 9000, shape).astype(kind.dtype)
    # A field's values end at 1e15.
    limits = np.iinfo(kind.dtype)
    largest = min(limits.max, 2 ** kind.options.get("nbits", 40) - 1)
    return numbers.integers(max(limits.min, -largest), largest, shape, kind.dtype, endpoint=True)


def write(name: str, kind: Kind, random: Random) -> None:
    numbers = np.random.default_rng(random.getrandbits(32))
    height, width = random.randint(1, 90), random.randint(1, 300)
    data = samples(kind, (kind.bands, height, width), numbers)
    no_data = random.choice([0, 1] + [-9999, np.nan] * ("float" in kind.dtype and "nbits" not in kind.options)) if kind.holes == "value" else None
    if kind.options.get("compress") != "jpeg":
        # Whole chunks of this are left out of a sparse file.
        data[:, height // 2 :, :] = no_data or 0
    east, north = random.choice([(30, -30)] * 4 + [(30, 30), (-30, -30), (-30, 30)])
    place = rasterio.Affine(*random.choice([(east, 0, 5e5, 0, north, 4e6)] * 5 + [(0, east, 5e5, north, 0, 4e6)]))
    system = random.choice(["EPSG:32633", "EPSG:32633+5773"])
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=kind.holes == "inside"),
        rasterio.open(name, "w", "GTiff", width, height, kind.bands, system, place, kind.dtype, no_data, **kind.options) as file,
    ):
        if random.random() < 0.3:
            file.scales, file.offsets = numbers.uniform(0.1, 2, kind.bands).tolist(), numbers.uniform(-99, 99, kind.bands).tolist()
        file.write(data)
        if kind.holes in ("inside", "beside"):
            file.write_mask(numbers.random((height, width)) > 0.2)
        if random.random() < 0.2 and min(width, height) > 4 and "nbits" not in kind.options:
            file.build_overviews([2])


def as_gdal_reads(name: str, band: int) -> tuple[np.ndarray, float]:
    """In its units, with north at the top; and the step between two codes."""
    with rasterio.open(name) as file:
        values = file.read(band).astype(np.float64) * file.scales[band - 1] + file.offsets[band - 1]
        # To us alpha is a channel, and marks no hole.
        if MaskFlags.alpha not in file.mask_flag_enums[band - 1]:
            values[file.read_masks(band) == 0] = HOLE
        rows, columns = np.indices(values.shape)
        east, north = file.transform * (columns, rows)
        order = np.lexsort((east.ravel(), -north.ravel()))
        return values.ravel()[order].reshape(-1, len(np.unique(east))), file.scales[band - 1]


def check(number: int) -> str:
    random = Random(number)
    kind, name = laid_out(random), f"{number}.tif"
    write(name, kind, random)
    band = random.randint(1, kind.bands)
    keys = f", units = true, channel = {band}, no_data = {HOLE}"
    if kind.refusal:
        done = render(name, (1, 1), keys)
        assert done.returncode == 2 and all(word in done.stderr for word in (name, kind.refusal, "gdal_translate")), (kind, done.stderr)
        return f"refused for {kind.refusal}"
    expected, step = as_gdal_reads(name, band)
    done = render(name, expected.shape, keys)
    assert done.returncode == 0, (kind, done.stderr)
    allowed = LOSSY_CODES * step * 1.001 if kind.options["compress"] == "jpeg" else 1e-7 * np.abs(expected)
    errors = np.abs(np.load("field.npy").reshape(expected.shape) - expected)
    assert (errors <= allowed).all(), f"{name}, band {band} is misread by {errors.max()}: {kind}"
    return "read"


outcomes = Counter(map(check, range(COUNT)))
print(f"Of {COUNT} TIFFs by GDAL {rasterio.__gdal_version__}:", ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
assert outcomes["read"] >= LEAST_SHARE_READ * COUNT
