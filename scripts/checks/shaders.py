"""Exported shaders, before Khronos's own validators."""

from common import exportable_presets, run

BASES = [f"--basis {basis} --warp 1" for basis in ("perlin2", "value", "white", "simplex", "simplex2")]
for recipe in exportable_presets() + BASES + ["--seamless=torus4 --rings 1 --map normal", "planet --projection cube --map orm"]:
    run(f"perlin shader {recipe} --lang glsl -o a.comp && glslangValidator a.comp")
    run(f"perlin shader {recipe} --lang spirv -o a.spv && spirv-val --target-env vulkan1.0 a.spv")
    run(f"perlin shader {recipe} --lang hlsl -o a.hlsl && perlin shader {recipe} --lang msl -o a.metal")
print("GLSL and SPIR-V are valid")
