"""A new crate outside the checkout, on wgpu 30, renders on its own device."""

import shutil
import tempfile
from pathlib import Path

from common import PROJECT, TARGET, run

MANIFEST = f"""[package]
name = "host"
edition = "2024"

[dependencies]
pollster = "1"
wgpu = {{ version = "30", default-features = false, features = ["std", "vulkan"] }}
wgpu-perlin = {{ path = "{PROJECT}", default-features = false, features = ["wgpu-30"] }}
"""

with tempfile.TemporaryDirectory() as folder:
    crate = Path(folder)
    (crate / "src").mkdir()
    (crate / "Cargo.toml").write_text(MANIFEST)
    shutil.copy(PROJECT / "scripts/checks/wgpu_30.rs", crate / "src/main.rs")
    shutil.copy(PROJECT / "Cargo.lock", crate)
    run(f"cargo run --config profile.dev.debug=false --target-dir '{TARGET}/consumer'", cwd=crate)
print("a host on wgpu 30 matches the reference")
