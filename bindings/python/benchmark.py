"""The package beside pyfastnoiselite, on one thread each. `scripts/bindings bench` runs it."""

import timeit
from collections.abc import Callable

import numpy as np
from pyfastnoiselite.pyfastnoiselite import FastNoiseLite, FractalType, NoiseType  # type: ignore

import wgpu_perlin

SIDE, CELLS, OCTAVES, POINTS = 1024, 8, 6, 1_000_000


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    return min(timeit.repeat(work, number=repeats, repeat=9)) / repeats


rival = FastNoiseLite()
rival.noise_type, rival.fractal_type = NoiseType.NoiseType_Perlin, FractalType.FractalType_FBm
rival.frequency, rival.fractal_octaves = 1, OCTAVES
# The rival gets its cheaper 2D noise for the grid, and all its coordinates ready and in its own type.
grid = np.indices((SIDE, SIDE), np.float32).reshape(2, -1) * np.float32(CELLS / SIDE)
points = np.random.default_rng(1).uniform(0, 100, (POINTS, 3))
columns = np.ascontiguousarray(points.T, np.float32)
world, plain = wgpu_perlin.Sampler(octaves=OCTAVES), wgpu_perlin.Sampler()

print("| Work | Ours | `pyfastnoiselite` | Ratio |\n| --- | --- | --- | --- |")
races: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
    "Six octaves at 1024²": (
        lambda: wgpu_perlin.render(size=SIDE, scale=CELLS, octaves=OCTAVES, backend="cpu", threads=1),
        lambda: rival.gen_from_coords(grid),
    ),
    "A million points, six octaves": (lambda: world.points(points), lambda: rival.gen_from_coords(columns)),
}
for name, race in races.items():
    ours, theirs = map(seconds, race)
    print(f"| {name} | {ours * 1e3:.1f} ms | {theirs * 1e3:.0f} ms | {theirs / ours:.1f}x |")

rival.fractal_type = FractalType.FractalType_None
theirs = seconds(lambda: rival.get_noise(1.5, 2.3, 0.7), 100_000)
calls = {"`Sampler.height`": lambda: plain.height(1.5, 2.3, 0.7), "`noise`": lambda: wgpu_perlin.noise(1.5, 2.3, 0.7)}
for name, call in calls.items():
    ours = seconds(call, 100_000)
    print(f"| One point by {name} | {ours * 1e6:.2f} µs | {theirs * 1e6:.2f} µs | {theirs / ours:.1f}x |")
