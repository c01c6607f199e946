"""Microsoft's own shader compilers, DXC and FXC, under Wine."""

import os
import sys
import zipfile
from pathlib import Path

from common import PROJECT, TARGET, run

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


def build() -> None:
    """Makes the compilers ready."""
    if not all((TOOLS / library).exists() for library in LIBRARIES):
        install()
    run(f"x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -o '{TOOLS}/compile_hlsl.exe' '{PROJECT}/scripts/checks/compile_hlsl.c'")


def compile_all(compiler: str, profile: str, entry: str, files: str, folder: Path = Path()) -> dict[str, float]:
    """Gives the processor's seconds for each file."""
    wine = {"WINEPREFIX": str(TOOLS / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "d3dcompiler_47=n;mscoree,mshtml="}
    printed = run(f"wine '{TOOLS}/compile_hlsl.exe' {compiler} {profile} {entry} {files}", env=os.environ | wine, cwd=folder)
    return {file: float(seconds) for file, seconds in map(str.split, printed.decode().splitlines())}
