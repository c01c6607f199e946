//! Finding an adapter.

use wgpu::{Adapter, Backends, DeviceType, InstanceDescriptor};

use crate::error::{Error, Result};

const INSTALL: &str = "install your GPU's driver (for NVIDIA's, with Vulkan), or a software one such as Mesa's lavapipe \
                       (`apt install mesa-vulkan-drivers`), or use the cpu back end";

fn enumerate(backends: Backends) -> Vec<Adapter> {
    let mut descriptor = InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends &= backends & wgpu::Instance::enabled_backend_features();
    // wgpu panics if it was built with no back end at all. On the web, waiting for the list would never end.
    if descriptor.backends.is_empty() || cfg!(target_family = "wasm") {
        return Vec::new();
    }
    let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters.retain(|adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            && !is_old_opengl(&adapter.get_info())
    });
    adapters
}

/// wgpu cannot write a compute shader for OpenGL before 4.2, yet claims to wherever there is an extension for them. It asks for 3.3,
/// and NVIDIA's driver gives no more than that. The version of OpenGL ES starts with its name.
fn is_old_opengl(info: &wgpu::AdapterInfo) -> bool {
    info.backend == wgpu::Backend::Gl
        && ["3.", "4.0", "4.1"].iter().any(|old| info.driver_info.starts_with(old))
}

/// Lower is better. Ties keep their order, in which OpenGL is last.
fn rank(adapter: &Adapter) -> u8 {
    match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    }
}

pub fn is_software(info: &wgpu::AdapterInfo) -> bool {
    info.device_type == DeviceType::Cpu
}

/// Every adapter that runs compute shaders, best first. wgpu's `WGPU_BACKEND` narrows the search.
pub fn adapters() -> Vec<Adapter> {
    let mut adapters = [enumerate(Backends::PRIMARY), enumerate(Backends::SECONDARY)].concat();
    adapters.sort_by_key(rank);
    adapters
}

/// False if there is certainly no hardware GPU. Every Linux driver has a device node, and looking
/// for one takes microseconds where loading the software drivers takes a tenth of a second.
pub fn may_have_hardware() -> bool {
    let nodes = ["dri", "nvidiactl", "dxg", "mali0", "kgsl-3d0", "galcore", "nvgpu", "nvhost-gpu"];
    // Whoever names a driver has a reason, such as a GPU on another machine.
    let is_driver_named =
        ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].iter().any(|name| std::env::var_os(name).is_some());
    !cfg!(target_os = "linux")
        || is_driver_named
        || nodes.iter().any(|node| std::path::Path::new("/dev").join(node).exists())
}

/// The best adapter. OpenGL is loaded only if it could offer a better one than the other APIs.
fn best() -> Option<Adapter> {
    let primary = enumerate(Backends::PRIMARY).into_iter().min_by_key(rank);
    match &primary {
        Some(adapter) if !is_software(&adapter.get_info()) || !may_have_hardware() => primary,
        _ => primary.into_iter().chain(enumerate(Backends::SECONDARY)).min_by_key(rank),
    }
}

pub fn best_hardware() -> Option<Adapter> {
    may_have_hardware().then(best).flatten().filter(|adapter| !is_software(&adapter.get_info()))
}

/// The best adapter whose name, API or driver contains `name`.
pub fn choose(name: Option<&str>) -> Result<Adapter> {
    let none = || {
        let narrowed = std::env::var("WGPU_BACKEND")
            .map(|value| format!(" with WGPU_BACKEND={value}; change that"))
            .unwrap_or_default();
        Error::NoAdapter(format!("no GPU adapter was found{narrowed}; {INSTALL}"))
    };
    let Some(name) = name else { return best().ok_or_else(none) };
    let describe = |adapter: &Adapter| {
        let info = adapter.get_info();
        format!("{} ({})", info.name, info.backend)
    };
    let all = adapters();
    let wanted = |adapter: &&Adapter| {
        format!("{} {}", describe(adapter), adapter.get_info().driver)
            .to_lowercase()
            .contains(&name.to_lowercase())
    };
    all.iter().find(wanted).cloned().ok_or_else(|| match all.is_empty() {
        true => none(),
        false => Error::Input(format!(
            "no adapter is called {name:?}; use part of one of: {}",
            all.iter().map(describe).collect::<Vec<_>>().join(", ")
        )),
    })
}
