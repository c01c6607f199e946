//! `perlin adapters`

use wgpu_perlin::wgpu::{Adapter, DeviceType};

use crate::{console, process::Outcome};

fn describe(adapter: &Adapter) -> String {
    let (info, limits) = (adapter.get_info(), adapter.limits());
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "hardware, discrete",
        DeviceType::IntegratedGpu => "hardware, integrated",
        DeviceType::VirtualGpu => "hardware, virtual",
        DeviceType::Other => "hardware",
        DeviceType::Cpu => "software",
    };
    let rows = [
        ("  API", info.backend.to_string()),
        ("  kind", kind.into()),
        ("  driver", format!("{} {}", info.driver, info.driver_info).trim().into()),
        (
            "  texture side",
            format!("{} in 2D, {} in 3D", limits.max_texture_dimension_2d, limits.max_texture_dimension_3d),
        ),
        ("  storage binding", format!("{} MiB", limits.max_storage_buffer_binding_size >> 20)),
        ("  workgroup", format!("{} invocations", limits.max_compute_invocations_per_workgroup)),
    ];
    format!("{}\n{}", info.name, console::table(&rows))
}

pub fn run() -> Outcome {
    let adapters = wgpu_perlin::adapters();
    if adapters.is_empty() {
        console::say(
            "no GPU adapter was found, so renders use the CPU; for one, install your GPU's driver or Mesa's lavapipe (mesa-vulkan-drivers)",
        );
    }
    console::print(adapters.iter().map(describe).collect::<String>())
}
