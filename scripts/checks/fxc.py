"""The renderer's own passes through FXC, as wgpu compiles them on Direct3D 12.

PERLIN_RECIPES may list others than the usual ones, as a shell would take them; `scripts/passes` says what a recipe can be.

Times depend on the machine, so this only checks that they compile. A test holds their size to a budget.
"""

import os
import shlex
from pathlib import Path

import microsoft
from common import PROJECT, run

RECIPES = shlex.split(os.environ.get("PERLIN_RECIPES", "plain mountains mud planet codecs"))

microsoft.build()
folders = run(f"'{PROJECT}/scripts/passes' . {shlex.join(RECIPES)}").decode().splitlines()
for recipe, folder in zip(RECIPES, folders, strict=True):
    seconds = microsoft.compile_all("fxc", "cs_5_1", "main", "*.hlsl", Path(folder))
    if recipe == "codecs":
        print("codecs:", ", ".join(f"{time:.2f} s for {Path(name).stem}" for name, time in seconds.items()), flush=True)
        continue
    picture, maps = (sum(time for name, time in seconds.items() if job in name) for job in ("picture", "maps"))
    print(f"{recipe}: {picture:.2f} s for its picture, {maps:.2f} s for its four maps, {sum(seconds.values()):.2f} s for both", flush=True)
