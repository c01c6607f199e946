//! Rendering to memory.

use rayon::prelude::*;

use super::{
    backend::{Backend, Engine, Processor, Progress},
    bands::Rendered,
    layout::Layout,
    painter::Painter,
    stream::Stream,
};
use crate::{
    depth::{Depth, Sample},
    error::{Error, Result},
    recipe::{
        Recipe, Region,
        advice::{checked_region, region_within},
        check_within_bakes,
    },
};

/// Work below this many texels or points is not worth another thread.
const SMALL: usize = 1 << 14;

fn check_length(found: usize, items: u64, channels: usize) -> Result<()> {
    let needed = items.saturating_mul(channels as u64);
    if found as u64 == needed {
        return Ok(());
    }
    Err(Error::Input(format!(
        "the slice has {found} samples but the render has {needed}, in {channels} channel(s); give it exactly that many"
    )))
}

pub(super) fn zeroed<T: Sample>(items: u64, recipe: &Recipe) -> Result<Vec<T>> {
    let length =
        usize::try_from(items).ok().and_then(|items| items.checked_mul(recipe.output_channels().count()));
    let samples = length.and_then(|length| bytemuck::try_zeroed_vec(length).ok());
    samples.ok_or_else(|| {
        Error::Input(format!(
            "{items} texels do not fit in memory; render a region at a time, or save to a file"
        ))
    })
}

/// Renders a recipe in one call, on the back end that [`Backend::Auto`] picks for it.
///
/// It opens the back end each time; keep an [`Engine`] to render more than once.
pub fn render<T: Sample>(recipe: &Recipe) -> Result<Vec<T>> {
    recipe.validate()?;
    Engine::new(Backend::Auto)?.render(recipe)
}

impl Engine {
    /// The whole texture: slice by slice, row by row from the top, with the recipe's
    /// [channels](Recipe::output_channels) interleaved.
    pub fn render<T: Sample>(&self, recipe: &Recipe) -> Result<Vec<T>> {
        self.render_region(recipe, recipe.size.into())
    }

    /// A part of the texture, equal byte for byte to that part of the whole.
    pub fn render_region<T: Sample>(&self, recipe: &Recipe, region: Region) -> Result<Vec<T>> {
        let mut samples =
            zeroed(Layout::new(recipe, checked_region(recipe, Some(region))?).texels(), recipe)?;
        self.fill(recipe, region, &mut samples)?;
        Ok(samples)
    }

    /// As [`render`](Self::render), on a thread of its own. The future works with any executor.
    /// The web has no threads, so there the work is done in the call.
    pub fn render_async<T: Sample>(
        &self,
        recipe: &Recipe,
    ) -> impl Future<Output = Result<Vec<T>>> + Send + use<T> {
        self.spawn(recipe, Self::render)
    }

    pub(super) fn spawn<T: Send + 'static>(
        &self,
        recipe: &Recipe,
        work: fn(&Self, &Recipe) -> Result<T>,
    ) -> impl Future<Output = Result<T>> + Send + use<T> {
        let (engine, recipe, (sender, receiver)) =
            (self.clone(), recipe.clone(), futures_channel::oneshot::channel());
        let job = move || drop(sender.send(work(&engine, &recipe)));
        let thread = if cfg!(target_family = "wasm") {
            job();
            Ok(())
        } else {
            std::thread::Builder::new().spawn(job).map(drop)
        };
        async move {
            thread.map_err(|error| {
                Error::Input(format!("cannot start a thread ({error}); use the blocking call"))
            })?;
            receiver.await.map_err(|_| Error::Cancelled)?
        }
    }

    /// As [`render_region`](Self::render_region), into a slice of exactly the right length.
    pub fn fill<T: Sample>(&self, recipe: &Recipe, region: Region, samples: &mut [T]) -> Result<()> {
        // For a small chunk, validating would take as long as the noise.
        if !self.stages.has_just_lowered(recipe) {
            recipe.validate()?;
        }
        let layout = Layout::new(recipe, region_within(recipe, region)?);
        check_length(samples.len(), layout.texels(), recipe.output_channels().count())?;
        let painter = self.painter_of_valid(recipe)?;
        let out = bytemuck::cast_slice_mut::<T, u8>(samples);
        if painter.is_on_gpu() || self.is_watched() {
            let progress = &mut Progress { done: 0, total: layout.texels() };
            return Stream { engine: self, painter: &painter, layout: &layout, progress }.fill(T::DEPTH, out);
        }

        let row_bytes = region.width as usize * painter.channels * T::DEPTH.bytes();
        let slice_bytes = row_bytes * region.height as usize;
        if self.thread_count() == 1 || layout.texels() <= SMALL as u64 {
            return painter.paint_slices(region, recipe.slices(), T::DEPTH, out);
        }
        let rows = self.task_rows(layout.texels() / u64::from(region.width));
        let slices = out.par_chunks_exact_mut(slice_bytes).enumerate();
        self.on_threads(|| {
            slices.try_for_each(|(slice, out)| {
                painter.paint_in_tasks(region, slice as u32, T::DEPTH, rows, out)
            })
        })?
    }

    /// The recipe's [channels](Recipe::output_channels) at each point, for particles and meshes.
    ///
    /// Points are in cells from the first texel: that is, from the recipe's `offset` and `z`. Keep large
    /// distances in those, since an `f32` has only three decimals left at 10,000. A point that is not finite has no
    /// meaningful value; a [`Sampler`](crate::Sampler) refuses it. One beyond a [bake](Recipe::bake) is refused here too.
    pub fn points(&self, recipe: &Recipe, points: &[[f32; 3]]) -> Result<Vec<f32>> {
        let mut values = zeroed(points.len() as u64, recipe)?;
        self.fill_points(recipe, points, &mut values)?;
        Ok(values)
    }

    /// As [`points`](Self::points), into a slice of exactly the right length.
    pub fn fill_points(&self, recipe: &Recipe, points: &[[f32; 3]], values: &mut [f32]) -> Result<()> {
        let painter = self.painter(recipe)?;
        check_within_bakes(recipe, points.iter().map(|point| point.map(f64::from)))?;
        let painter = painter.stand_in(self, None).unwrap_or(painter);
        check_length(values.len(), points.len() as u64, painter.channels)?;
        if painter.is_on_gpu() || self.thread_count() == 1 || points.len() <= SMALL {
            return painter.points(points, values);
        }
        let tasks = points.par_chunks(SMALL).zip(values.par_chunks_mut(SMALL * painter.channels));
        self.on_threads(|| tasks.try_for_each(|(points, values)| painter.points(points, values)))?
    }

    /// The same picture without `normalize`: the whole texture is measured, and its range becomes `levels`.
    ///
    /// Every render does this for itself, and the engine remembers the range. A [`Renderer`](crate::Renderer) and an
    /// exported shader need it done beforehand, by this call or by [`baked`](Self::baked).
    pub fn normalized(&self, recipe: &Recipe) -> Result<Recipe> {
        recipe.validate()?;
        if !recipe.normalize {
            return Ok(recipe.clone());
        }
        let backend = if let Processor::Auto(_) = self.processor { Backend::Auto } else { self.backend() };
        self.stages
            .normalized(&self.with_stages(recipe.clone())?, backend.name(), |input| self.extremes(input))
    }

    fn extremes(&self, recipe: &Recipe) -> Result<[f64; 2]> {
        let (painter, layout) = (Painter::new(self, recipe)?, &Layout::new(recipe, recipe.size.into()));
        let widest =
            |[least, greatest]: [f32; 2], [low, high]: [f32; 2]| [least.min(low), greatest.max(high)];
        let mut range = [f32::MAX, f32::MIN];
        let measure = |_, band: Rendered| {
            Ok(band
                .texels
                .as_chunks()
                .0
                .iter()
                .map(|&bits| [f32::from_ne_bytes(bits); 2])
                .fold([f32::MAX, f32::MIN], widest))
        };
        let progress = &mut Progress { done: 0, total: layout.texels() };
        Stream { engine: self, painter: &painter, layout, progress }.run(
            Depth::F32,
            None,
            measure,
            |band| {
                range = widest(range, band);
                Ok(())
            },
        )?;
        Ok(range.map(f64::from))
    }

    /// One slice of `region` as floats, with nothing else going on.
    pub(crate) fn paint(
        &self,
        painter: &Painter,
        region: Region,
        slice: u32,
        samples: &mut [f32],
    ) -> Result<()> {
        let stand_in = painter.stand_in(self, Some(Depth::F32));
        let painter = stand_in.as_ref().unwrap_or(painter);
        let rows = if painter.is_on_gpu() { region.height } else { self.task_rows(region.height.into()) };
        self.on_threads(|| {
            painter.paint_in_tasks(region, slice, Depth::F32, rows, bytemuck::cast_slice_mut(samples))
        })?
    }

    pub(crate) fn painter(&self, recipe: &Recipe) -> Result<Painter<'_>> {
        recipe.validate()?;
        self.painter_of_valid(recipe)
    }

    fn painter_of_valid(&self, recipe: &Recipe) -> Result<Painter<'_>> {
        if recipe.normalize || recipe.may_have_stages() {
            return Painter::new(self, &self.baked(recipe)?);
        }
        Painter::new(self, recipe)
    }
}
