//! A scatter's points as comma-separated values.

use std::io::{self, Write};

use crate::{
    error::{Error, Result},
    recipe::{Recipe, Region, Resolved, TexelBox, limits},
    sampler::{Sampler, ScatterPoint, scatter::check_extent},
};

/// Points in one file, before `chance` drops any.
const MOST_POINTS: f64 = (1 << 28) as f64;
/// They are listed in bands of rows that have about this many.
const BAND_POINTS: f64 = 65_536.0;

/// A list that has been checked, and is still to be written.
pub struct List {
    name: String,
    region: Region,
    band_rows: u32,
}

impl List {
    pub fn new(recipe: &Recipe, name: Option<&str>, region: Region) -> Result<Self> {
        let names: Vec<_> = recipe.scatters.keys().map(String::as_str).collect();
        let (name, scatter) = match (name, &names[..]) {
            (Some(name), _) | (None, &[name]) => recipe.scatter_named(name)?,
            (None, []) => recipe.scatter_named("NAME")?,
            (None, names) => {
                return Err(Error::Input(format!(
                    "a .csv lists one scatter; pick {} with --scatter",
                    names.join(" or ")
                )));
            }
        };
        let [across, down, _] = Resolved::new(recipe).steps;
        let size = |rows: u32| [[0.0; 2], [f64::from(region.width) * across, f64::from(rows) * down]];
        let count = check_extent(size(region.height), scatter.spacing, MOST_POINTS)?;
        let band_rows =
            (f64::from(region.height) * BAND_POINTS / count).clamp(1.0, region.height.into()) as u32;
        check_extent(size(band_rows), scatter.spacing, limits::LISTED_POINTS)?;
        Ok(Self { name: name.into(), region, band_rows })
    }

    /// Gives how many points there were. `advance` hears of each band's texels.
    pub fn write(
        &self,
        sampler: &Sampler,
        mut advance: impl FnMut(u64) -> Result<()>,
        out: &mut dyn Write,
    ) -> io::Result<u64> {
        let recipe = Resolved::new(sampler.recipe());
        let (units, tallness) =
            (recipe.mesh_units(), if recipe.range.is_some() { 1.0 } else { recipe.mesh_tallness() as f32 });
        let (mut points, mut count) = (Vec::new(), 0);
        writeln!(out, "id,x,y,height,radius,rotate")?;
        for band in self.region.pieces(self.region.width, self.band_rows) {
            sampler.list(&self.name, TexelBox::new(band, 0, 1), 0, &mut points).map_err(io::Error::other)?;
            for ScatterPoint { id, position: [x, y], height, radius, rotate, .. } in &points {
                let ([x, y], radius) = ([x * units, y * units], radius * units as f32);
                writeln!(out, "{id},{x},{y},{},{radius},{rotate}", height * tallness)?;
            }
            count += points.len() as u64;
            advance(band.area()).map_err(io::Error::other)?;
        }
        Ok(count)
    }
}
