"""Runs an example app on a host's engine, in a window, and checks that its texture shows and moves."""

import subprocess
import time

import numpy as np
from common import PROJECT, TARGET, run
from PIL import Image

# Seconds that a software adapter may take to compile a host's shaders.
PATIENCE = 120


def screenshot(name: str) -> np.ndarray:
    run(f"import -window root {name}")
    return np.asarray(Image.open(name).convert("RGB"), dtype=np.int32)


def blue_count(picture: np.ndarray) -> int:
    """Both examples draw a blue recipe on grey."""
    return int((picture[..., 2] - picture[..., 0] > 60).sum())


def check(host: str) -> None:
    # Bevy declares a newer Rust than it needs.
    flags = f"--locked --ignore-rust-version --manifest-path '{PROJECT}/examples/{host}/Cargo.toml' --target-dir '{TARGET}/hosts'"
    run(f"cargo clippy {flags} -- --deny warnings && cargo build {flags}")
    app = subprocess.Popen([TARGET / f"hosts/debug/perlin-in-{host}"])
    try:
        deadline = time.monotonic() + PATIENCE
        while blue_count(first := screenshot("first.png")) < 20_000:
            assert app.poll() is None and time.monotonic() < deadline, "no texture showed"
            time.sleep(1)
        time.sleep(4)
        later = screenshot("later.png")
        assert blue_count(later) > 20_000 and (np.abs(later - first).max(axis=2) > 20).sum() > 5_000, "the texture stands still"
    finally:
        app.terminate()
    print(f"a recipe moves in {host}")
