//! Which SIMD instructions the CPU back end uses.

use std::sync::LazyLock;

use fearless_simd::{Level, Simd};

use crate::error::{Error, Result};

const NAMES: [&str; 5] = ["sse2", "sse4.2", "avx2", "avx512", "neon"];

/// Every level of this machine with its name, the best last.
pub fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let known = [
        best.as_sse2().map(|simd| ("sse2", simd.level())),
        best.as_sse4_2().map(|simd| ("sse4.2", simd.level())),
        best.as_avx2().map(|simd| ("avx2", simd.level())),
        best.as_avx512().map(|simd| ("avx512", simd.level())),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let known = {
        let has_wasm_simd = cfg!(all(target_family = "wasm", target_feature = "simd128"));
        let name = if cfg!(target_arch = "aarch64") {
            "neon"
        } else if has_wasm_simd {
            "simd128"
        } else {
            "none"
        };
        [Some((name, fearless_simd::dispatch!(best, simd => simd.level())))]
    };
    known.into_iter().flatten().collect()
}

fn asked() -> Option<String> {
    let value = std::env::var_os("PERLIN_SIMD").filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().to_lowercase())
}

static CHOSEN: LazyLock<(&str, Level)> = LazyLock::new(|| {
    let (levels, asked) = (levels(), asked());
    let named = levels.iter().find(|(name, _)| asked.as_deref() == Some(name));
    named.or(levels.last()).copied().unwrap_or(("none", Level::new()))
});

pub fn level() -> Level {
    CHOSEN.1
}

/// Four lanes that round a product before they add to it, as every processor can.
pub fn plain() -> impl Simd {
    cfg_select! {
        target_arch = "x86_64" => {
            Level::baseline().as_sse2().unwrap_or_else(|| unreachable!("every x86-64 processor has SSE2"))
        }
        all(target_family = "wasm", target_feature = "simd128", not(target_feature = "relaxed-simd")) => {
            Level::baseline().as_wasm_simd128().unwrap_or_else(|| unreachable!("this build has SIMD"))
        }
        _ => { fearless_simd::Fallback::new() }
    }
}

/// The SIMD instructions that the CPU back end uses, such as `avx2`.
///
/// They are the best that the processor has, unless the environment variable `PERLIN_SIMD` names a lower level when the
/// library is first used: `sse2`, `sse4.2`, `avx2`, `avx512` or `neon`. Any other word there is an error here, and
/// rendering ignores it.
pub fn simd_level() -> Result<&'static str> {
    match asked().filter(|name| !NAMES.contains(&name.as_str())) {
        Some(name) => {
            Err(Error::Input(format!("PERLIN_SIMD: expected one of {}, not {name:?}", NAMES.join(", "))))
        }
        None => Ok(CHOSEN.0),
    }
}
