"""Installs from the package's archive and from a git URL, and renders with and without drivers."""

import tempfile

from common import PROJECT, TARGET, run

HIDDEN = "VK_ICD_FILENAMES=/nonexistent VK_DRIVER_FILES=/nonexistent __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent"

run("cargo package --locked --no-verify --target-dir " + f"'{TARGET}'", cwd=PROJECT)
for source in ("--path wgpu-perlin-*", f"--git 'file://{PROJECT}' wgpu-perlin"):
    with tempfile.TemporaryDirectory() as folder:
        run(f"tar xzf '{TARGET}'/package/wgpu-perlin-*.crate", cwd=folder)
        run(f"cargo install --locked --root . --target-dir '{TARGET}' {source}", cwd=folder)
        assert b"on gpu" in run("bin/perlin render marble --backend gpu -o gpu.png 2>&1", cwd=folder)
        assert b"on cpu" in run(f"{HIDDEN} bin/perlin render marble -o cpu.png 2>&1", cwd=folder)
        assert b"install" in run(f"{HIDDEN} bin/perlin render --backend gpu -o none.png 2>&1; [ $? = 3 ]", cwd=folder)
        run("bin/perlin compare --file gpu.png && bin/perlin compare --file cpu.png", cwd=folder)
print("both installs render")
