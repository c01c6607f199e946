"""Writes small files of every kind that images and tile sets come in, for the fuzzer to start from.

Usage: fuzz_seeds.py PERLIN FOLDER
"""

import itertools
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy
import rasterio
from PIL import Image

SIDECAR = """<PAMDataset><GeoTransform>0, 1, 0, 0, 0, 1</GeoTransform>
<PAMRasterBand band="1"><NoDataValue>3</NoDataValue><Offset>9</Offset><Scale>0.5</Scale></PAMRasterBand></PAMDataset>"""


def write_ours(perlin: str) -> None:
    names = [f"own.{kind}" for kind in "png jpg tif exr webp gif tga dds ktx2 npy r16".split()]
    for flags in [*(f"-o {name}" for name in names), "--tiles 4 -o dem_{x}_{y}.tif", "--tiles 4 -o raw_{x}_{y}.r16"]:
        subprocess.run([perlin, "render", *f"--size 8x4 --backend cpu --quiet {flags}".split()], check=True)


def write_gdals() -> None:
    compressions = ["none", "lzw", "deflate", "zstd", "packbits", "lzma"]
    for index, (kind, compress) in enumerate(itertools.product(["uint8", "int16", "float32"], compressions)):
        count, is_tiled = 1 + index % 4, index % 3 == 0
        options = {"tiled": is_tiled, "blockxsize": 16, "blockysize": 16, "bigtiff": "yes" if index % 5 == 0 else "no"}
        options |= {"predictor": 1 + index % 2, "interleave": ["pixel", "band"][index // 2 % 2], "nodata": 3}
        transform = rasterio.Affine(1, 0, 5, 0, [-1, 1][index % 2], 5)
        with rasterio.open(f"gdal-{index}.tif", "w", "GTiff", 9, 5, count, None, transform, kind, compress=compress, **options) as file:
            file.write(numpy.arange(count * 45).reshape(count, 5, 9).astype(kind))
            file.scales = [0.5] * count
            if index % 4 == 0:
                file.write_mask(numpy.eye(5, 9) == 0)


def write_others() -> None:
    picture = Image.fromarray(numpy.arange(192, dtype=numpy.uint8).reshape(8, 8, 3))
    for mode, compression in [("1", "group3"), ("1", "group4"), ("1", "tiff_ccitt"), ("P", "tiff_lzw"), ("YCbCr", "jpeg")]:
        picture.convert(mode).save(f"{compression}.tif", compression=compression)
    exif = Image.Exif()
    exif[0x0112] = 6
    picture.save("turned.jpg", exif=exif, progressive=True)
    picture.convert("P").save("turned.png", exif=exif, transparency=1)
    picture.save("plain.bmp")
    Path("grid.asc").write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9\n1 2.5\n-9 4\n")
    Path("sidecar.xml").write_text(SIDECAR)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    os.chdir(sys.argv[2])
    write_ours(sys.argv[1])
    write_gdals()
    write_others()
