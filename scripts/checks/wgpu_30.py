"""A new crate outside the checkout, on wgpu 30, renders on its own device."""

from common import PROJECT, TARGET, outside_crate, run

MANIFEST = f"""[package]
name = "host"
edition = "2024"

[dependencies]
pollster = "1"
wgpu = {{ version = "30", default-features = false, features = ["std", "vulkan"] }}
wgpu-perlin = {{ path = "{PROJECT}", default-features = false, features = ["wgpu-30"] }}
"""

with outside_crate(MANIFEST, "main.rs", (PROJECT / "scripts/checks/wgpu_30.rs").read_text()) as crate:
    run(f"cargo run --config profile.dev.debug=false --target-dir '{TARGET}/consumer'", cwd=crate)
print("a host on wgpu 30 matches the reference")
