//! The pictures that a mesh wears.

use std::{array::from_fn, io};

use super::{
    pieces::{Pieces, Simplified},
    plan::{Plan, Shape},
};
use crate::{
    mesh::{
        simplify::each_sample,
        vector::{Vector, cross, dot, minus, unit, y_up},
    },
    output::Format,
    recipe::{Channels, Map, Recipe, Resolved},
    save::Output,
};

/// The unit vector in the surface along which u grows.
pub fn tangent(shape: Shape, normal: Vector, [u, _]: [f32; 2]) -> Vector {
    let along = match shape {
        Shape::Globe => {
            let (sin, cos) = libm::sincosf(std::f32::consts::TAU * (u - 0.5));
            [cos, 0.0, -sin]
        }
        Shape::Ground { .. } | Shape::Volume => [1.0, 0.0, 0.0],
    };
    unit(minus(along, normal.map(|part| part * dot(along, normal)))).unwrap_or([0.0, 1.0, 0.0])
}

/// The recipe of each map that the mesh needs beside its own relief. `recipe` is the plan's, or that baked.
pub fn map_recipes(plan: &Plan, recipe: &Recipe) -> Vec<Recipe> {
    let (recipe, material) = (Resolved::new(recipe).for_mesh(), &recipe.material);
    let has_orm = material.roughness.is_some()
        || material.metallic.is_some()
        || material.occlusion_reach.is_some()
        || material.baked_occlusion;
    let maps = [(Map::Color, true), (Map::Orm, has_orm), (Map::Emission, material.emission.is_some())];
    let of_map = |(map, _)| {
        let of_map = recipe.for_map(map);
        // A grey picture would pass for data.
        let channels =
            if of_map.output_channels() == Channels::Rgba { Channels::Rgba } else { Channels::Rgb };
        of_map.channels(channels)
    };
    maps.into_iter().filter(|&(_, is_needed)| is_needed && plan.shape != Shape::Volume).map(of_map).collect()
}

/// Each map as a PNG.
pub fn pictures(pieces: &Pieces) -> io::Result<Vec<(Map, Vec<u8>)>> {
    let (plan, mut pictures) = (pieces.plan, Vec::new());
    for recipe in map_recipes(plan, pieces.sampler.recipe()) {
        let (output, mut png) = (Output::default().format(Format::Png).region(plan.region), Vec::new());
        pieces.engine.write_first_frame(&recipe, &mut png, &output).map_err(io::Error::other)?;
        pictures.push((recipe.map, png));
    }
    if let Some(simplified) = &pieces.simplified {
        let (codes, mut png) = (lost_detail(plan, simplified), Vec::new());
        let mut encoder = png::Encoder::new(&mut png, plan.region.width, plan.region.height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(codes.as_flattened())?;
        writer.finish()?;
        pictures.push((Map::Normal, png));
    }
    Ok(pictures)
}

/// A normal map that turns the mesh's own normals into those of its texels. The recipe's would add its relief a second time.
fn lost_detail(plan: &Plan, Simplified { mesh, samples, surfaces }: &Simplified) -> Vec<[u8; 3]> {
    let mut codes = vec![[0; 3]; surfaces.len()];
    for corners in &mesh.triangles {
        let normals = corners.map(|vertex| mesh.normals[vertex as usize]);
        let tangents = normals.map(|normal| tangent(plan.shape, normal, [0.0; 2]));
        each_sample(corners.map(|vertex| samples[vertex as usize]), |[column, row], shares| {
            let blend = |of: [Vector; 3]| {
                unit(from_fn(|axis| dot(of.map(|corner| corner[axis]), shares.map(|share| share as f32))))
            };
            let (up, along) = (blend(normals).unwrap_or(normals[0]), blend(tangents).unwrap_or(tangents[0]));
            let texel = row as usize * plan.region.width as usize + column as usize;
            let wanted = y_up(surfaces[texel].normal);
            codes[texel] =
                [along, cross(up, along), up].map(|axis| (dot(axis, wanted) * 127.5 + 128.0) as u8);
        });
    }
    codes
}
