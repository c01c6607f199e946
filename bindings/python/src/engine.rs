//! Work that may take long. It runs without the interpreter's lock, and stops at Ctrl-C.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock},
    time::{Duration, Instant},
};

use numpy::PyArrayMethods;
use pyo3::{prelude::*, types::PyDict};
use wgpu_perlin::{
    self as perlin, Atlas, Backend, Comparison, Format, GeometryOutput, Output, Region, Report,
};

use crate::{
    arrays::{Samples, with_array, writable},
    error::raise,
    recipe::Recipe,
};

/// Each look for a signal waits for the interpreter's lock.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

#[pyclass(frozen)]
pub struct Engine {
    /// It is never dropped: that waits for its threads, which the child of a fork does not have.
    engine: &'static perlin::Engine,
}

/// The keywords of `save`. Those that are missing keep the library's defaults.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SaveOptions {
    format: Option<String>,
    depth: Option<u32>,
    half: bool,
    maps: Vec<String>,
    codec: Option<String>,
    mips: bool,
    alpha_cutoff: Option<f64>,
    /// 0 is for a square.
    atlas: Option<u32>,
    tiles: Option<[u32; 2]>,
    overlap: u32,
    resume: bool,
}

impl SaveOptions {
    fn output(self) -> perlin::Result<Output> {
        let maps = self.maps.iter().map(|map| map.parse()).collect::<Result<Vec<_>, _>>()?;
        let mut output = Output::default()
            .maps(maps)
            .half_floats(self.half)
            .mips(self.mips)
            .overlap(self.overlap)
            .resume(self.resume);
        output.format = self.format.as_deref().map(Format::from_extension).transpose()?;
        output.depth = self.depth.map(|bits| bits.to_string().parse()).transpose()?;
        output.codec = self.codec.map(|codec| codec.parse()).transpose()?;
        output.atlas =
            self.atlas.map(|columns| if columns == 0 { Atlas::Square } else { Atlas::Columns(columns) });
        (output.tiles, output.alpha_cutoff) = (self.tiles, self.alpha_cutoff);
        Ok(output)
    }
}

fn as_dict(py: Python, report: Report) -> PyResult<Bound<PyDict>> {
    let dict = PyDict::new(py);
    macro_rules! copy {
        ($($name:ident),+) => { $(dict.set_item(stringify!($name), report.$name)?;)+ };
    }
    copy!(
        subject,
        texels,
        tolerance,
        max_error,
        mean_error,
        rms_error,
        worst,
        edge_texels,
        wrong_texels,
        failure
    );
    Ok(dict)
}

impl Engine {
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&perlin::Engine) -> perlin::Result<T> + Send,
    ) -> PyResult<T> {
        let (signal, last_look) = (Arc::new(OnceLock::new()), Mutex::new(Instant::now()));
        let caught = Arc::clone(&signal);
        let engine = self.engine.clone().on_progress(move |_| {
            if let Ok(mut last_look) = last_look.try_lock()
                && last_look.elapsed() > BETWEEN_LOOKS
            {
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    caught.get_or_init(|| error);
                }
                *last_look = Instant::now();
            }
            if caught.get().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let outcome = py.detach(|| work(&engine));
        signal.get().map_or_else(|| outcome.map_err(raise), |error| Err(error.clone_ref(py)))
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python, backend: &str, threads: usize) -> PyResult<Self> {
        let backend: Backend = backend.parse().map_err(raise)?;
        let engine = py.detach(|| perlin::Engine::new(backend)).map_err(raise)?;
        Ok(Self { engine: Box::leak(Box::new(engine.threads(threads))) })
    }

    fn uses_gpu_for(&self, py: Python, recipe: &Recipe) -> PyResult<bool> {
        self.run(py, |engine| Ok(engine.for_recipe(&recipe.0)?.backend() == Backend::Gpu))
    }

    fn normalized(&self, py: Python, recipe: &Recipe) -> PyResult<Recipe> {
        self.run(py, |engine| engine.normalized(&recipe.0)).map(Recipe)
    }

    fn baked(&self, py: Python, recipe: &Recipe) -> PyResult<Recipe> {
        self.run(py, |engine| engine.baked(&recipe.0)).map(Recipe)
    }

    fn fill(&self, py: Python, recipe: &Recipe, region: [u32; 4], out: Samples) -> PyResult<()> {
        let [x, y, width, height] = region;
        with_array!(out, |array| {
            let mut array = writable(&array)?;
            let samples = array.as_slice_mut()?;
            self.run(py, |engine| engine.fill(&recipe.0, Region::new(x, y, width, height), samples))
        })
    }

    /// Gives the warnings.
    fn save(
        &self,
        py: Python,
        recipe: &Recipe,
        path: PathBuf,
        options: SaveOptions,
    ) -> PyResult<Vec<String>> {
        self.run(py, |engine| {
            let output = options.output()?;
            engine.save(&recipe.0, &path, &output)?;
            let extension = path.extension().unwrap_or_default().to_string_lossy();
            Ok(output.notes(&recipe.0, output.format.map_or_else(|| Format::from_extension(&extension), Ok)?))
        })
    }

    fn save_geometry(
        &self,
        py: Python,
        recipe: &Recipe,
        path: PathBuf,
        scatter: Option<String>,
        max_error: Option<f64>,
    ) -> PyResult<()> {
        let mut output = GeometryOutput::default();
        (output.scatter, output.max_error) = (scatter, max_error);
        self.run(py, |engine| engine.save_geometry(&recipe.0, &path, &output).map(drop))
    }

    /// The first slice, no larger than `side`.
    fn thumbnail(&self, py: Python, recipe: &Recipe, side: u32) -> PyResult<Vec<u8>> {
        let (mut recipe, mut png) = (recipe.0.clone().frames(1).looped(false), Vec::new());
        let divisor = recipe.size.width.max(recipe.size.height).div_ceil(side);
        recipe.size = [recipe.size.width, recipe.size.height].map(|texels| texels.div_ceil(divisor)).into();
        let mut output = Output::default().format(Format::Png);
        (recipe.range, output.atlas) = (None, (recipe.slices() > 1).then_some(Atlas::Square));
        self.run(py, |engine| engine.write(&recipe, &mut png, &output))?;
        Ok(png)
    }

    /// Judges the file, or the samples, or else a render of its own.
    fn compare<'py>(
        &self,
        py: Python<'py>,
        recipe: &Recipe,
        file: Option<PathBuf>,
        samples: Option<Samples>,
        tolerance: Option<f64>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (mut comparison, recipe) = (Comparison::default(), &recipe.0);
        comparison.tolerance = tolerance;
        let report = match (file, samples) {
            (Some(file), _) => self.run(py, |_| comparison.file(recipe, file)),
            (None, Some(samples)) => with_array!(samples, |array| {
                let samples = array.to_vec()?;
                self.run(py, |_| comparison.samples(recipe, &samples))
            }),
            (None, None) => self.run(py, |engine| comparison.engine(recipe, engine)),
        };
        as_dict(py, report?)
    }
}
