//! Planets: the sphere and the cube.

use std::f64::consts::{PI, TAU};

use wgpu_perlin::*;

use crate::common::*;

fn globe(projection: Projection, size: impl Into<Size>) -> Recipe {
    Recipe::new(size).scale(24.0).projection(projection)
}

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

/// Where the middle of a texel lies on a unit cube, by the table of Vulkan's specification.
fn on_cube(face: usize, column: usize, row: usize, side: usize) -> [f64; 3] {
    let [s, t] = [column, row].map(|index| (2 * index + 1) as f64 / side as f64 - 1.0);
    [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]][face]
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|part| part / vector.iter().map(|part| part * part).sum::<f64>().sqrt())
}

fn cube_directions(side: usize) -> impl Iterator<Item = [f64; 3]> {
    (0..6 * side * side).map(move |i| unit(on_cube(i / side / side, i % side, i / side % side, side)))
}

#[test]
fn a_sphere_has_as_much_contrast_and_detail_at_its_poles_as_at_its_equator() {
    const SIDE: usize = 128;
    let recipe = globe(Projection::Sphere, [2 * SIDE as u32, SIDE as u32]).scale(60.0);
    let pictures: Vec<_> = (0..24).map(|seed| floats(&recipe.clone().seed(seed))).collect();
    let band = |rows: &[usize], measure: &dyn Fn(&[f32], usize) -> f32| {
        let texels = || rows.iter().flat_map(|row| row * 2 * SIDE..(row + 1) * 2 * SIDE);
        mean(pictures.iter().flat_map(|picture| texels().map(|at| measure(picture, at).powi(2)))).sqrt()
    };
    let (poles, equator): (Vec<_>, Vec<_>) = ((0..16).chain(111..127).collect(), (48..80).collect());
    let contrast = |picture: &[f32], at: usize| picture[at] - 0.5;
    let slope = |picture: &[f32], at: usize| picture[at + 2 * SIDE] - picture[at];
    for measure in [&contrast as &dyn Fn(&[f32], usize) -> f32, &slope] {
        let ratio = band(&poles, measure) / band(&equator, measure);
        assert!((0.88..1.12).contains(&ratio), "{ratio}");
    }
}

#[test]
fn a_cube_shows_the_noise_in_each_texels_direction_and_so_its_edges_match() {
    const SIDE: usize = 32;
    let faces = floats(&globe(Projection::Cube, SIDE as u32));
    let directions: Vec<_> = cube_directions(SIDE).collect();
    for (&found, [x, y, z]) in faces.iter().zip(&directions) {
        let radius = 24.0 / TAU;
        let expected = 0.5 + 0.5 * reference::noise(radius * x, radius * y, radius * z + 0.8);
        assert!((f64::from(found) - expected).abs() < 1e-5);
    }

    let distance = |a: usize, b: usize| {
        (0..3).map(|axis| (directions[a][axis] - directions[b][axis]).powi(2)).sum::<f64>()
    };
    let rim: Vec<_> = (0..faces.len())
        .filter(|i| [i % SIDE, i / SIDE % SIDE].iter().any(|at| at % (SIDE - 1) == 0))
        .collect();
    let over_edge = rim.iter().map(|&i| {
        let others = rim.iter().filter(|&other| other / SIDE / SIDE != i / SIDE / SIDE);
        (faces[i] - faces[*others.min_by(|&&a, &&b| distance(i, a).total_cmp(&distance(i, b))).unwrap()])
            .abs()
    });
    let beside_edge = (0..6 * SIDE).map(|row| (faces[row * SIDE] - faces[row * SIDE + 1]).abs());
    let ratio = mean(over_edge) / mean(beside_edge);
    assert!((0.7..1.3).contains(&ratio), "{ratio}");
}

#[test]
fn the_sphere_and_the_cube_are_the_same_planet() {
    let sphere = Recipe::preset("planet").unwrap().map(Map::Height).size([64, 32]);
    let (faces, step) =
        (floats(&sphere.clone().projection(Projection::Cube).size(12)), sphere.scale.x / 64.0);
    let points: Vec<_> = cube_directions(12)
        .map(|[x, y, z]| {
            [(x.atan2(z) / TAU + 0.5) * 64.0 - 0.5, y.acos() / PI * 32.0 - 0.5, 0.0]
                .map(|texels| texels * step)
        })
        .collect();
    let mut heights = vec![0.0; points.len()];
    Sampler::new(&sphere).unwrap().fill_points(&points, &mut heights).unwrap();
    assert!(max_difference(&faces, &heights) < 1e-4 && extremes(&faces).1 > 0.3);
}

/// A height of `x` rises by the part of the x axis that lies in the surface, at the poles too.
#[test]
fn normals_and_slopes_are_right_at_the_poles_and_on_every_face() {
    let tilted =
        |recipe: Recipe| recipe.named_field("east", formula("x")).field(formula("east")).strength(0.5);
    let sphere = (0..128 * 64).map(|i| {
        let (longitude, from_pole) =
            (TAU * ((f64::from(i % 128) + 0.5) / 128.0 - 0.5), PI * (f64::from(i / 128) + 0.5) / 64.0);
        let direction =
            [from_pole.sin() * longitude.sin(), from_pole.cos(), from_pole.sin() * longitude.cos()];
        (direction, [longitude.cos(), 0.0, -longitude.sin()])
    });
    let cube = cube_directions(48).enumerate().map(|(i, direction)| {
        let [first, next] = [0, 1].map(|column| on_cube(i / 48 / 48, column, 0, 48));
        let along: f64 = (0..3).map(|axis| (next[axis] - first[axis]) * direction[axis]).sum();
        (direction, unit([0, 1, 2].map(|axis| next[axis] - first[axis] - along * direction[axis])))
    });
    for (recipe, frames) in [
        (tilted(globe(Projection::Sphere, [128, 64])), sphere.collect::<Vec<_>>()),
        (tilted(globe(Projection::Cube, 48)), cube.collect()),
    ] {
        let (normals, slopes) =
            (floats(&recipe.clone().map(Map::Normal)), floats(&recipe.field(formula("slope(east)"))));
        for (((normal, tangent), found), slope) in frames.into_iter().zip(normals.chunks(3)).zip(slopes) {
            // Green points up, along normal × tangent.
            let up_x = normal[1] * tangent[2] - normal[2] * tangent[1];
            let expected = unit([-0.5 * tangent[0], -0.5 * up_x, 1.0]).map(|part| (0.5 + 0.5 * part) as f32);
            assert!(max_difference(found, &expected) < 1e-3, "{found:?} is not {expected:?} at {normal:?}");
            assert!((f64::from(slope) - tangent[0].hypot(up_x)).abs() < 1e-3);
        }
    }
}

/// A height of `x + y` tilts the ground by the part of (1, 1, 0) that lies in it.
#[test]
fn every_face_of_a_shaded_cube_is_lit_from_the_north_west() {
    const SIDE: usize = 48;
    let material = Material::default().height(formula("x + y"));
    let recipe = globe(Projection::Cube, SIDE as u32).field(formula("1")).material(material).strength(0.5);
    let recipe = recipe.map(Map::Shaded);
    for ([x, y, z], found) in cube_directions(SIDE).zip(floats(&recipe).chunks(3)) {
        let (east, north) = (unit([z, 0.0, -x]), unit([-x * y, 1.0 - y * y, -z * y]));
        let [to_east, to_north, up] = unit([-0.5 * (east[0] + east[1]), -0.5 * (north[0] + north[1]), 1.0]);
        let expected = 0.35 + 0.65 * (0.7 * (to_north - to_east) + up);
        assert!(
            (f64::from(found[0]) - expected).abs() < 1e-3,
            "{} is not {expected} at {x}, {y}, {z}",
            found[0]
        );
    }
    // With an odd side, a texel lies on each pole.
    assert_parity(&CPU, &recipe.size(9));
}

#[test]
fn latitude_is_in_degrees() {
    let of = |recipe: Recipe| floats(&recipe.field(formula("latitude")));
    assert!(max_difference(&of(globe(Projection::Sphere, [1, 4])), &[67.5, 22.5, -22.5, -67.5]) < 1e-4);
    assert!(max_difference(&of(Recipe::new([1, 4])), &[90.0, 45.0, 0.0, -45.0]) < 1e-4);
    let expected: Vec<_> = cube_directions(5).map(|[_, y, _]| y.asin().to_degrees() as f32).collect();
    assert!(max_difference(&of(globe(Projection::Cube, 5)), &expected) < 1e-4);
}

#[test]
fn a_cube_is_a_ktx2_cube_map_or_six_named_files() {
    let (folder, flags) = (Folder::new(), "--projection cube --size 8 --scale 24");
    let file = ktx2::Reader::new(folder.render(&format!("{flags} --mips --depth 32"), "a.ktx2")).unwrap();
    assert_eq!((file.header().face_count, file.header().pixel_depth, file.header().level_count), (6, 0, 4));
    let levels: Vec<Vec<f32>> = file.levels().map(|level| bytemuck::pod_collect_to_vec(level.data)).collect();
    let means: Vec<_> = levels[0].chunks(64).map(|face| mean(face.iter().copied()) as f32).collect();
    assert!(levels[0] == floats(&globe(Projection::Cube, 8)) && max_difference(&levels[3], &means) < 1e-6);
    folder.ok("compare --file a.ktx2");

    folder.ok(&format!("render {flags} -o f_{{face}}.png"));
    for (name, face) in ["px", "nx", "py", "ny", "pz", "nz"].iter().zip(levels[0].chunks(64)) {
        let found = image::open(folder.path(&format!("f_{name}.png"))).unwrap().to_luma32f();
        assert!(max_difference(&found, face) < 0.002, "{name}");
    }
    folder.run(&format!("render {flags} -o one.png")).assert_failed(2, &["{face}"]);
}

#[test]
fn a_cubes_chunk_is_right_near_its_face_and_refused_far_from_it() {
    let recipe = globe(Projection::Cube, 64).octaves(3);
    let (sampler, mut surface) = (Sampler::new(&recipe).unwrap(), [Surface::default(); 64]);
    for near in [Chunk::flat([39, -32], 8), Chunk::flat([4, 0], 8).lod(3)] {
        sampler.fill_surface(near, &mut surface).unwrap();
        assert_eq!(Comparison::default().surface(&recipe, near, &surface).unwrap().failure, None);
    }
    for far in [Chunk::flat([40, 0], 8), Chunk::flat([0, -33], 8), Chunk::flat([0, 0], 8).lod(20)] {
        let error = sampler.fill_surface(far, &mut surface).unwrap_err();
        assert!(matches!(error, Error::Sample(SampleError::OffFace(_))), "{error}");
    }
}

pub fn check_normals_near_the_poles(engine: &Engine) {
    // Ground that rises by 0.1 a cell towards +x. At the north pole, east is +x where the longitude is 0.
    let tilted = Recipe::new([16_384, 8192]).projection(Projection::Sphere).map(Map::Normal);
    let tilted = tilted.field("0.5 + 0.1 * x".parse::<Formula>().unwrap());
    let first_row: Vec<f32> = engine.render_region(&tilted, Region::new(0, 0, 16_384, 1)).unwrap();
    for (column, normal) in first_row.chunks(3).enumerate() {
        let longitude = std::f64::consts::TAU * ((column as f64 + 0.5) / 16_384.0 - 0.5);
        let expected = 0.5 - 0.5 * 0.1 * longitude.cos() / 1.01f64.sqrt();
        assert!((f64::from(normal[0]) - expected).abs() < 2e-4, "{column}: {normal:?}");
    }
    for (size, top) in
        [([16_384, 8192], 0), ([16_384, 8192], 1700), ([1 << 20, 1 << 19], (1 << 19) - 16), ([1024, 512], 0)]
    {
        let recipe = Recipe::new(size).octaves(4).projection(Projection::Sphere).map(Map::Normal);
        let report =
            Comparison::default().region(Region::new(700, top, 200, 16)).engine(&recipe, engine).unwrap();
        assert!(
            report.passed() && report.max_error < 2e-3 * f64::from(size[0] / 16_384).max(1.0),
            "{size:?}: {report:?}"
        );
    }
}

#[test]
fn normals_near_the_poles_are_true_at_any_size() {
    check_normals_near_the_poles(&CPU);
}
