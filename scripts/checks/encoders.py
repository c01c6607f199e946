"""Our two block encoders beside Intel's, all decoded by Pillow. `scripts/bench encoders` runs it for the speeds too."""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ispc_texcomp as intel
import numpy as np
from common import run
from PIL import Image

DDS_HEADER = 148
# Decibels by which ours may fall short.
MARGIN = 1.5
IS_TIMED = "--timed" in sys.argv
TIMED_SIDE = 2048


def psnr(name: str, exact: np.ndarray) -> float:
    found = np.atleast_3d(np.asarray(Image.open(name), float))[..., : exact.shape[2]]
    return float(10 * np.log10(255**2 / np.mean((found - exact) ** 2)))


def rendered(flags: str, codec: str) -> np.ndarray:
    """The channels that the codec keeps."""
    run(f"perlin render {flags} --backend cpu -o exact.png")
    return np.atleast_3d(np.asarray(Image.open("exact.png")))[..., : {"bc4": 1, "bc5": 2, "bc7": 3}[codec]]


def intels_encoder(texels: np.ndarray, codec: str) -> Callable[[], bytes]:
    height, width, _ = texels.shape
    if codec == "bc7":
        texels = np.dstack([texels, np.full((height, width), 255, np.uint8)])
    surface = intel.RGBASurface(texels.tobytes(), width, height, width * texels.shape[2])
    if codec == "bc7":
        return partial(intel.compress_blocks_bc7, surface, intel.BC7EncSettings.from_profile("ultrafast"))
    return partial(intel.compress_blocks_bc4 if codec == "bc4" else intel.compress_blocks_bc5, surface)


def seconds(work: Callable[[], object]) -> float:
    """The best of three."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def speeds(map_name: str, codec: str) -> list[str]:
    """Those of the GPU, the CPU and Intel. Ours are whole commands on cheap noise, and Intel's is its encoder alone."""
    flags = f"--size {TIMED_SIDE} --scale 64 --ramp terrain --map {map_name}"
    render = f"perlin render {flags} --threads 1 --depth 8 --backend"
    gpu, cpu = (seconds(partial(run, f"{render} {backend} --codec {codec} -o timed.dds")) for backend in ("gpu", "cpu"))
    noise, theirs = seconds(partial(run, f"{render} cpu --format npy -o - >/dev/null")), seconds(intels_encoder(rendered(flags, codec), codec))
    gpu, cpu, encoding, theirs = (TIMED_SIDE**2 / 1e6 / time for time in (gpu, cpu, cpu - noise, theirs))
    return [f"{gpu:.0f} Mtexel/s", f"{cpu:.0f} Mtexel/s, or {encoding:.0f} without its noise", f"{theirs:.0f} Mtexel/s"]


print("| Picture | Codec | GPU | CPU | Intel |\n| --- | --- | --- | --- | --- |")
for preset in ("mud", "rust", "mountains"):
    for map_name, codec in (("color", "bc7"), ("orm", "bc7"), ("normal", "bc5"), ("height", "bc4")):
        flags = f"{preset} --map {map_name}"
        exact = rendered(f"{flags} --size 512", codec)
        for backend in ("gpu", "cpu"):
            run(f"perlin render {flags} --size 512 --backend {backend} --codec {codec} -o {backend}.dds")
        Path("intel.dds").write_bytes(Path("cpu.dds").read_bytes()[:DDS_HEADER] + intels_encoder(exact, codec)())
        gpu, cpu, theirs = qualities = [psnr(f"{encoder}.dds", exact) for encoder in ("gpu", "cpu", "intel")]
        cells = [f"{quality:.1f} dB" for quality in qualities]
        if IS_TIMED and preset == "mud" and map_name != "orm":
            cells = [f"{cell}, {speed}" for cell, speed in zip(cells, speeds(map_name, codec), strict=True)]
        print(f"| `{preset}`, {map_name} | {codec.upper()} | {' | '.join(cells)} |", flush=True)
        assert min(gpu, cpu) >= theirs - MARGIN
