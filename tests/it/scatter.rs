//! A scatter's points: their spacing, their spectrum, and that every chunk finds the same ones.

use std::collections::{BTreeSet, HashMap};

use rustfft::{FftPlanner, num_complex::Complex};
use wgpu_perlin::*;

use crate::common::*;

pub fn listed(recipe: &Recipe, chunk: Chunk) -> Vec<ScatterPoint> {
    let mut points = Vec::new();
    let name = recipe.scatters.keys().next().unwrap();
    Sampler::new(recipe).unwrap().fill_scatter(name, chunk, &mut points).unwrap();
    points
}

/// A texel to a cell, and a spacing of 1.
fn world(side: u32) -> Recipe {
    Recipe::new(side).scale(f64::from(side)).scatter("trees", Scatter::new(1.0))
}

fn least_distance(points: &[ScatterPoint]) -> f64 {
    let mut bins = HashMap::<[i64; 2], Vec<[f64; 2]>>::new();
    let mut least = f64::MAX;
    for &ScatterPoint { position: position @ [x, y], .. } in points {
        let bin = position.map(|along| (along / 1.5).floor() as i64);
        let near =
            (0..9).filter_map(|index| bins.get(&[bin[0] + index % 3 - 1, bin[1] + index / 3 - 1])).flatten();
        least = near.map(|other| (other[0] - x).hypot(other[1] - y)).fold(least, f64::min);
        bins.entry(bin).or_default().push(position);
    }
    least
}

fn four_chunks(recipe: &Recipe, [x, y]: [i64; 2], side: u32) -> Vec<ScatterPoint> {
    [[1, 1], [0, 0], [1, 0], [0, 1]]
        .into_iter()
        .flat_map(|[right, down]| listed(recipe, Chunk::flat([x + right, y + down], side)))
        .collect()
}

#[test]
fn a_million_points_keep_their_spacing_and_are_dense() {
    let points = four_chunks(&world(64), [-1, -1], 700);
    assert!(points.len() > 1_000_000 && points.len() as f64 > 0.5 * 1400.0 * 1400.0, "{}", points.len());
    assert!((1.0..1.1).contains(&least_distance(&points)));
    assert_eq!(points.iter().map(|point| point.id).collect::<BTreeSet<_>>().len(), points.len());
    // Borders are as dense as middles.
    let on_borders =
        points.iter().filter(|point| point.position.iter().any(|along| along.abs() < 1.0)).count();
    assert!((on_borders as f64 / (4.0 * 1400.0 * 0.524) - 1.0).abs() < 0.05, "{on_borders}");
}

#[test]
fn the_spacing_holds_far_out_and_across_a_wrap() {
    // The lattice's cells are counted in 32 bits, which run over here.
    let overflow = (2f64.powi(31) * 1.38 * 1.001 / 100.0) as i64;
    for position in [[10_000_000, -10_000_000], [overflow - 1, overflow], [2 * overflow, 0]] {
        assert!(least_distance(&four_chunks(&world(64), position, 100)) >= 1.0, "{position:?}");
    }
    for (side, seamless) in
        [(2, "all"), (3, "all"), (7, "all"), (7, "x"), (40, "torus"), (100, "y"), (181, "all"), (400, "all")]
    {
        let recipe = world(side).seamless(seamless.parse().unwrap()).offset([0.3, -77.7]);
        let (points, own) =
            (four_chunks(&recipe, [-1, -1], side), listed(&recipe, Chunk::flat([0, 0], side)));
        assert!(least_distance(&points) >= 1.0, "{side} {seamless}");
        if seamless == "all" && side > 2 {
            assert!(
                own.len() as f64 >= 0.44 * f64::from(side * side) && points.len() == 4 * own.len(),
                "{side}"
            );
            assert!(side < 7 || own.len() as f64 >= 0.5 * f64::from(side * side));
            assert_eq!(points.iter().map(|point| point.id).collect::<BTreeSet<_>>().len(), own.len());
        }
    }
}

/// A grid puts the power of nearly all its points into a few frequencies. Chance alone lifts one of four million to 15 times its
/// ring's mean, and the strongest ring of points that keep their distance has twice the power of white noise.
#[test]
fn the_spectrum_shows_no_grid() {
    const SIDE: usize = 2048;
    let points = listed(&world(64), Chunk::flat([0, 0], 1024));
    let mut bins = vec![Complex::new(-(points.len() as f32) / (SIDE * SIDE) as f32, 0.0); SIDE * SIDE];
    points.iter().for_each(|point| {
        bins[(2.0 * point.position[1]) as usize * SIDE + (2.0 * point.position[0]) as usize] += 1.0
    });
    let fft = FftPlanner::new().plan_fft_forward(SIDE);
    fft.process(&mut bins);
    let mut bins: Vec<_> = (0..SIDE * SIDE).map(|index| bins[index % SIDE * SIDE + index / SIDE]).collect();
    fft.process(&mut bins);
    let power = |index: usize| bins[index].norm_sqr() / points.len() as f32;
    let strongest = (0..SIDE * SIDE).map(power).fold(0.0, f32::max);
    assert!(strongest < 45.0, "{strongest}");

    // No direction has more than another.
    let mut sectors = [(0.0, 0.0); 12];
    for index in 0..SIDE * SIDE {
        let [x, y] =
            [index % SIDE, index / SIDE].map(|bin| ((bin + SIDE / 2) % SIDE) as f32 - SIDE as f32 / 2.0);
        if (600.0..1000.0).contains(&x.hypot(y)) {
            let sector = &mut sectors[(y.atan2(x).to_degrees() + 367.5) as usize / 15 % 12];
            *sector = (sector.0 + power(index), sector.1 + 1.0);
        }
    }
    let (weakest, strongest) = extremes(&sectors.map(|(power, count)| power / count));
    assert!(strongest < 1.3 * weakest, "{sectors:?}");
}

fn forest() -> Recipe {
    let text = "size = 256\nseed = 5\nfield.land.octaves = 5\nlayer = [{ formula = 'land' }]
        scatter.trees = { spacing = 0.1, chance = 'smoothstep(0.4, 0.6, land)', radius = [0.02, 0.05], rotate = [0, 360], stretch = [1, 2] }";
    Recipe::from_toml(text).unwrap()
}

#[test]
fn four_chunks_have_exactly_the_points_of_the_area_that_they_cover() {
    for [x, y] in [[0, 0], [-1, -1], [250_000_000, -250_000_000]] {
        let sorted = |mut points: Vec<ScatterPoint>| {
            points.sort_by_key(|point| point.id);
            points
        };
        let whole = sorted(listed(&forest(), Chunk::flat([x, y], 128)));
        assert!(whole.len() > 100);
        assert_eq!(sorted(four_chunks(&forest(), [2 * x, 2 * y], 64)), whole);
        assert_eq!(sorted(listed(&forest(), Chunk::flat([x, y], 16).lod(3).shared_border(true))), whole);
    }
}

#[test]
fn a_point_has_its_height_and_its_chance() {
    let (points, exact) =
        (listed(&forest(), Chunk::flat([0, 0], 512)), reference::Reference::new(&forest()).unwrap());
    for point in &points {
        let height = exact.height([point.position[0], point.position[1], 0.0]);
        assert!((f64::from(point.height) - height).abs() < 1e-5 && height > 0.4);
        assert!(
            (0.02..0.05).contains(&point.radius)
                && (0.0..360.0).contains(&point.rotate)
                && (1.0..2.0).contains(&point.stretch)
        );
    }
    let ids = |chance: &str| -> BTreeSet<_> {
        let recipe = Edit::new().set("scatter.trees.chance", chance).apply(&forest()).unwrap();
        listed(&recipe, Chunk::flat([0, 0], 512)).iter().map(|point| point.id).collect()
    };
    let [all, most, few] = ["none", "0.7", "0.2"].map(ids);
    assert!(few.is_subset(&most) && most.is_subset(&all) && ids("0").is_empty() && ids("1") == all);
    assert!((few.len() as f64 / all.len() as f64 - 0.2).abs() < 0.02);
}

/// No release may change these. `tests/bakes.toml` takes the same scatters to other processors.
#[test]
fn the_points_are_frozen() {
    let checksum = |recipe: Recipe| {
        let points = listed(&recipe, Chunk::flat([-3, 1 << 20], 300))
            .into_iter()
            .map(|point| ScatterPoint { height: 0.0, ..point });
        twox_hash::XxHash3_64::oneshot(bytemuck::cast_slice(&points.collect::<Vec<_>>()))
    };
    assert_eq!(
        [checksum(forest()), checksum(forest().seamless(Seamless::All))],
        [0x56cba24ce0387625, 0x3257c5843cf407c3]
    );
}

#[test]
fn the_command_lists_the_points_of_the_picture() {
    let folder = Folder::new();
    folder.write("forest.toml", forest().strength(2.0).to_toml());
    let ran = folder.ok("render forest.toml -o trees.csv");
    let text = String::from_utf8(folder.read("trees.csv")).unwrap();
    let mut lines = text.lines();
    assert_eq!(lines.next(), Some("id,x,y,height,radius,rotate"));
    let rows = |point: &ScatterPoint| {
        format!(
            "{},{},{},{},{},{}",
            point.id,
            point.position[0],
            point.position[1],
            2.0 * point.height,
            point.radius,
            point.rotate
        )
    };
    let expected: BTreeSet<_> = listed(&forest(), Chunk::flat([0, 0], 256)).iter().map(rows).collect();
    assert_eq!(lines.map(String::from).collect::<BTreeSet<_>>(), expected);
    assert!(ran.stderr.contains(&format!("{} points", expected.len())));
    assert_eq!(folder.ok("render forest.toml --format csv -o -").text(), text);
    assert!(
        folder.ok("render forest.toml --region 0,0,64x64 --format csv -o -").text().len() < text.len() / 4
    );

    folder.run("render -o t.csv").assert_failed(2, &["no scatter", "[scatter.NAME]"]);
    folder.run("render pebbles -o t.csv").assert_failed(2, &["--scatter", "gravel or stones"]);
    folder.run("render pebbles --scatter stone -o t.csv").assert_failed(2, &["did you mean \"stones\""]);
    folder.run("render pebbles --scatter stones -o t.png").assert_failed(2, &["--scatter", ".csv"]);
    folder.run("render forest.toml --tiles 64 -o t.csv").assert_failed(2, &["one file"]);
    folder.run("render forest.toml --scale 1e5 -o t.csv").assert_failed(2, &["at most", "wider spacing"]);
    assert_eq!(folder.names(), ["forest.toml", "trees.csv"]);
}

#[test]
fn a_call_past_a_limit_is_refused_and_keeps_the_list() {
    let (sampler, mut points) = (Sampler::new(&world(64)).unwrap(), vec![ScatterPoint::default()]);
    let mut fault = |name, chunk| sampler.fill_scatter(name, chunk, &mut points).unwrap_err().to_string();
    assert!(fault("trees", Chunk::flat([0, 0], 1 << 13)).contains("at most 16777216"));
    assert!(fault("trees", Chunk::flat([1 << 36, 0], 64)).contains("come nearer"));
    assert!(fault("tree", Chunk::flat([0, 0], 64)).contains("did you mean"));
    assert_eq!(points.len(), 1);
}
