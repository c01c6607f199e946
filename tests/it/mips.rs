//! Mip levels, of KTX2 files here and of textures in `gpu::embedding`. Each check takes a function that
//! gives a recipe's levels as floats.

use wgpu_perlin::*;

use crate::common::*;

pub type Levels = fn(&Recipe) -> Vec<Vec<f32>>;

/// The next level of grey texels, by cutting each into as many parts as the new level has texels.
pub fn area_average(texels: &[f32], size: [usize; 3]) -> Vec<f32> {
    let halved = size.map(|side| (side / 2).max(1));
    let parts = |axis: usize, index: usize| {
        (index * size[axis]..(index + 1) * size[axis]).map(move |part| part / halved[axis])
    };
    let texel = |i: usize| {
        let (x, y, z) = (i % halved[0], i / halved[0] % halved[1], i / halved[0] / halved[1]);
        let rows = parts(2, z).flat_map(|z| parts(1, y).map(move |y| z * size[1] + y));
        mean(rows.flat_map(|row| parts(0, x).map(move |x| texels[row * size[0] + x]))) as f32
    };
    (0..halved.iter().product()).map(texel).collect()
}

pub fn check(levels_of: Levels) {
    for size in [[13, 7, 5], [7, 3, 1], [16, 8, 4], [1, 9, 1]] {
        let levels = levels_of(&Recipe::new(size).scale(3.0));
        for (level, pair) in levels.windows(2).enumerate() {
            let expected = area_average(&pair[0], size.map(|side| (side as usize >> level).max(1)));
            assert!(max_difference(&pair[1], &expected) < 1e-6, "{size:?}, level {level}");
        }
    }

    // One sine wave across 1000 texels. Texel 500 is on its crossing, and that texel's middle is at 0.5005.
    let wave =
        Recipe::new([1000, 1]).field(Field::default().wave(Wave::Stripes([0.125, 0.0])).distortion(0.0));
    for level in levels_of(&wave).iter().filter(|level| level.len() >= 7) {
        let before = (level.len() / 4..).find(|&x| level[x + 1] < 0.5).unwrap();
        let between = (level[before] - 0.5) / (level[before] - level[before + 1]);
        let crossing = (before as f32 + 0.5 + between) / level.len() as f32;
        assert!((crossing - 0.5005).abs() < 1e-4, "{crossing} among {}", level.len());
    }

    let normals = levels_of(&Recipe::preset("stone").unwrap().size(100).map(Map::Normal));
    for texel in normals.concat().chunks(4) {
        let squared: f32 = texel[..3].iter().map(|value| (2.0 * value - 1.0).powi(2)).sum();
        assert!((squared - 1.0).abs() < 1e-4, "{texel:?}");
    }

    // Clear green must not tint opaque red.
    let cutout = levels_of(&Recipe::new(32).ramp("steps(#00ff0000, red)".parse().unwrap()));
    let &[red, green, _, alpha] = &cutout.last().unwrap()[..] else { panic!() };
    assert!(red > 0.999 && green < 1e-3 && (0.3..0.7).contains(&alpha), "{:?}", cutout.last());
}

#[test]
fn ktx2_levels_average_areas_keep_normals_whole_and_weigh_colour_by_alpha() {
    check(|recipe| {
        let (mut bytes, output) =
            (Vec::new(), Output::default().format(Format::Ktx2).depth(Depth::F32).mips(true));
        CPU.write(recipe, &mut bytes, &output).unwrap();
        let file = ktx2::Reader::new(bytes).unwrap();
        file.levels().map(|level| bytemuck::pod_collect_to_vec(level.data)).collect()
    });
}
