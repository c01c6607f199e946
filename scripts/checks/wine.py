"""The command, built for Windows, under Wine: it renders what this system's does."""

from common import PROJECT, TARGET, run

TRIPLE = "x86_64-pc-windows-gnu"
run(f"scripts/cross {TRIPLE} build --locked --config profile.dev.opt-level=0", cwd=PROJECT)
# Rust's standard library takes its random numbers from a function that Debian 12's Wine lacks.
RANDOM = "#include <windows.h>\n#include <ntsecapi.h>\nBOOL ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }"
run(f"x86_64-w64-mingw32-gcc -shared -x c - -o '{TARGET}/{TRIPLE}/debug/bcryptprimitives.dll'", input=RANDOM.encode())
wine = f"WINEPREFIX='{TARGET}/wine' WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= wine '{TARGET}/{TRIPLE}/debug/perlin.exe'"
run(f"{wine} render terrain --size 96 --depth 16 -o terrain.png && perlin compare --file terrain.png")
run(f"{wine} render --size 64 --tiles 32 -o 'tile_{{x}}_{{y}}.tiff' && perlin compare --file tile_1_1.tiff")
run(f"{wine} compare marble --size 64 --backend cpu")
run(f"{wine} compare marble --size 64 --adapter vulkan")
print("the Windows command matches the reference")
