//! A globe in any direction, and its patches.

use std::collections::HashMap;

use wgpu_perlin::{reference::Reference, *};

use crate::{common::*, images::formula};

pub fn globes() -> [Recipe; 3] {
    let land = Field::new(Noise::default().octaves(3)).warp(0.2);
    let base = Recipe::new([64, 32])
        .scale(6.0)
        .strength(0.1)
        .named_field("land", land)
        .ramp("terrain".parse().unwrap());
    let sphere = base.projection(Projection::Sphere).longitude(40.0);
    [
        sphere.clone().frames(3).drift([1.0, 0.5]).field(formula("land")),
        sphere.clone().field(formula("0.8 * land + 0.1 * slope(land) + 0.1 * sin(2 * pi * u) * v")),
        sphere
            .size(16)
            .projection(Projection::Cube)
            .field(formula("land + 0.1 * u * v + 0.1 * w + latitude / 900")),
    ]
}

/// Of several lengths, and on every face.
pub fn directions() -> Vec<[f64; 3]> {
    (1..40)
        .map(f64::from)
        .map(|i| [1.7, 2.9, 4.3].map(|rate| f64::from((i * (rate * i).sin()) as f32)))
        .collect()
}

#[test]
fn a_direction_gives_what_the_picture_has_there() {
    for recipe in globes() {
        let (sampler, reference) = (Sampler::new(&recipe).unwrap(), Reference::new(&recipe).unwrap());
        let (directions, mut colors) = (directions(), [[0.0; 4]; 39]);
        sampler.fill_colors_toward(&directions, &mut colors).unwrap();
        for (direction, color) in directions.into_iter().zip(colors) {
            let (probe, point) =
                (sampler.probe_toward(direction).unwrap(), reference.point_toward(direction).unwrap());
            assert!((f64::from(probe.height) - reference.height(point)).abs() < 1e-5);
            assert!(max_difference(&color.map(f64::from), &reference.point(point)) < 2e-4);

            let length = direction.iter().map(|along| along * along).sum::<f64>().sqrt();
            let radius = recipe.scale.x / std::f64::consts::TAU;
            let gradient = [0, 1, 2].map(|axis| {
                let [before, after] = [-1e-5, 1e-5].map(|cells| {
                    let mut moved = direction;
                    moved[axis] += cells * length / radius;
                    reference.height(reference.point_toward(moved).unwrap())
                });
                (after - before) / 2e-5
            });
            assert!(
                max_difference(&probe.gradient.map(f64::from), &gradient) < 5e-3,
                "{probe:?} {gradient:?}"
            );
        }
    }
}

#[test]
fn a_planets_patches_meet_across_all_twelve_edges() {
    let planet = Sampler::new(&Recipe::preset("planet").unwrap()).unwrap();
    let mut seen = HashMap::<_, (Vertex, Vec<u32>)>::new();
    for face in 0..6 {
        // Neighbouring faces are cut to different depths.
        let level = face % 3;
        for index in 0..1 << (2 * level) {
            let (quads, position) = (16 >> level, [index >> level, index % (1 << level)]);
            let mut vertices = vec![Vertex::default(); (quads as usize + 1).pow(2)];
            planet.fill_patch(Patch::new(face, level, position).quads(quads), &mut vertices).unwrap();
            for vertex in vertices {
                assert_eq!(
                    planet.probe_toward(vertex.direction.map(f64::from)).unwrap().height,
                    vertex.height
                );
                let (first, faces) = seen
                    .entry(vertex.direction.map(|along| (along * 1e3).round() as i32))
                    .or_insert((vertex, Vec::new()));
                assert_eq!(bytemuck::bytes_of(first), bytemuck::bytes_of(&vertex));
                faces.extend((!faces.contains(&face)).then_some(face));
            }
        }
    }
    let on_faces = |count| seen.values().filter(|(_, faces)| faces.len() == count).count();
    assert_eq!([1, 2, 3].map(on_faces), [6 * 15 * 15, 12 * 15, 8]);
}

#[test]
fn a_vertexs_normal_is_square_to_its_mesh() {
    let [hills, ..] = globes();
    let (hills, mut mesh) = (
        Sampler::new(&hills.ramp("gray".parse().unwrap()).map(Map::Height).range([-5.0, 80.0])).unwrap(),
        [Vertex::default(); 9],
    );
    hills.fill_patch(Patch::new(2, 8, [70, 201]).quads(2).radius(100.0), &mut mesh).unwrap();
    for [a, b] in [[3, 5], [1, 7]] {
        let side = [0, 1, 2].map(|axis| mesh[b].position[axis] - mesh[a].position[axis]);
        assert!((0..3).map(|axis| side[axis] * mesh[4].normal[axis]).sum::<f32>().abs() < 2e-4);
    }
    assert!(max_difference(&mesh[4].normal, &mesh[4].direction) > 0.005);
    assert!(
        hills.fill_patch(Patch::new(6, 0, [0, 0]).quads(2), &mut mesh).is_err()
            && hills.probe_toward([0.0; 3]).is_err()
    );
    assert!(
        Sampler::new(&Recipe::default())
            .unwrap()
            .probe_toward([1.0; 3])
            .unwrap_err()
            .to_string()
            .contains("globe")
    );
}

#[test]
fn longitude_turns_the_land_to_the_left_and_a_smooth_globes_normal_is_its_direction() {
    let globe = Recipe::new([32, 16]).projection(Projection::Sphere);
    let mut rolled = floats(&globe);
    rolled.chunks_mut(32).for_each(|row| row.rotate_left(8));
    assert!(max_difference(&floats(&globe.clone().longitude(90.0)), &rolled) < 2e-6);

    let middles = floats(&globe.size(1).projection(Projection::Cube).strength(0.0).map(Map::ObjectNormal));
    let axes = [
        [1.0, 0.5, 0.5],
        [0.0, 0.5, 0.5],
        [0.5, 1.0, 0.5],
        [0.5, 0.0, 0.5],
        [0.5, 0.5, 1.0],
        [0.5, 0.5, 0.0],
    ];
    assert!(max_difference(&middles, axes.as_flattened()) < 1e-6);
}
