# How the third release wrote the folder of this name: all that was new in it. `scripts/released fixtures` runs it.
# shellcheck shell=bash

render() { perlin render --quiet --backend cpu "$@"; }

for preset in lava bricks flame; do
    render "$preset" --size 12 --depth 16 -o "image-$preset-16.png"
done
render lava --size 12 --map emission --depth 16 -o image-emission-16.png
render rust --size 12 --pack 'metallic, occlusion, 0, 1 - roughness' --depth 16 -o image-packed-16.png
render planet --size 16x8 --longitude 40 --set parameter.sea_level=0.05 --depth 16 -o image-turned-16.tiff
render planet --projection cube --size 6 --map object-normal --depth 32 -o image-object-32.ktx2
render --size 12 --set 'curve=[[0,0.1],[0.4,0.2],[1,0.9]]' --set field.a.octaves=3 \
    --set 'layer[0].formula=moved(a, 0.3, 0) * at(a, y, x)' -o image-moved-32.exr
render mud --size 12 --codec bc7 --mips -o blocks-color.ktx2
render mud --size 12 --map normal --codec bc5 -o blocks-normal.ktx2

# Pictures of other programs, and renders that hold their checksums. The last five are kinds that this release
# placed in another way than those programs do.
python - <<'END'
import struct, zlib
from pathlib import Path
import numpy as np, OpenEXR, rasterio
from PIL import Image

codes = np.random.default_rng(2002).integers(0, 256, (6, 8, 4), np.uint8)
floats = (codes / 255).astype(np.float32)

def geotiff(name, bands, rows_run=-30, mask=None, **options):
    place = rasterio.Affine(30, 0, 5e5, 0, rows_run, 4e6)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(
        f"from-{name}.source.tif", "w", "GTiff", 8, 6, bands.shape[2], "EPSG:32633", place, bands.dtype, **options
    ) as file:
        file.write(bands.transpose(2, 0, 1))
        if mask is not None:
            file.write_mask(mask)

def exr(name, channels, **header):
    OpenEXR.File(header, {key: floats[..., band].copy() for key, band in channels.items()}).write(f"from-{name}.source.exr")

Image.fromarray(codes).save("from-rgba.source.png")
Image.fromarray(codes[..., :3]).convert("P").save("from-palette.source.png")
Image.fromarray(codes[..., 0] > 127).save("from-bit.source.png")
Image.fromarray(codes[..., 0].astype(np.uint16) * 255).save("from-wide.source.png")
Image.fromarray(codes[..., 0]).save("from-gray.source.jpg")
geotiff("signed", (codes[..., :1].astype(np.int16) - 20) * 100, nodata=100 * (int(codes[0, 0, 0]) - 20), compress="lzw")
geotiff("planes", codes[..., :3].astype(np.uint16) * 255, interleave="band", endianness="big")
geotiff("floats", floats, compress="deflate", predictor=3)
geotiff("white", codes[..., :1], photometric="miniswhite")
exr("color", {"R": 0, "G": 1, "B": 2})
geotiff("south", floats[..., :1], rows_run=30)
geotiff("masked", codes[..., :1], mask=codes[..., 1] > 60)
exr("layers", {"AO.R": 3, "AO.G": 3, "AO.B": 3, "R": 0, "G": 1, "B": 2})
exr("window", {"Y": 0}, displayWindow=(np.array([-2, -2], np.int32), np.array([11, 9], np.int32)))
turned = Image.Exif()
turned[0x0112] = 3
png, chunk = Path("from-rgba.source.png").read_bytes(), b"eXIf" + turned.tobytes()[6:]
late = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
Path("from-late.source.png").write_bytes(png[:-12] + late + png[-12:])
END
for source in from-*.source.*; do
    [[ $source == *signed* ]] && fill=", no_data = 0.1" || fill=""
    render --size 20x15 --set "layer[0].image={ path = '$source'$fill }" -o "${source%%.*}.tiff"
done

half=(--size 16x8 --tiles 8 --shard 1/2)
render lava --map normal "${half[@]}" -o 'bc5_{x}_{y}.dds'
render lava "${half[@]}" -o 'bc7_{x}_{y}.dds'
render --set material.roughness=0.5 "${half[@]}" -o 'gray_{x}_{y}.dds'
render lava --codec bc7 --mips "${half[@]}" -o 'lava_{x}_{y}.ktx2'
render bricks --map emission,packed --pack 'height, roughness' --depth 16 "${half[@]}" -o 'maps_{map}_{x}_{y}.png'
render mountains --map height --depth 16 "${half[@]}" -o 'dem_{x}_{y}.tif'

# What scripts lean on: the flags with their choices, and the keys of the JSON.
for command in render compare bench inspect view shader recipe completions; do
    perlin "$command" -h >"help-$command.txt"
done
perlin compare --size 8 --backend cpu --json >report-compare.json
perlin inspect --size 64 --json >report-inspect.json
perlin bench --size 64 --json >report-bench.json
