//! Every figure of `docs/performance.md`, as ratios to a rival in the same run.
//!
//! `cargo bench` runs it all, and `cargo bench -- cpu released-cpu` picks parts. `PERLIN_SIMD=avx2` holds us and
//! the rivals to that level.

mod cpu;
mod games;
mod gpu;
mod mesh;
mod process;
mod released;
mod scatter;
mod timing;

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let parts: [(_, fn()); 14] = [
        ("gpu", gpu::kernels),
        ("chunks", gpu::chunks),
        ("frame", gpu::frame),
        ("cpu", cpu::perlin),
        ("games", games::all),
        ("scatter", scatter::all),
        ("stamps", gpu::stamps),
        ("mesh", mesh::voxels),
        ("time", mesh::time),
        ("bases", cpu::bases),
        ("materials", cpu::materials),
        ("process", process::commands),
        ("released-cpu", released::cpu),
        ("released-gpu", released::gpu),
    ];
    eprintln!("SIMD level: {}", wgpu_perlin::simd_level().unwrap());
    println!("| Work | Ours | Rival | Rival's | Ratio |\n| --- | --- | --- | --- | --- |");
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            part();
        }
    }
}
