"""Blur and distance beside SciPy, and water beside fastscapelib. `scripts/bench bakes` runs it for the speeds too."""

import re
import sys
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import fastscapelib as fs
import numpy as np
from common import PROJECT, run
from numpy.typing import NDArray
from scipy import ndimage

Map = NDArray[np.float64]
IS_TIMED = "--timed" in sys.argv
SIDE, CELLS = 512, 4


def write_recipe(formula: str, keys: str = "", land: str = "", side: int = SIDE) -> None:
    head = f"size = {side}\nbake = {side}\nscale = {CELLS}\n{keys}\n"
    Path("r.toml").write_text(f'{head}[field.land]\noctaves = 8\n{land}\n[[layer]]\nformula = "{formula}"')


def render(formula: str, keys: str = "", land: str = "", side: int = SIDE) -> Map:
    write_recipe(formula, keys, land, side)
    # With no fused multiply-add, the field itself has the bits of its bake.
    run("PERLIN_SIMD=sse2 perlin render r.toml --backend cpu -o r.npy")
    return np.load("r.npy").astype(np.float64)


@cache
def grid(shape: tuple[int, ...]) -> fs.RasterGrid:
    """Kept, since a graph does not keep its grid alive."""
    return fs.RasterGrid(list(shape), [1.0, 1.0], fs.NodeStatus.FIXED_VALUE)


def graph(shape: tuple[int, ...], operators: list[fs.FlowOperator], outlets: NDArray[np.bool_] | None = None) -> fs.FlowGraph:
    flow = fs.FlowGraph(grid(shape), operators)
    if outlets is not None:
        flow.base_levels = sorted({*flow.base_levels, *np.flatnonzero(outlets).tolist()})
    return flow


def flooded(land: Map, sea: float = -1.0) -> Map:
    return np.array(graph(land.shape, [fs.PFloodSinkResolver(), fs.SingleFlowRouter()], land <= sea).update_routes(land))


def routes(land: Map, sea: float = -1.0) -> fs.FlowGraph:
    flow = graph(land.shape, [fs.SingleFlowRouter(), fs.MSTSinkResolver()], land <= sea)
    flow.update_routes(land)
    return flow


def edge(shape: tuple[int, ...]) -> NDArray[np.bool_]:
    return np.pad(np.zeros([side - 2 for side in shape], bool), 1, constant_values=True)


def check_blur_and_distance() -> None:
    for keys, mode in [("", "reflect"), ("seamless = true", "wrap")]:
        land, worst = render("land", keys), 0.0
        for samples in [0.4, 1, 3.5, 3.7, 20, 300]:
            found = render(f"blur(land, {samples * CELLS / SIDE})", keys)
            worst = max(worst, np.abs(found - ndimage.gaussian_filter(land, samples, mode=mode)).max() / np.ptp(land))
        above = np.pad(land > 0.55, SIDE // 2 if keys else 0, mode="wrap")
        expected = ndimage.distance_transform_edt(above) - ndimage.distance_transform_edt(~above)
        expected = expected[SIDE // 2 : -SIDE // 2, SIDE // 2 : -SIDE // 2] if keys else expected
        apart = np.abs(render("distance(land, 0.55)", keys) * SIDE / CELLS - expected).max()
        print(f"{mode}: blur within {worst:.1e} of the range, distance within {apart:.4f} samples")
        assert worst < 0.003 and apart <= 1


def check_water() -> None:
    for name, keys, sea in [("noise", "", -1.0), ("a sea", "", 0.42), ("terraces", "terraces = 40", -1.0)]:
        land = render("land", land=keys)
        error = np.abs(render(f"flooded(land, {sea})", land=keys) - flooded(land, sea)).max()
        ours, outlets = render(f"catchment(land, {sea})", land=keys), edge(land.shape) | (land <= sea)
        assert error < 1e-6 and abs(ours[outlets].sum() - 1) < 1e-6
        # A river may reach the edge a few samples from where theirs does. On a flat, any way is as right as another.
        theirs, worst = routes(land, sea).accumulate(1.0) / land.size, 0.0
        nearby = [ndimage.uniform_filter(shares * outlets, 15, mode="constant") * 15**2 for shares in (ours, theirs)]
        large = outlets & (theirs > 0.02)
        if not keys:
            worst = np.abs(nearby[0][large] / nearby[1][large] - 1).max()
            assert large.sum() >= 3 and worst < 0.1
        print(f"{name}: flooded within {error:.1e}; {large.sum()} large basins within {worst:.1%}")


def steepest(land: Map) -> tuple[Map, NDArray[np.intp]]:
    """Each sample's drop to its steepest neighbour, per sample of distance, and which of the eight that is."""
    ways = [(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y]
    drops = np.array([(land - np.roll(land, way, (0, 1))) / np.hypot(*way) for way in ways])
    return drops.max(0), drops.argmax(0)


def check_rivers() -> None:
    pits, flats, exponents = [], [], []
    for seed in range(10):
        sea = 0.42 if seed % 2 else -1.0
        ground = render("land", f"seed = {seed}", f"rivers = {{ sea = {sea} }}", 1024 if IS_TIMED else SIDE)
        land, slope = (ground > sea) & ~edge(ground.shape), steepest(ground)[0]
        pits.append((flooded(ground, sea) > ground)[land].mean())
        # A hundredth of the usual slope counts as flat.
        flats.append((slope[land] < 0.01 * np.median(slope[land])).mean())
        area = routes(ground, sea).accumulate(1.0)
        medians = [np.median(slope[land & (area >= least) & (area < 4 * least)]) for least in 4.0 ** np.arange(2, 7)]
        assert np.all(np.diff(medians) < 0), medians
        exponents.append(np.polyfit(np.log(4.0 ** np.arange(2, 7)), np.log(medians), 1)[0])
    print(f"rivers: at most {max(pits):.3%} in pits and {max(flats):.2%} flat; slope goes as catchment to the {np.mean(exponents):.2f}")
    assert max(pits) < 0.01 and max(flats) < 0.05

    cone = 'formula = "0.9 - 1.3 * hypot(u - 0.5, v - 0.5)"\nrivers = { sea = 0.3 }'
    ground = render("land", land=cone)
    ways, area = steepest(ground)[1], routes(ground, 0.3).accumulate(1.0)
    for name, least in [("all land", 0), ("rivers", 100)]:
        counts = np.bincount(ways[(ground > 0.3) & (area > least)], minlength=8)
        print(f"on a cone, {name}: the commonest way is {counts.max() / counts.min():.2f} times the rarest")
        assert counts.max() <= 2 * counts.min()


def check_the_manual() -> None:
    page = (PROJECT / "docs/rivers.md").read_text()
    (recipe,) = re.findall(r"^```toml coast\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    (commands,) = re.findall(r"^```text\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    Path("coast.toml").write_text(recipe)
    run("perlin render --size 64 --set 'layer[0].formula=smoothstep(0.45, 0, hypot(u - 0.5, v - 0.5))' -o sketch.png")
    for command in commands.splitlines():
        assert b"warning" not in run(f"{command} --set bake=256 2>&1"), command
    run("perlin render coast.toml --set bake=256 --map packed -o splat.npy")
    splat = np.load("splat.npy")
    assert np.abs(splat.sum(2) - 1).max() < 1e-5 and splat.min() > -1e-5 and np.all(splat.max((0, 1)) > 0.9)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best(work: Callable[[], object], runs: int = 5) -> float:
    return min(seconds(work) for _ in range(runs))


def command_seconds(formula: str, flags: str = "", land: str = "", side: int = 1024, runs: int = 5) -> float:
    write_recipe(formula, land=land, side=side)
    return best(partial(run, f"perlin render r.toml --backend cpu --depth 32 --format npy {flags} -o - >/dev/null"), runs)


def print_speeds() -> None:
    print("| Work | Ours | Against | Its | Ratio |\n| --- | --- | --- | --- | --- |")

    def row(work: str, ours: float, rival: str, theirs: float) -> None:
        print(f"| {work} | {1e3 * ours:.0f} ms | {rival} | {1e3 * theirs:.0f} ms | {theirs / ours:.2f} |")

    land = render("land", side=1024)
    methods = [fs.MSTMethod.KRUSKAL, fs.MSTMethod.BORUVKA]
    graphs = [graph(land.shape, [fs.SingleFlowRouter(), fs.MSTSinkResolver(method)]) for method in methods]
    graphs.append(graph(land.shape, [fs.PFloodSinkResolver(), fs.SingleFlowRouter()]))
    filling = min(best(partial(flow.update_routes, land)) for flow in graphs)
    routing = filling + best(partial(graphs[0].accumulate, 1.0))
    row("`flooded`, one thread", command_seconds("flooded(land)", "--threads 1"), "`fastscapelib`", filling)
    row("`catchment`, one thread", command_seconds("catchment(land)", "--threads 1"), "`fastscapelib`", routing)
    narrow = command_seconds("blur(land, 2 / 512)", side=2048)
    for samples in [20, 500]:
        row(f"`blur` of {samples} samples, 2048²", command_seconds(f"blur(land, {samples} / 512)", side=2048), "one of 2", narrow)
    for name, formula, keys in [("`catchment`", "catchment(land)", ""), ("`rivers`", "land", "rivers = 0.5")]:
        small, large = (command_seconds(formula, land=keys, side=side, runs=2) for side in (1024, 3238))
        row(f"{name}, ten times the samples", large, "ten times 1024²", 10 * small)
        peak = run("/usr/bin/time -f %M perlin render r.toml --backend cpu --quiet --format npy -o - 2>&1 >/dev/null")
        print(f"| its memory | {1024 * int(peak.split()[-1]) / 3238**2:.0f} bytes a sample | | | |")
    print(f"| `valleys` to a PNG | {1e3 * best(partial(run, 'perlin render valleys --backend cpu -o v.png')):.0f} ms | | | |")


check_blur_and_distance()
check_water()
check_rivers()
check_the_manual()
if IS_TIMED:
    print_speeds()
