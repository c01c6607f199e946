"""Exported WGSL in Chromium's WebGPU, against the reference; and the example page."""

import io
import shutil
from pathlib import Path

import numpy as np
from common import CHROMIUM_FLAGS, PROJECT, assert_matches_reference, exportable_presets, run, serve
from PIL import Image
from playwright.sync_api import sync_playwright

COMPUTE = """async ([code, bytes, side]) => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const size = side * side * 16;
  const [data, out, back] = [[bytes.length, STORAGE | COPY_DST], [size, STORAGE | COPY_SRC], [size, MAP_READ | COPY_DST]]
    .map(([size, usage]) => device.createBuffer({ size, usage }));
  device.queue.writeBuffer(data, 0, Uint8Array.from(bytes));
  const module = device.createShaderModule({ code });
  const { messages } = await module.getCompilationInfo();
  if (messages.length) throw new Error(messages.map((m) => `${m.lineNum}: ${m.message}`).join("\\n"));
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  const entries = [data, out].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(side / 8, side / 8);
  pass.end();
  encoder.copyBufferToBuffer(out, 0, back, 0, size);
  device.queue.submit([encoder.finish()]);
  await back.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(back.getMappedRange())];
}"""
OTHERS = [f"--basis {basis} --octaves 3 --offset 1e9,-1e9" for basis in ("perlin", "perlin2", "value", "white", "simplex", "simplex2")]

address = serve(Path.cwd())

with sync_playwright() as playwright:
    page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS).new_page()
    page.goto(address)
    for recipe in exportable_presets() + OTHERS + ["--seamless=torus4 --rings 1", "--time 0.3 --fractal ridged --octaves 3"]:
        flags = f"{recipe} --size 32 --channels rgba"
        run(f"perlin shader {flags} -o noise.wgsl")
        found = page.evaluate(COMPUTE, [open("noise.wgsl").read(), list(open("noise.bin", "rb").read()), 32])
        assert_matches_reference(found, 32, flags)

    shutil.copy(PROJECT / "examples/browser/index.html", ".")
    run("perlin shader caustics -o noise.wgsl")
    page.goto(address)
    page.wait_for_function("document.querySelector('#status').textContent != 'Loading…'", timeout=120_000)
    assert page.text_content("#status") == "Running.", page.text_content("#status")
    for _ in range(30):
        page.wait_for_timeout(1000)
        canvas = Image.open(io.BytesIO(page.screenshot(path="page.png", timeout=120_000))).crop((40, 40, 530, 530))
        red, _, blue = np.asarray(canvas.convert("RGB"), float).mean((0, 1))
        if blue > red + 60:
            break
    else:
        raise AssertionError("the page shows no water")
print("WebGPU matches the reference")
