"""Renders far larger than the memory that they may use, and refusals that must be cheap."""

from pathlib import Path

from common import run


def measure(arguments, status=0):
    """Peak MB, and seconds of processor time."""
    run(f"command time --quiet -f '%M %U' -o usage perlin {arguments}; [ $? = {status} ]")
    kilobytes, seconds = Path("usage").read_text().split()
    return int(kilobytes) * 1024 / 1e6, float(seconds)


# Memory depends on the width. Each picture is just tall enough that its texels alone would pass the limit.
for flags, name, check in (
    ("--backend gpu --size 32768x8192 --depth 16 --octaves 6", "big.png", "pngcheck big.png"),
    ("--backend cpu --size 32768x8192 --octaves 6", "big.tif", "gdallocationinfo -valonly big.tif 32767 8191 | grep '^0\\.[1-9]'"),
    ("--backend gpu --size 512x512x512 --depth 32 --mips", "big.ktx2", "perlin recipe big.ktx2"),
    ("--backend cpu --size 16384x4096 --octaves 6 --map color,normal,orm,height", "big_{map}.png", "perlin recipe big_orm.png"),
):
    megabytes, seconds = measure(f"render {flags} -o {name}")
    print(f"{megabytes:.0f} MB, {seconds:.0f} s: {flags} -o {name}")
    assert megabytes < 400
    run(f"{check} && rm big*")

for backend in ("gpu", "cpu"):
    megabytes, seconds = measure(f"render --backend {backend} --size 16384x4096 --ramp terrain --mips -o big.dds")
    print(f"{megabytes:.0f} MB, {seconds:.0f} s: BC7 with mip levels on the {backend}")
    assert megabytes < 200 and Path("big.dds").stat().st_size > 16384 * 4096 * 1.33
    run("rm big.dds")

Path("layers.toml").write_text("[[layer]]\n" * 26_000)
Path("nested.json").write_text('{"z":' + "[" * 200_000)
Path("keys.toml").write_text("".join(f"k{i}=1\n" for i in range(25_000)))
Path("stops.toml").write_text('ramp = "' + "red," * 60_000 + '"')
run("truncate --size 8G huge.toml")
for flags in ("layers.toml", "nested.json", "keys.toml", "stops.toml", "huge.toml", "--size 16384k", "--frames 4000000000"):
    megabytes, seconds = measure(f"render {flags} -o a.png", status=2)
    assert megabytes < 100 and seconds < 1, (flags, megabytes, seconds)
run("rm huge.toml")
