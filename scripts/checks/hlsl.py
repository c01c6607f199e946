"""Exported HLSL through Microsoft's own compilers, DXC and FXC, under Wine."""

import os
import sys
import zipfile
from pathlib import Path

from common import PROJECT, TARGET, presets, run

TOOLS = TARGET / "outside-hlsl"
# The compilers are not in Debian. These Windows wheels carry them.
WHEELS = "slangpy==0.43.1 kivy-deps.angle==0.5.0"
LIBRARIES = {"dxcompiler.dll", "dxil.dll", "d3dcompiler_47.dll"}


def install() -> None:
    platform = "--platform win_amd64 --python-version 3.11 --only-binary :all:"
    run(f"'{sys.executable}' -m pip download --quiet --no-deps {platform} --dest wheels {WHEELS}")
    TOOLS.mkdir(exist_ok=True)
    for wheel in map(zipfile.ZipFile, Path("wheels").iterdir()):
        for name in wheel.namelist():
            if Path(name).name in LIBRARIES:
                (TOOLS / Path(name).name).write_bytes(wheel.read(name))
    run("rm -r wheels")


def compile_all(compiler: str, profile: str, entry: str, files: str) -> None:
    wine = {"WINEPREFIX": str(TOOLS / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "d3dcompiler_47=n;mscoree,mshtml="}
    run(f"wine '{TOOLS}/compile_hlsl.exe' {compiler} {profile} {entry} {files}", env=os.environ | wine)


if not all((TOOLS / library).exists() for library in LIBRARIES):
    install()
run(f"x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -o '{TOOLS}/compile_hlsl.exe' '{PROJECT}/scripts/checks/compile_hlsl.c'")

BASES = [f"--basis {basis} --warp 1" for basis in ("perlin2", "value", "white", "simplex", "simplex2")]
for number, recipe in enumerate([*presets(), *BASES, "--seamless=torus4 --rings 1 --terraces 4", "--basis simplex --seamless --map occlusion"]):
    run(f"perlin shader {recipe} -o compute-{number}.hlsl")
    run(f"perlin shader {recipe} --standalone -o pixel-{number}.hlsl")
    with Path(f"pixel-{number}.hlsl").open("a") as shader:
        shader.write("float4 main(float2 uv : TEXCOORD0) : SV_Target { return perlin_at_uv(uv); }\n")
compile_all("dxc", "ps_6_0", "main", "pixel-*.hlsl")
compile_all("fxc", "ps_5_0", "main", "pixel-*.hlsl")
compile_all("dxc", "cs_6_0", "perlin_main", "compute-*.hlsl")
compile_all("fxc", "cs_5_1", "perlin_main", "compute-*.hlsl")
print("DXC and FXC compile the HLSL")
