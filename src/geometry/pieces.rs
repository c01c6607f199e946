//! A file's mesh, made a piece at a time, and as often as a format needs to go through it.

use std::{
    array::from_fn,
    collections::HashMap,
    f64::consts::{PI, TAU},
    io,
};

use super::plan::{Counts, Plan, Shape};
use crate::{
    engine::{Engine, Progress},
    error::Result,
    mesh::{Mesh, simplify::simplify},
    recipe::{Region, Resolved, TexelBox},
    sampler::{
        MeshOptions, Sampler, Surface,
        mesh::{Placement, Voxels},
    },
};

/// About so many samples make a piece.
const PIECE_SAMPLES: u32 = 1 << 19;

/// Some triangles with all their vertices, of which some were in the piece before.
pub struct Piece<'a> {
    pub mesh: &'a Mesh,
    /// Each vertex's index in the whole mesh. New ones count on from `first_new`, in their order.
    pub indices: &'a [u32],
    first_new: u32,
}

impl Piece<'_> {
    pub fn new_vertices(&self) -> impl Iterator<Item = usize> {
        (0..self.indices.len()).filter(|&vertex| self.indices[vertex] >= self.first_new)
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.mesh.triangles.iter().map(|corners| corners.map(|vertex| self.indices[vertex as usize]))
    }
}

/// Ground with fewer vertices than texels.
pub struct Simplified {
    pub mesh: Mesh,
    /// Each vertex's column and row in the region.
    pub samples: Vec<[u32; 2]>,
    /// Of all the region's texels.
    pub surfaces: Vec<Surface>,
}

/// What a header says of a mesh.
pub struct Survey {
    pub counts: Counts,
    pub least: [f32; 3],
    pub greatest: [f32; 3],
}

pub struct Pieces<'a> {
    pub plan: &'a Plan,
    pub engine: &'a Engine,
    pub sampler: Sampler,
    pub simplified: Option<Simplified>,
    placement: Placement,
    progress: Progress,
}

type Take<'a> = &'a mut dyn FnMut(Piece) -> io::Result<()>;

impl<'a> Pieces<'a> {
    /// `passes` is how often the mesh will be gone through.
    pub fn new(engine: &'a Engine, plan: &'a Plan, passes: u64) -> Result<Self> {
        let (sampler, region) = (Sampler::new(&engine.baked(&plan.recipe)?)?, plan.region);
        let placement = Placement::new(&Resolved::new(&plan.recipe), 0, &MeshOptions::default());
        let progress =
            Progress { done: 0, total: passes * region.area() * u64::from(plan.recipe.size.depth) };
        let mut pieces = Self { plan, engine, sampler, simplified: None, placement, progress };
        if let Shape::Ground { max_error: Some(max_error) } = plan.shape {
            pieces.simplified = Some(pieces.simplify(max_error)?);
        }
        Ok(pieces)
    }

    fn simplify(&mut self, max_error: f64) -> Result<Simplified> {
        let (region, mut surfaces, mut mesh) = (self.plan.region, Vec::new(), Mesh::default());
        self.sampler.fill_mesh_surfaces(TexelBox::new(region, 0, 1), 0, &mut surfaces)?;
        let surface =
            |[column, row]: [u32; 2]| surfaces[row as usize * region.width as usize + column as usize];
        let pause = || self.engine.advance(&mut self.progress, 0);
        // The rest is for the rounding of positions.
        let found = simplify(
            [region.width, region.height],
            |sample| surface(sample).height,
            max_error * 0.9999,
            pause,
        )?;
        for &[column, row] in &found.vertices {
            self.placement.add_ground(
                [region.x + column, region.y + row].map(i64::from),
                surface([column, row]),
                &mut mesh,
            );
            mesh.uvs.push(self.plan.uv(column, row));
        }
        mesh.triangles = found.triangles;
        Ok(Simplified { mesh, samples: found.vertices, surfaces })
    }

    /// Goes through the mesh, and checks that the format can hold it.
    pub fn survey(&mut self, mut look: impl FnMut(&Mesh)) -> io::Result<Survey> {
        let mut survey = Survey { counts: Counts::default(), least: [f32::MAX; 3], greatest: [f32::MIN; 3] };
        survey.counts = self.each(&mut |Piece { mesh, .. }| {
            for position in &mesh.positions {
                survey.least = from_fn(|axis| survey.least[axis].min(position[axis]));
                survey.greatest = from_fn(|axis| survey.greatest[axis].max(position[axis]));
            }
            look(mesh);
            Ok(())
        })?;
        Ok(survey)
    }

    /// Hands each piece to `take`. It stops as soon as the format could not hold them.
    pub fn each(&mut self, take: Take) -> io::Result<Counts> {
        let (mut counts, mut mesh, mut indices) = (Counts::default(), Mesh::default(), Vec::new());
        let mut welder = Welder::default();
        for band in self.bands() {
            let first_new = counts.vertices as u32;
            let shared = self.fill(band, &mut mesh).map_err(io::Error::other)?;
            let mesh = self.simplified.as_ref().map_or(&mesh, |simplified| &simplified.mesh);
            indices.clear();
            match shared {
                Some(shared) => indices.extend((first_new - shared..).take(mesh.positions.len())),
                None => welder.number(mesh, first_new, &mut indices),
            }
            let piece = Piece { mesh, indices: &indices, first_new };
            counts.vertices += piece.new_vertices().count() as u64;
            counts.triangles += mesh.triangles.len() as u64;
            if counts.triangles > 0 {
                self.plan.check(counts).map_err(io::Error::other)?;
            }
            take(piece)?;
            let texels =
                (self.plan.region.area() * u64::from(self.plan.recipe.size.depth) * u64::from(band.count))
                    / u64::from(self.layer_count());
            self.engine.advance(&mut self.progress, texels).map_err(io::Error::other)?;
        }
        self.plan.check(counts).map(|()| counts).map_err(io::Error::other)
    }

    /// Rows of quads, or a volume's slices of edges.
    fn layer_count(&self) -> u32 {
        match self.plan.shape {
            Shape::Ground { max_error: Some(_) } => 1,
            Shape::Ground { max_error: None } => self.plan.region.height - 1,
            Shape::Globe => self.plan.region.height + 1,
            Shape::Volume => self.plan.recipe.size.depth + 1,
        }
    }

    fn bands(&self) -> impl Iterator<Item = Band> + use<> {
        let (region, total) = (self.plan.region, self.layer_count());
        let samples = if self.plan.shape == Shape::Volume { region.area() as u32 } else { region.width };
        let most = (PIECE_SAMPLES / samples).max(4);
        (0..total).step_by(most as usize).map(move |first| Band { first, count: most.min(total - first) })
    }

    /// Gives how many vertices, from the first, were the last of the band before; or `None` if they lie anywhere.
    fn fill(&self, Band { first, count }: Band, mesh: &mut Mesh) -> Result<Option<u32>> {
        let region = self.plan.region;
        let columns = match self.plan.shape {
            Shape::Ground { max_error: Some(_) } => 0,
            Shape::Ground { max_error: None } => {
                let rows = Region { y: region.y + first, height: count + 1, ..region };
                self.sampler.fill_ground(TexelBox::new(rows, 0, 1), self.placement, 0, mesh)?;
                mesh.join_grid([rows.width, rows.height], |column, row| self.plan.uv(column, first + row));
                region.width
            }
            Shape::Globe => self.fill_globe(Band { first, count }, mesh)?,
            Shape::Volume => {
                let walls = TexelBox::new(region, 0, self.plan.recipe.size.depth);
                let start = [walls.first[0] - 1, walls.first[1] - 1, i64::from(first) - 1];
                let texels =
                    TexelBox { first: start, size: [walls.size[0] + 1, walls.size[1] + 1, count as usize] };
                self.sampler.fill_volume(
                    Voxels { texels, lod: 0, walls: Some(walls) },
                    &MeshOptions::default(),
                    mesh,
                )?;
                return Ok(None);
            }
        };
        Ok(Some(if first == 0 { 0 } else { columns }))
    }

    /// A vertex for each texel, between a row for each pole. The first column comes again at the end, with other UVs.
    /// Gives the columns.
    fn fill_globe(&self, Band { first, count }: Band, mesh: &mut Mesh) -> Result<u32> {
        let (recipe, Region { width, height, .. }) = (Resolved::new(&self.plan.recipe), self.plan.region);
        let (columns, last) = (width + 1, height + 1);
        let down = |row: u32| ((f64::from(first + row) - 0.5) / f64::from(height)).clamp(0.0, 1.0);
        let across = |column: u32| (f64::from(column) + 0.5) / f64::from(width);
        let meridians: Vec<_> =
            (0..columns).map(|column| libm::sincos(TAU * (across(column % width) - 0.5))).collect();
        let parallels: Vec<_> = (0..=count).map(|row| libm::sincos(PI * (0.5 - down(row)))).collect();
        let is_pole = |row: u32| first + row == 0 || first + row == last;
        let direction = |index: u32| {
            let (row, (sin, cos)) = (index / columns, meridians[(index % columns) as usize]);
            let (up, out) = parallels[row as usize];
            if is_pole(row) {
                [0.0, up as f32, 0.0]
            } else {
                [out * sin, up, out * cos].map(|along| along as f32)
            }
        };
        self.sampler.fill_globe(
            (0..columns * (count + 1)).map(direction),
            recipe.globe_radius() * recipe.mesh_units(),
            mesh,
        )?;
        mesh.join_grid([columns, count + 1], |column, row| [across(column) as f32, down(row) as f32]);
        mesh.triangles
            .retain(|corners| corners.iter().filter(|&&vertex| is_pole(vertex / columns)).count() < 2);
        Ok(columns)
    }
}

#[derive(Clone, Copy)]
struct Band {
    first: u32,
    count: u32,
}

/// Finds the vertices that a piece shares with the one before, by their very bits.
#[derive(Default)]
struct Welder {
    before: HashMap<[u32; 3], u32>,
}

impl Welder {
    fn number(&mut self, mesh: &Mesh, mut next: u32, indices: &mut Vec<u32>) {
        let keys = || mesh.positions.iter().map(|position| position.map(f32::to_bits));
        let mut new_index = || {
            next += 1;
            next - 1
        };
        indices.extend(keys().map(|key| self.before.get(&key).copied().unwrap_or_else(&mut new_index)));
        self.before.clear();
        self.before.extend(keys().zip(indices.iter().copied()));
    }
}
