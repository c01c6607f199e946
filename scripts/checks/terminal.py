"""The command in a terminal and a shell: closing the one, and Ctrl-C in a loop of the other."""

import os
import pty
import signal
import time
from pathlib import Path

RENDER = "perlin render --size 60000 --warp 1 --backend cpu -o a.png"


def start(script: str) -> tuple[int, int]:
    """Runs `script` on a terminal of its own, until a render is under way."""
    Path("a.png").write_text("old")
    process, terminal = pty.fork()
    if process == 0:
        # A background job inherits these as ignored, and a user's terminal does not.
        for cause in (signal.SIGINT, signal.SIGHUP):
            signal.signal(cause, signal.SIG_DFL)
        os.execvp("bash", ["bash", "-c", script])
    while not list(Path().glob(".*.part")):
        time.sleep(0.01)
    return process, terminal


def assert_cleaned_up(process: int, cause: signal.Signals) -> None:
    assert os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]) == -cause
    assert os.listdir() == ["a.png"] and Path("a.png").read_text() == "old"


process, terminal = start(f"exec {RENDER}")
os.close(terminal)
assert_cleaned_up(process, signal.SIGHUP)

process, terminal = start(f"for round in 1 2; do {RENDER}; touch went-on; exit; done")
os.write(terminal, b"\x03")
assert_cleaned_up(process, signal.SIGINT)
print("a closed terminal and Ctrl-C clean up, and end the loop")
