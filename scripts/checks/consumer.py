"""A new crate outside the checkout runs the README's embedding snippet, and builds no more than it needs."""

import re

from common import PROJECT, TARGET, outside_crate, run

readme = (PROJECT / "README.md").read_text()
dependencies, snippet = (re.findall(f"```{language}\n(.*?)```", readme[readme.index("## In your wgpu app") :], re.S)[0] for language in ("toml", "rust"))
MAIN = """
fn main() -> wgpu_perlin::Result<()> {
    let adapter = wgpu_perlin::adapters().remove(0);
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let texture = noise(&device, &queue)?;
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    assert!(texture.mip_level_count() > 1);

    // Unoptimised code has large frames, and a job system's threads have small stacks.
    let job = std::thread::Builder::new().stack_size(1 << 19).spawn(|| {
        for name in ["biomes", "stone", "terrain"] {
            let world = wgpu_perlin::Sampler::new(&Recipe::preset(name)?)?;
            world.fill_surface(wgpu_perlin::Chunk::flat([-1, 1], 4), &mut [Default::default(); 16])?;
            world.fill_probes(&[[0.3, 0.4, 0.0]], &mut [world.probe([0.3, 0.4, 0.0])?])?;
        }
        Ok(())
    });
    job.unwrap().join().unwrap()
}
"""

dependencies = dependencies.replace("../wgpu-perlin", str(PROJECT))
manifest = f'[package]\nname = "consumer"\nedition = "2024"\n\n{dependencies}pollster = "1"\n'
with outside_crate(manifest, "main.rs", snippet + MAIN) as crate:
    run(f"cargo run --config profile.dev.debug=false --target-dir '{TARGET}/consumer'", cwd=crate)
    built = {line.split()[0] for line in run("cargo tree --prefix none", cwd=crate).decode().splitlines()}
    assert "wgpu" in built and not built & {"clap", "winit", "image", "png", "tiff", "exr", "gif"}, built
print("the README's snippet runs")
