"""Threads, signals, forks and clusters."""

import subprocess
import sys
from pathlib import Path

import pytest

import wgpu_perlin as wp


def python(*arguments):
    return subprocess.run(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True, check=True, timeout=120
    ).stdout


@pytest.mark.parametrize("call", ["render(dtype='u1', **SLOW)", "save(sys.argv[1] + '/a.png', **SLOW)"])
def test_another_thread_runs_during_a_render_and_its_ctrl_c_stops_it(call, tmp_path):
    # The render would take hours, and the timer can fire only while the lock is free.
    script = f"""
import os, signal, sys, threading, wgpu_perlin
SLOW = dict(size=(256, 2**22), octaves=24, warp=1, basis="worley", backend="cpu")
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    wgpu_perlin.{call}
except KeyboardInterrupt:
    print("stopped")
"""
    assert python("-c", script, tmp_path) == "stopped\n"
    assert not list(tmp_path.iterdir())


def test_a_forked_child_renders_and_is_told_why_the_gpu_is_gone():
    script = """
import os, wgpu_perlin as wp
before = [wp.render(size=512, backend=backend) for backend in ("cpu", "auto", "gpu")]
if os.fork() == 0:
    print(all((wp.render(size=512, backend=backend) == before[0]).all() for backend in ("cpu", "auto")))
    try:
        wp.render(size=8, backend="gpu")
    except RuntimeError as error:
        print(error, flush=True)
    os._exit(0)
os.wait()
"""
    equal, message = python("-c", script).splitlines()
    assert equal == "True" and "spawn" in message


def test_a_forked_child_compares_and_equalizes_as_its_parent_did():
    script = """
import os, signal, wgpu_perlin as wp
def work():
    return wp.compare(size=128, backend="cpu").passed, wp.render(size=256, equalize=True, backend="cpu").sum()
before = work()
if os.fork() == 0:
    signal.alarm(60)
    print(work() == before, flush=True)
    os._exit(0)
os.wait()
"""
    assert python("-c", script).strip() == "True"


def test_dask_spreads_a_world():
    highest = float(python(Path(__file__).parents[1] / "examples/dask_world.py"))
    assert highest == wp.Sampler(octaves=8, seed=7, period=65536).chunk((0, 0), 4096).max()
