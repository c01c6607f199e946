//! The points of a scatter, chunk by chunk.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};

use super::{Sampler, listing::Listing};
use crate::{
    cpu::{self, Executable},
    error::{Error, Result},
    program::{OctaveSum, Point, Points, Product, Shift, View, split},
    recipe::{Chunk, Field, Resolved, TexelBox, formula::DRAW, limits},
};

/// Points that are evaluated together.
const BATCH: usize = 256;

/// One point of a [`Scatter`](crate::Scatter).
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct ScatterPoint {
    /// The same in every chunk and on every machine, and another for each point within two billion spacings. Where the recipe
    /// tiles, a point's copies share it.
    pub id: u64,
    /// x and y, in cells from the first texel.
    pub position: [f64; 2],
    /// What a float height map holds there.
    pub height: f32,
    /// In cells.
    pub radius: f32,
    /// In degrees, anticlockwise.
    pub rotate: f32,
    /// How many times narrower than long its stamp is.
    pub stretch: f32,
}

/// The bits of the cell's column and row take turns, so that ids near the origin are small enough for a spreadsheet.
fn id(cell: [u32; 2]) -> u64 {
    let spread = |index: u32| {
        let folded = u64::from((index << 1) ^ (index.cast_signed() >> 31).cast_unsigned());
        const MASKS: [u64; 5] = [
            0xffff_0000_ffff,
            0x00ff_00ff_00ff_00ff,
            0x0f0f_0f0f_0f0f_0f0f,
            0x3333_3333_3333_3333,
            0x5555_5555_5555_5555,
        ];
        MASKS.into_iter().zip([16, 8, 4, 2, 1]).fold(folded, |bits, (mask, by)| (bits | bits << by) & mask)
    };
    spread(cell[0]) | spread(cell[1]) << 1
}

/// Points that wait for their chance and their height.
struct Batch {
    count: usize,
    points: [ScatterPoint; BATCH],
    places: [[f64; 3]; BATCH],
    draws: [f32; BATCH],
}

impl Sampler {
    /// Replaces the contents of `points` by those of the scatter with this `name` that lie in a chunk: from its first column and
    /// row up to those of the next chunks. They depend on the recipe and their place alone, so chunks of any size and level of
    /// detail find the same ones, on every processor. A volume's chunk reads their chance and their height in its first slice.
    ///
    /// ```
    /// use wgpu_perlin::{Chunk, Recipe, Sampler, Scatter};
    ///
    /// let world = Sampler::new(&Recipe::new(512).scatter("trees", Scatter::new(0.1)))?;
    /// let mut trees = Vec::new();
    /// world.fill_scatter("trees", Chunk::flat([-3, 1_000_000_000], 64), &mut trees)?;
    /// assert!((40..65).contains(&trees.len()));
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn fill_scatter(&self, name: &str, chunk: Chunk, points: &mut Vec<ScatterPoint>) -> Result<()> {
        let texels = chunk.shared_border(false).checked(self.recipe())?;
        self.list(name, texels, chunk.lod, points)
    }

    /// The same for any box of samples.
    pub(crate) fn list(
        &self,
        name: &str,
        texels: TexelBox,
        lod: u32,
        points: &mut Vec<ScatterPoint>,
    ) -> Result<()> {
        let (prepared, (name, scatter)) = (&*self.prepared, self.recipe().scatter_named(name)?);
        let place = |axis: usize, texel: i64| (texel << lod) as f64 * self.cells_per_texel()[axis];
        let [least, end]: [[f64; 2]; 2] = [0, 1]
            .map(|far| from_fn(|axis| place(axis, texels.first[axis] + far * texels.size[axis] as i64)));
        check_extent([least, end], scatter.spacing, limits::LISTED_POINTS)?;
        let listing = self.listing(name)?;
        let heights =
            prepared.get(&prepared.heights, View { lod: 0, product: Product::Height }, Executable::new)?;

        points.clear();
        let batch = &mut Batch {
            count: 0,
            points: [ScatterPoint::default(); BATCH],
            places: [[0.0; 3]; BATCH],
            draws: [0.0; BATCH],
        };
        let mut finish = |batch: &mut Batch| {
            listing.drop_unlucky(batch);
            let (count, mut values) = (std::mem::take(&mut batch.count), [0.0; BATCH]);
            cpu::points(prepared.level, heights, &batch.places[..count], &mut values[..count]);
            points.extend(
                batch.points[..count]
                    .iter()
                    .zip(values)
                    .map(|(&point, height)| ScatterPoint { height, ..point }),
            );
        };
        let (size, z) = (listing.points.lattice.cell_size, place(2, texels.first[2]));
        let corners = [least, end]
            .map(|corner| from_fn(|axis| corner[axis] / size[axis] + listing.first_fraction[axis]));
        listing.points.each_within(listing.first_cell, corners, |point| {
            let position @ [x, y] = from_fn(|axis| {
                (point.ahead[axis] as f64 + (point.further[axis] - listing.first_fraction[axis])) * size[axis]
            });
            if (0..2).all(|axis| (least[axis]..end[axis]).contains(&position[axis])) {
                (batch.points[batch.count], batch.places[batch.count]) =
                    (listing.describe(point, position), [x, y, z]);
                (batch.draws[batch.count], batch.count) = (point.random(DRAW), batch.count + 1);
            }
            if batch.count == BATCH {
                finish(batch);
            }
        });
        finish(batch);
        Ok(())
    }

    fn listing(&self, name: &str) -> Result<&Listing> {
        let (recipe, slot) = (self.recipe(), &self.prepared.listings[name]);
        if let Some(listing) = slot.get() {
            return Ok(listing);
        }
        let (resolved, scatter) = (&Resolved::new(recipe), &recipe.scatters[name]);
        let lower =
            |chance: &Field| self.prepared.stages.lower(&recipe.picture_of(chance.clone()), View::default());
        let chance = scatter.chance.as_ref().map(lower).transpose()?.map(Executable::new);
        let points = Points::new(resolved, name, scatter);
        let axes = OctaveSum::of_lattice(resolved, &points.lattice, Shift::None, 0).octaves[0].axes;
        let first: [_; 2] = from_fn(|axis| split(axes[axis].origin));
        let (first_cell, first_fraction) =
            (first.map(|(cell, _)| cell), first.map(|(_, bits)| f64::from(bits) / 2f64.powi(32)));
        Ok(slot.get_or_init(|| Listing { points, first_cell, first_fraction, chance }))
    }
}

/// Checks that a box is near enough for its points to be told apart, and has room for no more than the `most`. Gives about
/// how many it has room for.
pub(crate) fn check_extent([least, end]: [[f64; 2]; 2], spacing: f64, most: f64) -> Result<f64> {
    if least.into_iter().chain(end).any(|cells| cells.abs() > limits::WORLD_SPACINGS * spacing) {
        return Err(Error::Input(format!(
            "points are listed up to {:e} spacings from the first texel, and this lies farther out; come nearer, or use a wider spacing",
            limits::WORLD_SPACINGS
        )));
    }
    let count = (0..2).map(|axis| (end[axis] - least[axis]) / (1.38 * spacing) + 1.0).product::<f64>();
    if count > most {
        return Err(Error::Input(format!(
            "this has room for about {count:.2e} points, and at most {most} are listed at once; take a smaller part, or use a wider spacing"
        )));
    }
    Ok(count)
}

impl Listing {
    fn describe(&self, point: Point, position: [f64; 2]) -> ScatterPoint {
        let stamp = self.points.stamp(point);
        let [radius, rotate, stretch] =
            [stamp.radius, stamp.degrees, stamp.stretch].map(|number| number as f32);
        ScatterPoint { id: id(point.cell), position, height: 0.0, radius, rotate, stretch }
    }

    /// One last bit can drop a tree, so the chance takes the route whose bits are the same everywhere.
    fn drop_unlucky(&self, batch: &mut Batch) {
        let Some(chance) = &self.chance else { return };
        let (count, mut chances) = (std::mem::take(&mut batch.count), [0.0; BATCH]);
        cpu::points_plain(chance, &batch.places[..count], &mut chances[..count]);
        for index in (0..count).filter(|&index| batch.draws[index] < chances[index]) {
            (batch.points[batch.count], batch.places[batch.count]) =
                (batch.points[index], batch.places[index]);
            batch.count += 1;
        }
    }
}
