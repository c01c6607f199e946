"""The crate as wasm in Chromium, with no special feature of wgpu, against the reference."""

import re
import shutil
from pathlib import Path

from common import CHROMIUM_FLAGS, PROJECT, TARGET, outside_crate, presets, run, serve
from playwright.sync_api import sync_playwright

BINDGEN = re.findall(r'name = "wasm-bindgen"\nversion = "(.*)"', (PROJECT / "Cargo.lock").read_text())[0]
MANIFEST = f"""[package]
name = "web"
edition = "2024"

[lib]
crate-type = ["cdylib"]

[dependencies]
futures-channel = "0.3"
twox-hash = {{ version = "2", default-features = false, features = ["xxhash3_64"] }}
wasm-bindgen = "={BINDGEN}"
wasm-bindgen-futures = "0.4"
wgpu = {{ version = "31", default-features = false, features = ["std", "webgpu"] }}
wgpu-perlin = {{ path = "{PROJECT}", default-features = false }}

[profile.dev]
debug = false
"""
# A trap in wasm never settles its promise, and only shows as an error of the page.
CHECK = """async () => {
    const web = await import('./web.js');
    await web.default();
    return new Promise((resolve, reject) => {
        addEventListener('error', (event) => reject(event.error));
        addEventListener('unhandledrejection', (event) => reject(event.reason));
        web.check().then(resolve, reject);
    });
}"""


def build() -> None:
    with outside_crate(MANIFEST, "lib.rs", (PROJECT / "scripts/checks/web.rs").read_text()) as crate:
        run(f"'{PROJECT}/scripts/cross' wasm32-unknown-unknown build --target-dir '{TARGET}/consumer'", cwd=crate)
    run(f"wasm-bindgen --target web --out-dir . '{TARGET}/consumer/wasm32-unknown-unknown/debug/web.wasm'")


build()
with sync_playwright() as playwright:
    page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS).new_page()
    page.on("console", lambda message: print(message.text))
    page.goto(serve(Path.cwd()))
    assert page.evaluate(CHECK) == 3 * len(presets())
    for case in (PROJECT / "tests/bakes.toml").read_text().split("\n# ---")[1:]:
        checksum, recipe = case.split("\n", 1)
        assert page.evaluate("async (text) => (await import('./web.js')).checksum(text)", recipe) == checksum.strip(), recipe
print("the renderer and the CPU match the reference as wasm")
