"""An image file as a field, for the checks of images."""

import subprocess
from pathlib import Path

import numpy as np
from common import assert_close


def render(file: str, shape: tuple[int, ...], keys: str = "", flags: str = "--backend cpu") -> subprocess.CompletedProcess[str]:
    """Writes `field.npy`. `keys` are those of the image, each after a comma."""
    Path("r.toml").write_text(f"size = '{shape[1]}x{shape[0]}'\n[[layer]]\nimage = {{ path = '{file}'{keys} }}")
    return subprocess.run(f"perlin render r.toml {flags} --quiet -o field.npy".split(), capture_output=True, text=True)


def field(file: str, shape: tuple[int, ...], keys: str = "", flags: str = "--backend cpu") -> np.ndarray:
    done = render(file, shape, keys, flags)
    assert done.returncode == 0, (file, keys, done.stderr)
    return np.load("field.npy")


def assert_field(file: str, expected: np.ndarray, keys: str = "", tolerance: float = 2e-7) -> None:
    assert_close(field(file, expected.shape, keys), expected, tolerance * max(1, np.abs(expected).max()), f"{file}{keys}")


def assert_refused(file: str, words: str, keys: str = "") -> None:
    done = render(file, (4, 4), keys)
    assert done.returncode == 2 and done.stderr.count("\n") == 1, (file, done.stderr)
    assert file in done.stderr and words in done.stderr, (file, done.stderr)


def assert_warns(file: str, shape: tuple[int, ...], words: str, keys: str = "") -> None:
    done = render(file, shape, keys)
    assert done.returncode == 0 and words in done.stderr, (file, keys, done.stderr)
