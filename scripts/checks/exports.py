"""Each documented function of each exported language, called from code in that language.

The calls here are a promise: add to them, and change none. WGSL's are in tests/it/gpu, and Godot's in pasted.py.
"""

import re
from pathlib import Path

import microsoft
from common import run

GLSL_STANDALONE = "perlin_at(vec3(0.5)) + perlin_at_uv(vec2(0.5)) + perlin_texture(vec2(0.5))"
GLSL_WITH_DATA = f"""{GLSL_STANDALONE} + perlin_at_texel(uvec2(1u)) + vec4(perlin_texel_count(), perlin_cell_count())
    + vec4(perlin_data.plan.size, perlin_data.plan.cells)"""
HLSL_STANDALONE = "perlin_at(float3(1, 2, 3)) + perlin_at_uv(float2(1, 2)) + perlin_texture(float2(1, 2))"
HLSL_WITH_DATA = f"{HLSL_STANDALONE} + perlin_at_texel(uint2(1, 2)) + float4(perlin_texel_count(), perlin_cell_count())"
MSL_CALLS = """
void mine(device Perlin_Data const& data, constant _mslBufferSizes& sizes) {
    Perlin_Sum current = {};
    uint index = {};
    metal::float4 colors[] = {
        perlin_at(metal::float3(), data, current, index, sizes),
        perlin_at_uv(metal::float2(), data, current, index, sizes),
        perlin_at_texel(metal::uint2(), data, current, index, sizes),
        perlin_texture(metal::float2(), data, current, index, sizes),
    };
    uint fractal = {};
    metal::float4 others[] = {perlin_at_uv(metal::float2(), data, fractal, current, index, sizes), perlin_at(metal::float3(), data)};
    metal::uint2 texels[] = {data.plan.size, perlin_texel_count(data, sizes)};
    metal::float2 cells[] = {data.plan.cells, perlin_cell_count(data, sizes)};
}
"""


def exported(flags: str, file: str) -> str:
    run(f"perlin shader {flags} -o {file}")
    return Path(file).read_text()


def check_glsl(recipe: str) -> None:
    code = exported(f"{recipe} --standalone", "a.glsl")
    Path("a.frag").write_text(f"#version 300 es\n{code}out vec4 color;\nvoid main() {{ color = {GLSL_STANDALONE}; }}\n")
    run("glslangValidator a.frag")

    functions, _ = exported(f"{recipe} --group 2 --binding 4", "a.glsl").split("void main()")
    mine = f"layout(binding = 9) buffer Mine {{ vec4 color; }};\nvoid main() {{ color = {GLSL_WITH_DATA}; }}\n"
    Path("a.comp").write_text(functions + mine)
    run("glslangValidator a.comp && glslangValidator -V a.comp -o a.spv")
    assert_bound(run("spirv-dis a.spv").decode())


def assert_bound(assembly: str) -> None:
    """Some buffer of this SPIR-V is at binding 4 of set 2."""
    at_binding, in_set = (set(re.findall(rf"OpDecorate (\S+) {place}\n", assembly)) for place in ("Binding 4", "DescriptorSet 2"))
    assert at_binding & in_set, "the data is not at group 2, binding 4"


def check_spirv(recipe: str) -> None:
    run(f"perlin shader {recipe} --group 2 --binding 4 -o a.spv")
    assembly = run("spirv-dis a.spv").decode()
    assert re.search(r'OpEntryPoint GLCompute \S+ "perlin_main"', assembly)
    assert_bound(assembly)


def check_hlsl(recipe: str) -> None:
    for flags, calls in (("--standalone", HLSL_STANDALONE), ("--group 2 --binding 4", HLSL_WITH_DATA)):
        code = exported(f"{recipe} {flags}", "a.hlsl")
        assert flags == "--standalone" or "perlin_data : register(t4, space2)" in code
        Path("a.hlsl").write_text(f"{code}float4 main() : SV_Target {{ return {calls}; }}\n")
        microsoft.compile_all("dxc", "ps_6_0", "main", "a.hlsl")


def check_msl(recipe: str) -> None:
    """Apple's compiler runs on its own systems only. MSL is C++, so its declarations and our calls go through GCC."""
    code = exported(f"{recipe} --binding 4", "a.metal")
    assert re.search(r"kernel void perlin_main\([^{]*perlin_data \[\[buffer\(4\)\]\]", code)
    declarations = re.sub(r"\) \{\n.*?^\}", ");", code.split("kernel void")[0], flags=re.DOTALL | re.MULTILINE)
    declarations = re.sub(r"^(#include|constant(?! _mslBufferSizes)) .*", "", declarations, flags=re.MULTILINE)
    types = "".join(f"struct {name} {{}};\n" for name in set(re.findall(r"metal::(\w+\d)\b", declarations)))
    prelude = f"#define device\n#define thread\n#define constant const\nnamespace metal {{\nusing uint = unsigned;\n{types}}}\n"
    Path("a.cpp").write_text(prelude + declarations + MSL_CALLS)
    run("g++ -std=c++14 -fsyntax-only a.cpp")


microsoft.build()
failures = []
for check in (check_glsl, check_spirv, check_hlsl, check_msl):
    try:
        check("marble")
        check("marble --map normal")
    except AssertionError as failure:
        failures.append(f"{check.__name__}: {failure}")
assert not failures, "\n".join(failures)
print("every documented function can be called")
