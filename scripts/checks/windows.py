"""The viewer and the examples in real windows, driven by keys."""

import contextlib
import subprocess
import time
from pathlib import Path

import numpy as np
from common import TARGET, run
from PIL import Image, ImageGrab


def until(test, what):
    deadline = time.time() + 60
    while not test():
        assert time.time() < deadline, f"never happened: {what}"
        time.sleep(0.2)


def screen():
    return np.asarray(ImageGrab.grab().convert("RGB"), int)[:768, :768]


def settled(name):
    """The screen once it has stopped changing."""
    shots = [screen()]
    until(lambda: shots.append(screen()) or len(shots) > 4 and np.array_equal(shots[-1], shots[-5]), f"{name} rests")
    Image.fromarray(shots[-1].astype(np.uint8)).save(f"{name}.png")
    return shots[-1]


def changed(name, action):
    before = screen()
    run(action)
    until(lambda: np.abs(screen() - before).mean() > 1, name)
    return settled(name)


def picture(flags):
    run(f"perlin render r.toml {flags} --channels rgb -o expected.png")
    return np.asarray(Image.open("expected.png"), int)


def assert_shows(shot, flags):
    assert np.abs(shot - picture(flags)).mean() < 0.5, flags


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
        assert program.wait(30) == 0, Path("stderr").read_text()
    finally:
        program.kill()
    until(lambda: screen().max() == 0, "the window closes")


run("perlin recipe terrain --size 768 > r.toml")
with window("perlin", "view", "r.toml"):
    assert_shows(settled("start"), "")
    assert_shows(changed("panned", "xdotool key Right Down"), "--offset 0.375,0.375")
    assert_shows(changed("seeded", "xdotool key n"), "--offset 0.375,0.375 --seed 1")
    assert_shows(changed("reset", "xdotool key r"), "")
    dragged = changed("dragged", "xdotool mousedown 1 mousemove 428 300 mouseup 1")
    assert_shows(dragged, "--offset -0.5,0")
    tiled = changed("tiled", "xdotool key r t")
    assert np.abs(tiled - np.tile(picture("--size 384"), (2, 2, 1))).mean() < 0.5
    assert_shows(changed("zoomed", "xdotool key t plus plus"), "--size 1200 --offset 0.54,0.54 --region 0,0,768x768")
    animated = changed("animated", "xdotool key r space sleep 1.5 key space")

    run("xdotool key s")
    until(Path("perlin-1.png").exists, "saving")
    assert np.abs(np.asarray(Image.open("perlin-1.png"), int) - animated).mean() < 0.5

    run("echo 'octavs = 3' > r.toml")
    until(lambda: "r.toml:1" in Path("stderr").read_text(), "the complaint")
    assert np.array_equal(settled("kept"), animated)
    assert_shows(changed("reloaded", "xdotool key r; perlin recipe wood --size 768 > new && mv new r.toml; sleep 3"), "")

for example in ("terrain", "fragment"):
    with window(TARGET / "debug/examples" / example):
        first = screen()
        until(lambda: np.abs(screen() - first).mean() > 0.3, f"{example} moves")
        run("xdotool key space")
        settled(example)
        changed(f"{example}-turned", "xdotool key Right Right Right")
print("the windows answer their keys")
