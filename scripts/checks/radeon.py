"""Counts what Mesa's Radeon driver reported of our shaders. `scripts/radeon` runs it."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

TEXTBOOK_OCTAVES = 6
QUAD, BLOCK = 4, 32
LEAST_LOOKUPS = 7


@dataclass
class Pass:
    traffic: int
    registers: int
    spills: int
    code: list[str]

    def vector_instructions(self, lines: range) -> int:
        return sum(self.code[line].startswith("\tv_") for line in lines)

    def loops(self) -> list[range]:
        """From each label to the last branch back to it."""
        labels = {text.strip(":"): line for line, text in enumerate(self.code) if text.startswith("BB")}
        branches = ((re.search(r"branch\w* (BB\d+)", text), line) for line, text in enumerate(self.code))
        ends = {labels[found[1]]: line for found, line in branches if found and labels[found[1]] < line}
        return [range(start, end) for start, end in sorted(ends.items())]

    def inner_loops(self, outer: range) -> list[range]:
        return [loop for loop in self.loops() if loop != outer and loop.start in outer]


def read(report: str) -> dict[str, list[Pass]]:
    jobs: dict[str, list[Pass]] = {}
    for part in report.split("@pass ")[1:]:
        name, traffic = re.findall(r"(.*): (\d+) bytes", part)[0]
        stats = {key: int(value) for key, value in re.findall(r"^([A-Za-z ]+): (\d+)$", part, re.MULTILINE)}
        spills = stats["Spilled SGPRs"] + stats["Spilled VGPRs"] + stats["Scratch size"]
        code = part.split("\ndisasm:\n")[1].split("\nCompute Shader:")[0].splitlines()
        jobs.setdefault(name, []).append(Pass(int(traffic), stats["VGPRs"], spills, code))
    return jobs


def textbook_octave(shader: Pass) -> float:
    loops = shader.loops()
    if loops:
        return shader.vector_instructions(loops[0])
    return shader.vector_instructions(range(len(shader.code))) / TEXTBOOK_OCTAVES


def octave_loop(shader: Pass) -> range:
    """The longest loop with no other inside is that over the octaves, or if the driver has kept it that over a quad's texels."""
    return max((loop for loop in shader.loops() if not shader.inner_loops(loop)), key=len)


def skipped_in_one_cell(shader: Pass) -> float:
    """What a wave jumps over when no quad leaves its cell, for each texel."""
    loop, count = octave_loop(shader), 0
    for line in loop:
        if jump := re.search(r"s_cbranch_execz (BB\d+)", shader.code[line]):
            count += shader.vector_instructions(range(line, min(shader.code.index(f"{jump[1]}:"), loop.stop)))
    return count / QUAD


def warped_octave(shader: Pass) -> float:
    inner = octave_loop(shader)
    own = shader.vector_instructions(inner)
    if sum("\tbuffer_load" in shader.code[line] for line in inner) >= QUAD * LEAST_LOOKUPS:
        return own / QUAD
    outer = [loop for loop in shader.loops() if inner in shader.inner_loops(loop)][-1]
    return own + (shader.vector_instructions(outer) - own) / QUAD


def grid_octave(shader: Pass) -> float:
    """The first loop, with the two inside it taken once: a block that lies in one cell."""
    return shader.vector_instructions(shader.loops()[0]) / BLOCK


report = Path(sys.argv[1]).read_text()
assert "@adapter AMD Radeon RX 6800" in report, "the shaders were compiled for another adapter"
jobs = read(report)
octaves = {"textbook": textbook_octave(jobs["textbook"][0])}
octaves |= {name: grid_octave(passes[0]) for name, passes in jobs.items() if name.startswith("plain")}
octaves |= {name: warped_octave(passes[0]) for name, passes in jobs.items() if name.startswith("warped")}
octaves |= {name: warped_octave(passes[-2]) for name, passes in jobs.items() if name.startswith("terrain")}
traffic = {name: sum(shader.traffic for shader in passes) for name, passes in jobs.items()}

print("| Work | Passes | Bytes per texel | Vector instructions per texel and octave | Registers | Spills |")
print("| --- | --- | --- | --- | --- | --- |")
for name, passes in jobs.items():
    octave = f"{octaves[name]:.0f}" if name in octaves else ""
    if name.startswith(("warped", "terrain")):
        skipped = skipped_in_one_cell(passes[0 if name.startswith("warped") else -2])
        octave += f"; {octaves[name] - skipped:.0f} in one cell"
    registers, spills = max(shader.registers for shader in passes), sum(shader.spills for shader in passes)
    print(f"| {name} | {len(passes)} | {traffic[name]} | {octave} | {registers} | {spills} |")

assert not any(shader.spills for passes in jobs.values() for shader in passes), "a shader spills"
assert max(octaves["warped"], octaves["warped and seamless"]) <= octaves["textbook"], "a warped octave is over its budget"
assert traffic["plain to R32Float storage"] == 4 and traffic["terrain to storage"] <= 20, "a render moves too many bytes"
