//! Choosing where noise is computed.

use std::{
    fmt,
    num::NonZero,
    ops::ControlFlow,
    sync::{Arc, OnceLock},
};

use rayon::ThreadPool;

use super::{auto::is_worth_a_gpu, pool::Pool};
use crate::{
    codec::Codec,
    cpu,
    error::{Error, Result},
    gpu::{self, Headless},
    program::View,
    recipe::{Recipe, Resolved, words::words},
    stages::{Stages, Unfinished},
};

words! {
    /// Where noise is computed.
    Backend, "back end" {
        /// The faster one for each recipe: a hardware GPU for one that takes long, and else the CPU.
        Auto = "auto",
        /// The best adapter, even a software one.
        Gpu = "gpu",
        /// SIMD lanes and threads. It loads no driver.
        Cpu = "cpu",
        /// The plain f64 [`reference`](crate::reference), hundreds of times slower.
        Reference = "reference",
    }
}

/// How far a call has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Texels that are finished.
    pub done: u64,
    /// Texels in all. Baking, and measuring for `normalize`, each count up on their own before the render does.
    pub total: u64,
}

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;
type Callback = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// Threads beyond this only cost memory. The web has only the caller's.
const THREADS: usize = if cfg!(target_family = "wasm") { 1 } else { 1024 };

#[derive(Clone)]
pub(super) enum Processor {
    /// The hardware GPU is opened when it is first needed.
    Auto(Arc<OnceLock<Option<Arc<Headless>>>>),
    Gpu(Arc<Headless>),
    Cpu(fearless_simd::Level),
    Reference,
}

/// Renders without a window or a frame: to memory, or to files of any size.
///
/// Opening a GPU takes time, so keep an engine for many renders. Clones share the device and threads.
///
/// ```
/// use wgpu_perlin::{Backend, Engine, Recipe};
///
/// let engine = Engine::new(Backend::Auto)?;
/// let heights: Vec<u16> = engine.render(&Recipe::new(513).octaves(6))?;
/// assert_eq!(heights.len(), 513 * 513);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    pub(super) processor: Processor,
    pub(super) stages: Arc<Stages>,
    /// What will compress its renders, for `auto` to count.
    pub(crate) codec: Codec,
    threads: usize,
    pool: Arc<OnceLock<Result<Pool, String>>>,
    progress: Option<Arc<Callback>>,
    /// Present for `auto`, and filled with the cause if it gives up its GPU.
    pub(super) fallback: Option<Arc<OnceLock<String>>>,
}

impl Engine {
    /// Opens a back end.
    pub fn new(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Auto if !gpu::may_have_hardware() => Self::new(Backend::Cpu),
            Backend::Auto => {
                Ok(Self { fallback: Some(Arc::default()), ..Self::with(Processor::Auto(Arc::default())) })
            }
            Backend::Gpu => Self::open(&gpu::choose(None)?),
            Backend::Cpu => Ok(Self::with(Processor::Cpu(cpu::level()))),
            Backend::Reference => Ok(Self::with(Processor::Reference)),
        }
    }

    /// Opens the best of the [`adapters`](crate::adapters) whose name, API or driver contains `name`, in any case.
    pub fn with_adapter(name: &str) -> Result<Self> {
        Self::open(&gpu::choose(Some(name))?)
    }

    /// Uses a device of yours. Unlike a [`Renderer`](crate::Renderer), it submits to the device and waits.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        Ok(Self::with(Processor::Gpu(Arc::new(Headless::new(device, queue)?))))
    }

    fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        Ok(Self::with(Processor::Gpu(Arc::new(Headless::open(adapter)?))))
    }

    pub(super) fn with(processor: Processor) -> Self {
        Self {
            processor,
            stages: Arc::default(),
            codec: Codec::None,
            threads: 1,
            pool: Arc::default(),
            progress: None,
            fallback: None,
        }
        .threads(0)
    }

    /// Sets the threads for CPU noise and for compression, up to 1024. 0, the default, is one a core.
    /// No result depends on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        let threads = NonZero::new(threads).or_else(|| std::thread::available_parallelism().ok());
        Self { threads: threads.map_or(1, NonZero::get).min(THREADS), pool: Arc::default(), ..self }
    }

    /// Calls `callback` after each band of rows, and now and then while an encoder finishes. If it breaks, the
    /// call ends with [`Error::Cancelled`], and a file that was being written is left as it was.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    /// Sets how many bytes it and its clones keep of earlier recipes and their images, and lets go of the rest at once. A GPU
    /// keeps [as much again](crate::Renderer::set_cache_budget). The default is 256 MiB.
    pub fn set_cache_budget(&self, bytes: usize) {
        self.stages.set_budget(bytes);
        match &self.processor {
            Processor::Auto(opened) => {
                opened.get().into_iter().flatten().for_each(|gpu| gpu.set_cache_budget(bytes))
            }
            Processor::Gpu(gpu) => gpu.set_cache_budget(bytes),
            Processor::Cpu(_) | Processor::Reference => {}
        }
    }

    /// The engine that renders `recipe`, to ask for its [`backend`](Self::backend). It is this one, unless this is
    /// [`Backend::Auto`]. That loads no driver for a recipe that the CPU would finish sooner.
    pub fn for_recipe(&self, recipe: &Recipe) -> Result<Self> {
        recipe.validate()?;
        let on_cpu = Processor::Cpu(cpu::level());
        let processor = match &self.processor {
            Processor::Auto(_) => self.gpu_for(recipe)?.cloned().map_or(on_cpu, Processor::Gpu),
            chosen => chosen.clone(),
        };
        Ok(Self { processor, ..self.clone() })
    }

    fn gpu(&self) -> Option<&Arc<Headless>> {
        // A GPU that is there but will not open is no reason to fail.
        let open = || {
            let gpu = Headless::open(&gpu::best_hardware()?).ok()?;
            gpu.set_cache_budget(self.stages.budget());
            Some(Arc::new(gpu))
        };
        match &self.processor {
            _ if self.fallback().is_some() => None,
            Processor::Auto(hardware) => hardware.get_or_init(open).as_ref(),
            Processor::Gpu(gpu) => Some(gpu),
            Processor::Cpu(_) | Processor::Reference => None,
        }
    }

    /// The GPU, if a valid recipe is to run on it.
    pub(super) fn gpu_for(&self, recipe: &Recipe) -> Result<Option<&Arc<Headless>>> {
        if let Processor::Auto(_) = self.processor {
            let unfinished = recipe.normalize.then(|| recipe.clone().normalize(false));
            let (recipe, view) = (unfinished.as_ref().unwrap_or(recipe), View::default());
            let program = match recipe.may_have_stages() {
                true => Arc::new(self.stages.lower_with(recipe, view, Unfinished::Pretend)?),
                false => self.stages.lowered(recipe, view)?.program.clone(),
            };
            if !is_worth_a_gpu(&program, Resolved::new(recipe).texels.into_iter().product(), self.codec) {
                return Ok(None);
            }
        }
        Ok(self.gpu())
    }

    /// The back end in use, which is never `Auto`. For that it is the one that a long job gets, and the
    /// call may load a driver; [`for_recipe`](Self::for_recipe) tells of one job.
    pub fn backend(&self) -> Backend {
        match self.processor {
            Processor::Reference => Backend::Reference,
            _ if self.gpu().is_some() => Backend::Gpu,
            _ => Backend::Cpu,
        }
    }

    /// The adapter, if the [`backend`](Self::backend) is the GPU.
    pub fn adapter(&self) -> Option<wgpu::AdapterInfo> {
        self.gpu().map(|gpu| gpu.adapter())
    }

    /// Why [`Backend::Auto`] has given up its GPU for the CPU, if it has: a shader did not compile.
    pub fn fallback(&self) -> Option<&str> {
        self.fallback.as_ref()?.get().map(String::as_str)
    }

    /// The back end as one word, with its adapter less the versions that drivers put in brackets: `gpu:llvmpipe/vulkan`.
    #[cfg(feature = "files")]
    pub(crate) fn maker(&self) -> String {
        let Some(info) = self.adapter() else { return self.backend().to_string() };
        let mut depth = 0;
        let is_between_words = |character: char| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            depth > 0 || !character.is_ascii_alphanumeric()
        };
        let words: Vec<_> = info.name.split(is_between_words).filter(|word| !word.is_empty()).collect();
        format!("gpu:{}/{}", words.join("-"), info.backend)
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads
    }

    /// Runs `work` so that its parallel loops use this engine's threads. The web has only the caller's.
    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        if cfg!(target_family = "wasm") { Ok(work()) } else { Ok(self.pool()?.install(work)) }
    }

    /// Runs `work` on this thread, with a function that starts a task on another, and waits for those tasks.
    pub(super) fn with_tasks<'a, T>(&self, work: impl FnOnce(&dyn Fn(Task<'a>)) -> T) -> Result<T> {
        if cfg!(target_family = "wasm") {
            return Ok(work(&|task| task()));
        }
        Ok(self.pool()?.in_place_scope(|scope| work(&|task| scope.spawn(|_| task()))))
    }

    fn pool(&self) -> Result<&ThreadPool> {
        let build = || Pool::new(self.threads).map_err(|error| error.to_string());
        let pool = self.pool.get_or_init(build).as_ref().map(|pool| &pool.threads);
        pool.map_err(|error| {
            Error::Input(format!("cannot start {} threads ({error}); ask for fewer", self.threads))
        })
    }

    pub(super) fn is_watched(&self) -> bool {
        self.progress.is_some()
    }

    /// Counts `texels` more as done.
    pub(crate) fn advance(&self, progress: &mut Progress, texels: u64) -> Result<()> {
        progress.done += texels;
        match self.progress.as_ref().map(|callback| callback(*progress)) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

/// The back end, with its adapter or its threads: `gpu: llvmpipe (vulkan, software)`.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.adapter() {
            Some(info) => write!(
                f,
                "gpu: {} ({}{})",
                info.name,
                info.backend,
                if gpu::is_software(&info) { ", software" } else { "" }
            ),
            None => write!(
                f,
                "{}, {} thread{}",
                self.backend(),
                self.threads,
                if self.threads == 1 { "" } else { "s" }
            ),
        }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Engine({self})")
    }
}
