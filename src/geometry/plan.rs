//! Which mesh a recipe comes to, and whether a format can hold it.

use super::{GeometryFormat, GeometryOutput};
use crate::{
    error::{Error, Result},
    recipe::{Projection, Recipe, Region},
};

/// Texels that are simplified, all in memory: 8193 each way.
const MOST_SIMPLIFIED: u64 = 8193 * 8193;
/// Samples in a row of ground or of a globe, and in a slice of a volume. A piece has at least two of those.
const WIDEST_PIECE: u64 = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Ground { max_error: Option<f64> },
    Globe,
    Volume,
}

pub struct Plan {
    /// A cube has become a sphere.
    pub recipe: Recipe,
    pub region: Region,
    pub shape: Shape,
    pub format: GeometryFormat,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub vertices: u64,
    pub triangles: u64,
}

impl Plan {
    /// The recipe is valid, and has the region.
    pub fn new(
        recipe: &Recipe,
        region: Region,
        format: GeometryFormat,
        output: &GeometryOutput,
    ) -> Result<Self> {
        let (mut recipe, mut region, max_error) = (recipe.clone(), region, output.max_error);
        let shape = match recipe.size.depth {
            _ if recipe.is_globe() => Shape::Globe,
            1 => Shape::Ground { max_error },
            _ => Shape::Volume,
        };
        let widest = if shape == Shape::Volume { region.area() } else { region.width.into() };
        let rules = [
            (output.scatter.is_some(), "--scatter picks the points of a .csv; drop it, or name such a file"),
            (
                max_error.is_some() && shape != Shape::Ground { max_error },
                "--max-error is for flat ground; for fewer triangles, use a smaller size",
            ),
            (
                max_error.is_some_and(|error| !(0.0..f64::INFINITY).contains(&error)),
                "--max-error is a height of 0 or more, such as 0.002",
            ),
            (
                max_error.is_some() && region.area() > MOST_SIMPLIFIED,
                "--max-error works in memory, on up to 8193x8193 texels; use a smaller size, or --region",
            ),
            (shape == Shape::Globe && output.region.is_some(), "a globe's mesh is whole; drop --region"),
            (
                region.width.min(region.height) < 2
                    || (recipe.projection == Projection::Sphere && region.width < 3),
                "a mesh needs more texels each way; use a larger size",
            ),
            (
                widest > WIDEST_PIECE,
                "a mesh has at most 4,194,304 texels in a row, or in a volume's slice; use a smaller size, or --region",
            ),
        ];
        if let Some((_, message)) = rules.into_iter().find(|(is_broken, _)| *is_broken) {
            return Err(Error::Input(message.into()));
        }
        if recipe.projection == Projection::Cube {
            let side = recipe.size.width;
            (recipe.projection, recipe.size) =
                (Projection::Sphere, [side.saturating_mul(4), side.saturating_mul(2)].into());
            region = recipe.size.into();
        }
        let plan = Self { recipe, region, shape, format };
        if matches!(shape, Shape::Ground { max_error: None } | Shape::Globe) {
            plan.check(Counts { vertices: region.area(), triangles: 2 * region.area() })?;
        }
        Ok(plan)
    }

    /// The middle of a texel of the region.
    pub fn uv(&self, column: u32, row: u32) -> [f32; 2] {
        [(column, self.region.width), (row, self.region.height)]
            .map(|(place, side)| ((f64::from(place) + 0.5) / f64::from(side)) as f32)
    }

    /// Refuses a mesh that is empty, or too large for the format.
    pub fn check(&self, Counts { vertices, triangles }: Counts) -> Result<()> {
        let limit = match self.format {
            _ if triangles == 0 => {
                let level = self.recipe.isolevel;
                return Err(Error::Input(format!(
                    "nothing in this volume is above the isolevel of {level}; use a lower one"
                )));
            }
            GeometryFormat::Glb if 48 * vertices + 12 * triangles > u32::MAX.into() => "4 GiB",
            GeometryFormat::Stl if triangles > u32::MAX.into() => "4,294,967,295 triangles",
            _ if vertices > i32::MAX as u64 => "2,147,483,647 vertices",
            _ => return Ok(()),
        };
        Err(self.too_large(limit, triangles))
    }

    pub fn too_large(&self, limit: &str, triangles: u64) -> Error {
        let remedy =
            if matches!(self.shape, Shape::Ground { .. }) { ", or a larger --max-error" } else { "" };
        Error::Input(format!(
            "a .{} holds at most {limit}, and this mesh has {triangles} triangles; use a smaller size{remedy}",
            self.format
        ))
    }
}
