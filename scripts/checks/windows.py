"""The viewer and the examples in real windows, driven by keys.

A software adapter can take seconds over a frame, so each step waits for the picture that it expects.
"""

import contextlib
import subprocess
import time
from pathlib import Path

import numpy as np
from common import PROJECT, TARGET, run
from PIL import Image, ImageGrab


def screen():
    return np.asarray(ImageGrab.grab().convert("RGB"), int)[:768, :768]


def keep(name):
    Image.fromarray(screen().astype(np.uint8)).save(f"{name}.png")


def until(test, name):
    deadline = time.time() + 90
    while not test():
        if time.time() > deadline:
            keep("failed")
            raise AssertionError(f"never happened: {name}\n{Path('stderr').read_text()}")
        time.sleep(0.2)


def distance(expected):
    return np.abs(screen() - expected).mean()


def load(name):
    return np.asarray(Image.open(name), int)


def picture(flags, recipe="good.toml"):
    run(f"perlin render {recipe} {flags} --channels rgb -o expected.png")
    return load("expected.png")


def step(name, action, expected):
    """`action` must turn the screen from something else into `expected`."""
    assert distance(expected) > 1, f"{name} would change nothing"
    run(action)
    until(lambda: distance(expected) < 0.5, name)
    keep(name)


def stops(name):
    """Waits for a picture that outlasts any frame."""
    shots = []
    until(lambda: shots.append(screen()) or len(shots) > 10 and np.array_equal(shots[-1], shots[-11]), f"{name} stops")
    keep(name)


def changes(name, action, by):
    before = screen()
    run(action)
    until(lambda: distance(before) > by, name)


@contextlib.contextmanager
def window(*command):
    with open("stderr", "w") as stderr:
        program = subprocess.Popen(command, stdout=stderr, stderr=stderr)
    try:
        until(lambda: screen().std((0, 1)).min() > 5, f"{command} draws")
        # With no window manager, the keys go to whatever has been given the focus.
        run("xdotool mousemove 300 300 search --name perlin windowfocus --sync")
        yield
        run("xdotool key Escape")
        assert program.wait(90) == 0, Path("stderr").read_text()
    finally:
        program.kill()
    until(lambda: screen().max() == 0, "the window closes")


run("perlin recipe terrain --size 768 | tee good.toml > r.toml; perlin recipe wood --size 768 > wood.toml")
start = picture("")
with window("perlin", "view", "r.toml"):
    until(lambda: distance(start) < 0.5, "the first picture")
    step("panned", "xdotool key Right Down", picture("--offset 0.375,0.375"))
    step("seeded", "xdotool key n", picture("--offset 0.375,0.375 --seed 1"))
    step("reset", "xdotool key r", start)
    step("dragged", "xdotool mousedown 1 mousemove 428 300 mouseup 1", picture("--offset -0.5,0"))
    step("tiled", "xdotool key r t", np.tile(picture("--size 384"), (2, 2, 1)))
    step("zoomed", "xdotool key t plus plus", picture("--size 1200 --offset 0.54,0.54 --region 0,0,768x768"))
    step("reset", "xdotool key r", start)

    changes("animation", "xdotool key space", by=2)
    run("xdotool key space s")
    until(Path("perlin-1.png").exists, "saving")
    saved = load("perlin-1.png")
    until(lambda: distance(saved) == 0, "the saved picture is the one on the screen")
    keep("animated")

    run("echo 'octavs = 3' > new && mv new r.toml")
    until(lambda: "r.toml:1" in Path("stderr").read_text(), "the complaint")
    stops("kept")
    assert distance(saved) == 0, "a broken recipe changed the picture"
    step("reset", "xdotool key r", start)
    step("reloaded", "cp wood.toml new && mv new r.toml", picture("", "wood.toml"))

assert b"WGPU_ADAPTER_NAME" in run("WGPU_ADAPTER_NAME=nonesuch perlin view 2>&1; test $? = 2").splitlines()[-1]

loader = run("cc -print-file-name=libvulkan.so.1").decode().strip()
run(f"cc -shared -fPIC '-DREAL_LOADER=\"{loader}\"' -o libvulkan.so.1 '{PROJECT}/tests/data/faulty_vulkan.c' -ldl")
with window("env", "LD_LIBRARY_PATH=.", "FAULTS=.", "WGPU_BACKEND=vulkan", "perlin", "view", "good.toml"):
    until(lambda: distance(start) < 0.5, "the first picture")
    step("new-surface", "touch surface && xdotool key n", picture("--seed 1"))
    assert not Path("surface").exists()

for example in ("terrain", "fragment"):
    with window(TARGET / "debug/examples" / example):
        changes(f"{example} moves", "true", by=0.3)
        run("xdotool key space")
        stops(example)
        changes(f"{example} turns", "xdotool key Right Right Right", by=1)
        keep(f"{example}-turned")
print("the windows answer their keys")
