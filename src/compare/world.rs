//! Compares chunks and points of an endless world.

use bytemuck::cast_slice;

use super::{
    comparison::Comparison,
    expectation::{Scope, Storage},
    judge::Place,
    report::Report,
};
use crate::{
    depth::{Depth, Sample},
    engine::{Backend, Engine},
    error::{Error, Result, SampleError},
    program::{Interval, Product, View},
    recipe::{Chunk, Projection, Recipe, TexelBox, limits},
    reference::SamplePoint,
    sampler::Surface,
};

impl Comparison {
    /// Compares a chunk, as a [`Sampler`](crate::Sampler) or a [`Renderer`](crate::Renderer) fills it. The report
    /// counts columns, rows and slices from the chunk's first.
    ///
    /// ```
    /// use wgpu_perlin::{Chunk, Comparison, Recipe, Sampler};
    ///
    /// let (world, chunk) = (Recipe::new(512).octaves(6), Chunk::flat([-3, 8_000_000_000], 16).lod(2));
    /// let mut heights = [0.0f32; 16 * 16];
    /// Sampler::new(&world)?.fill(chunk, &mut heights)?;
    /// assert!(Comparison::default().chunk(&world, chunk, &heights)?.passed());
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn chunk<T: Sample>(&self, recipe: &Recipe, chunk: Chunk, samples: &[T]) -> Result<Report> {
        let storage = Storage::plain(recipe.output_channels().count(), T::DEPTH);
        self.in_chunk(recipe, chunk, Product::Picture, storage, &T::DEPTH.decode(cast_slice(samples)))
    }

    /// The same for a chunk's normals and heights. An error in a height counts as a share of the recipe's `range`.
    pub fn surface(&self, recipe: &Recipe, chunk: Chunk, surface: &[Surface]) -> Result<Report> {
        self.in_chunk(recipe, chunk, Product::Surface, Storage::plain(4, Depth::F32), cast_slice(surface))
    }

    /// Compares the recipe's channels at each of `points`, which are in cells from the first texel. They are `f64`
    /// from a [`Sampler`](crate::Sampler), or `f32` from an [`Engine`] or a [`Renderer`](crate::Renderer). In the
    /// report, a point's index stands for its column.
    pub fn points<T: Copy + Into<f64> + Sync>(
        &self,
        recipe: &Recipe,
        points: &[[T; 3]],
        values: &[f32],
    ) -> Result<Report> {
        self.check_for_world(recipe)?;
        let channels = recipe.output_channels().count();
        SampleError::check_length(values.len(), points.len().saturating_mul(channels))?;
        let count = u32::try_from(points.len()).ok().filter(|&count| count > 0).ok_or_else(|| {
            Error::Input(format!("a comparison takes from 1 to {} points, not {}", u32::MAX, points.len()))
        })?;
        let point = |index: usize| points[index].map(Into::into);
        let mut reach = [0f64; 3];
        for index in 0..points.len() {
            limits::check_point(index, point(index))?;
            reach = std::array::from_fn(|axis| reach[axis].max(point(index)[axis].abs()));
        }

        let place_of = |index: u64| SamplePoint { point: point(index as usize), ..SamplePoint::default() };
        let scope = Scope {
            view: View::default(),
            positions: reach.map(Interval::within),
            is_whole_texture: false,
            texel_count: count.into(),
            place_of: Box::new(place_of),
        };
        let (storage, measurer) = (Storage::plain(channels, Depth::F32), &Engine::new(Backend::Cpu)?);
        let mut judge = self.judge(recipe, scope, storage, measurer, [count, 1])?;
        judge.texels(points.len(), |index| {
            let place =
                Place { at: place_of(index as u64), label: [index as u32, 0, 0], pixel: [index as u32, 0] };
            (place, &values[index * channels..][..channels])
        });
        Ok(judge.finish("points".into()))
    }

    fn check_for_world(&self, recipe: &Recipe) -> Result<()> {
        if self.region.is_some() {
            return Err(Error::Input(
                "a region is part of a texture, and not of a chunk or of points; drop it".into(),
            ));
        }
        self.check(recipe)
    }

    fn in_chunk(
        &self,
        recipe: &Recipe,
        chunk: Chunk,
        product: Product,
        storage: Storage,
        samples: &[f32],
    ) -> Result<Report> {
        self.check_for_world(recipe)?;
        let TexelBox { first, size: size @ [width, height, _] } = chunk.checked(recipe)?;
        let steps = crate::reference::Resolved::new(recipe).steps;
        let (count, channels, lod) = (chunk.sample_count(), storage.channels, chunk.lod);
        SampleError::check_length(samples.len(), count.saturating_mul(channels))?;

        // Every level of detail has all six faces of a cube.
        let strides = [1 << lod, 1 << lod, if recipe.projection == Projection::Cube { 1 } else { 1 << lod }];
        let texel = |axis: usize, sample: usize| (first[axis] + sample as i64) * strides[axis];
        let positions = [0, 1, 2].map(|axis| {
            let [start, end] = [0, size[axis]].map(|sample| texel(axis, sample) as f64 * steps[axis]);
            Interval::between(start, end)
        });
        let place = |index: usize| {
            let sample = [index % width, index / width % height, index / width / height];
            let at = SamplePoint {
                texel: [0, 1, 2].map(|axis| texel(axis, sample[axis])),
                lod,
                ..SamplePoint::default()
            };
            let label @ [column, row, _] = sample.map(|along| along as u32);
            Place { at, label, pixel: [column, row] }
        };
        let scope = Scope {
            view: View { lod, product },
            positions,
            is_whole_texture: false,
            texel_count: count as u64,
            place_of: Box::new(|index| place(index as usize).at),
        };
        let (picture, measurer) = ([width, height].map(|side| side as u32), &Engine::new(Backend::Cpu)?);
        let mut judge = self.judge(recipe, scope, storage, measurer, picture)?;
        judge.texels(count, |index| (place(index), &samples[index * channels..][..channels]));
        Ok(judge.finish(format!("the chunk at {:?}", chunk.position)))
    }
}
