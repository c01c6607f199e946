//! What the package's Python code calls. That code shapes the arguments: every array arrives flat and of the right type.

mod arrays;
mod engine;
mod error;
mod recipe;
mod sampler;

#[pyo3::pymodule]
mod _native {
    use numpy::{PyReadonlyArray1, PyReadwriteArray1};
    use pyo3::prelude::*;
    use wgpu_perlin::reference;

    #[pymodule_export]
    use crate::{engine::Engine, recipe::Recipe, sampler::Sampler};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn noise(x: f64, y: f64, z: f64) -> f64 {
        reference::noise(x, y, z)
    }

    #[pyfunction]
    fn fill_noise(
        py: Python,
        x: PyReadonlyArray1<f64>,
        y: PyReadonlyArray1<f64>,
        z: PyReadonlyArray1<f64>,
        mut out: PyReadwriteArray1<f64>,
    ) {
        let (x, y, z, out) = (x.as_array(), y.as_array(), z.as_array(), out.as_array_mut());
        py.detach(|| {
            for (((value, &x), &y), &z) in out.into_iter().zip(x).zip(y).zip(z) {
                *value = reference::noise(x, y, z);
            }
        });
    }

    #[pyfunction]
    fn presets() -> Vec<(&'static str, &'static str)> {
        wgpu_perlin::Preset::ALL.iter().map(|preset| (preset.name(), preset.description())).collect()
    }
}
