"""Puts materials on a lit plane and a planet on a globe, in Blender. The pictures are to be looked at."""

import numpy as np
from common import PROJECT, run
from PIL import Image

MATERIALS = ["mud", "rust", "pebbles", "leaves", "planks", "scratches", "craters"]
for preset, shape in [*((name, "plane") for name in MATERIALS), ("planet", "globe")]:
    run(f"perlin render {preset} --map color,normal,orm -o '{preset}_{{map}}.png'")
    run(f"blender --background --python-exit-code 1 --python '{PROJECT}/scripts/checks/blender_scene.py' -- {preset} {shape}")
    assert np.array(Image.open(f"{preset}.png").convert("L")).std() > 10, f"{preset} is blank"
CAVE = "--size 96x96x48 --scale 4 --octaves 3 --isolevel 0.52 --ramp '#8a6f4d,#d9c39a'"
for name, flags in [("island", "island --size 513 --max-error 0.002"), ("globe", "planet --size 1024x512 --extent 2,0.08"), ("cave", CAVE)]:
    run(f"perlin render {flags} -o {name}.glb")
    run(f"blender --background --python-exit-code 1 --python '{PROJECT}/scripts/checks/blender_mesh.py' -- {name}")
    assert np.array(Image.open(f"{name}.png").convert("L")).std() > 10, f"{name} is blank"
print("look at island.png, globe.png and cave.png")
print("look at each preset's PNG: the light comes from the top left, materials are tiled three by three, and the globe's seam is in front")
