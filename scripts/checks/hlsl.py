"""Exported HLSL through Microsoft's own compilers, DXC and FXC."""

from pathlib import Path

import microsoft
from common import exportable_presets, pasted, run
from microsoft import compile_all

microsoft.build()

BASES = [f"--basis {basis} --warp 1" for basis in ("perlin2", "value", "white", "simplex", "simplex2")]
for number, recipe in enumerate([*exportable_presets(), *BASES, "--seamless=torus4 --rings 1 --terraces 4", "--basis simplex --seamless --map occlusion"]):
    run(f"perlin shader {recipe} -o compute-{number}.hlsl")
    run(f"perlin shader {recipe} --standalone -o pixel-{number}.hlsl")
    with Path(f"pixel-{number}.hlsl").open("a") as shader:
        shader.write("float4 main(float2 uv : TEXCOORD0) : SV_Target { return perlin_at_uv(uv); }\n")

run("perlin shader stone --standalone -o stone.hlsl")
stone = Path("stone.hlsl").read_text()
ENTRY = "float4 main(float2 UV : TEXCOORD0) : SV_Target"
unity = pasted("unity").replace('#include "stone.hlsl"', stone)
Path("pixel-unity.hlsl").write_text(f"{unity}{ENTRY} {{ float4 color; Stone_float(UV, color); return color; }}\n")
Path("pixel-unreal.hlsl").write_text(f"{stone}{ENTRY} {{\n{pasted('unreal')}}}\n")

compile_all("dxc", "ps_6_0", "main", "pixel-*.hlsl")
compile_all("fxc", "ps_5_0", "main", "pixel-*.hlsl")
compile_all("dxc", "cs_6_0", "perlin_main", "compute-*.hlsl")
compile_all("fxc", "cs_5_1", "perlin_main", "compute-*.hlsl")
print("DXC and FXC compile the HLSL")
