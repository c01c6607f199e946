"""The example app on Bevy, with a fresh export and the code of docs/shaders.md."""

import os
from pathlib import Path

import hosts
import numpy as np
from common import PROJECT, exact, pasted, run
from PIL import Image

assert (PROJECT / "examples/bevy/assets/shaders/material.wesl").read_text() == pasted("bevy")
Path("assets/shaders").mkdir(parents=True)
Path("assets/shaders/material.wesl").write_text(pasted("bevy"))
run("perlin shader island --standalone --prefix island -o assets/shaders/island.wesl")
os.environ["BEVY_ASSET_ROOT"] = str(Path.cwd())
hosts.check("bevy")

# The island is the one thing in the left quarter that has a colour.
left = np.asarray(Image.open("later.png").convert("RGB"), dtype=np.int32)[:, :320]
rows, columns = np.nonzero(np.ptp(left, axis=2) > 30)
assert rows.size > 20_000, "the exported shader shows nothing"
found = Image.fromarray(left[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1].astype(np.uint8))
expected = Image.fromarray((255 * exact("island").clip(0, 1).squeeze()).astype(np.uint8))
small = [np.asarray(picture.resize((32, 32), Image.Resampling.BOX), float) for picture in (found, expected)]
error = np.abs(small[0] - small[1])
# The material's gamma of 2.2 is a few codes from sRGB's.
assert error.mean() < 4 and error.max() < 24, f"the island is off by {error.mean():.1f} codes, and up to {error.max()}"
print("Bevy imports an exported shader, and draws its picture")
