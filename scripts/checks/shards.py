"""Three shards under GNU parallel, one killed and resumed, against the single render."""

import os
import signal
import subprocess
import time
from pathlib import Path

from common import run

WORLD = "perlin render terrain --size 3000x2000 --map height --backend cpu --threads 1"
SHARD = f"{WORLD} --tiles 400 --resume -o t_{{x}}_{{y}}.tif --shard"

# Each job notes its process id before it becomes perlin.
job = f"echo $$ > K.pid; exec {SHARD} K/3"
parallel = subprocess.Popen(["parallel", "--will-cite", "--jobs", "3", "-I", "K", job, ":::", "1", "2", "3"])
while not Path("t_1_0.tif").exists():
    assert parallel.poll() is None
    time.sleep(0.005)
os.kill(int(Path("2.pid").read_text()), signal.SIGKILL)
assert parallel.wait() == 1 and len(list(Path().glob("t_*.tif"))) < 40

assert b"skipped" in run(f"{SHARD} 2/3 2>&1")
assert not list(Path().glob(".*"))
run(f"gdal_translate -q -of ENVI t.vrt mosaic.raw && {WORLD} -o single.r32 && cmp mosaic.raw single.r32")
run("rm t_*.tif mosaic.raw single.r32")
print("the mosaic equals the single render")
