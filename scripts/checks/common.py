"""What the checks share. Each runs in an empty folder, with `perlin` on the path."""

import functools
import http.server
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import tifffile

PROJECT = Path(os.environ["PROJECT"])
TARGET = Path(os.environ["TARGET"])
NPM = TARGET / "outside-npm/node_modules"
CHROMIUM_FLAGS = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan"]
CHROMIUM_FLAGS += ["--use-vulkan=swiftshader", "--use-angle=swiftshader", "--disable-quic"]


def run(command, **options):
    """The output of a shell command that must succeed."""
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout[-2000:]}\n{done.stderr.decode()}"
    return done.stdout


@contextmanager
def outside_crate(manifest: str, file: str, source: str) -> Iterator[Path]:
    """A crate of one source file, outside the checkout, with our lock file."""
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder)
        (crate / "src").mkdir()
        (crate / "src" / file).write_text(source)
        (crate / "Cargo.toml").write_text(manifest)
        shutil.copy(PROJECT / "Cargo.lock", crate)
        yield crate


class QuietFiles(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


def serve(folder: Path) -> str:
    """Serves the folder to this machine until the check ends, and gives its address."""
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietFiles, directory=str(folder)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/"


def ktx(name: str) -> dict:
    """The header of a file that Khronos's validator passes, with no warning but that of our own key."""
    report = json.loads(run(f"ktx info --format json {name}"))
    assert report["valid"] and {message["id"] for message in report["messages"]} <= {7010}, report["messages"]
    return report["header"]


def presets():
    return [line.split()[0] for line in run("perlin presets").decode().splitlines()]


def exportable_presets() -> list[str]:
    """Those that have no bake."""
    return [name for name in presets() if not re.search(rb"\b(blur|distance|flooded|catchment)\(|rivers", run(f"perlin recipe {name}"))]


def pasted(program: str) -> str:
    """The code that docs/shaders.md tells people to paste into a program."""
    page = (PROJECT / "docs/shaders.md").read_text()
    (code,) = re.findall(rf"^```\w+ {program}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    return code


def exact(flags):
    """The reference's floats."""
    run(f"perlin render {flags} --backend reference -o exact.npy")
    return np.load("exact.npy").astype(np.float64)


def unit(samples):
    """Integer codes as values from 0 to 1."""
    return samples / np.iinfo(samples.dtype).max if samples.dtype.kind == "u" else samples


def assert_close(found, expected, tolerance, what):
    assert found.size == expected.size, f"{what}: {found.shape} is not {expected.shape}"
    error = np.abs(unit(found).reshape(expected.shape) - expected).max()
    assert error <= tolerance, f"{what}: off by {error}"


def assert_matches_reference(rgba: list[float], side: int, flags: str) -> None:
    """Judges a square of floats as `perlin compare` does, so with the recipe's tolerance and edges."""
    tifffile.imwrite("found.tiff", np.array(rgba, np.float32).reshape(side, side, 4), photometric="rgb", extrasamples=[2])
    run(f"perlin compare {flags} --file found.tiff")
