//! Random recipes. `PERLIN_RANDOM_RECIPES=1000 cargo test random_` is the long run.

use std::cell::Cell;

use proptest::{option, prelude::*, sample::select, test_runner::TestRunner};
use wgpu_perlin::*;

use crate::common::*;

fn sometimes<T: Strategy>(strategy: T) -> impl Strategy<Value = Option<T::Value>> {
    option::weighted(0.2, strategy)
}

fn mostly<T: Clone + std::fmt::Debug>(usual: T, other: impl Strategy<Value = T>) -> impl Strategy<Value = T> {
    option::weighted(0.4, other).prop_map(move |other| other.unwrap_or(usual.clone()))
}

fn far() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), -300.0..300.0, -1e9..1e9, select(&[-1e9, 1e9][..])]
}

prop_compose! {
    fn noise()(
        choices in (mostly(Basis::Perlin, select(Basis::ALL)), mostly(Fractal::Fbm, select(Fractal::ALL)), mostly(Fade::Quintic, select(Fade::ALL))),
        options in (select(Gradients::ALL), select(Worley::ALL), 1..5u32),
        scale in mostly([1.0; 2], [0.2..4.0, 0.2..4.0]), offset in mostly([0.0; 3], [-9.0..9.0, -9.0..9.0, -9.0..9.0]),
        seed in option::of(any::<u64>()), octaves in 1..6u32, first in mostly(0, 0..3u32),
        lacunarity in mostly(2.0, 0.7..3.0), persistence in mostly(0.5, 0.0..1.2), unshifted in sometimes(Just([0.0; 3])),
        more in (option::weighted(0.1, -200.0..200.0), mostly(0.8, 0.0..1.0), mostly(Metric::Euclidean, select(Metric::ALL))),
    ) -> Noise {
        let mut noise = Noise::new(choices.0).fractal(choices.1).fade(choices.2).gradients(options.0).worley(options.1).block(options.2);
        noise = noise.scale(scale).offset(offset).octaves(octaves).first_octave(first).lacunarity(lacunarity).persistence(persistence);
        (noise.seed, noise.octave_shift) = (seed, unshifted.unwrap_or(noise.octave_shift));
        (noise.rotate, noise.jitter, noise.metric) = more;
        noise
    }
}

prop_compose! {
    fn shape()(
        levels in sometimes([0.0..0.45, 0.55..1.0]), bias in sometimes(0.1..0.9), gain in sometimes(0.1..0.9),
        terraces in option::weighted(0.1, 2..9u32), riser in mostly(0.0, 0.1..1.0),
    ) -> Shape {
        let mut shape = Shape::default().riser(riser);
        (shape.levels, shape.bias, shape.gain, shape.terraces) = (levels, bias, gain, terraces);
        shape
    }
}

prop_compose! {
    fn curve()(points in prop::collection::vec([0.05..0.4, 0.0..1.0], 2..7)) -> Curve {
        let rising = points.into_iter().scan(-0.1, |x, [step, y]| {
            *x += step;
            Some([*x, y])
        });
        Curve::new(rising).unwrap()
    }
}

prop_compose! {
    fn image()(size in [1..9u32, 1..9u32], codes in prop::collection::vec(any::<u16>(), 64), depth in 0..3, filter in mostly(Filter::Cubic, select(Filter::ALL))) -> Image {
        let codes = codes.into_iter().take((size[0] * size[1]) as usize);
        let image = match depth {
            0 => Image::from_u8(size, codes.map(|code| code as u8).collect::<Vec<_>>()),
            1 => Image::from_u16(size, codes.collect::<Vec<_>>()),
            _ => Image::from_f32(size, codes.map(|code| f32::from(code) / 5e4 - 0.2).collect::<Vec<_>>()),
        };
        image.unwrap().filter(filter)
    }
}

prop_compose! {
    fn field()(
        extras in (option::weighted(0.1, curve()), option::weighted(0.1, image())),
        noise in noise(), warp in sometimes((-1.5..1.5, noise())), shape in shape(), abs in mostly(false, any::<bool>()),
        wave in sometimes(prop_oneof![[-3.0..3.0, -3.0..3.0].prop_map(Wave::Stripes), (0.1..3.0).prop_map(Wave::Rings)]),
        distortion in -2.0..2.0, center in option::of([-5.0..5.0, -5.0..5.0]), erosion in option::weighted(0.05, 0.0..1.0),
    ) -> Field {
        let mut field = Field::new(noise).shape(shape).abs(abs).distortion(distortion);
        (field.warp, field.wave, field.center) = (warp.map(|(amount, noise)| Warp::new(amount, noise)), wave, center);
        (field.curve, field.image) = extras;
        if field.image.is_some() {
            (field.wave, field.abs) = (None, false);
        }
        field.erosion = erosion.map(|amount| Erosion::from(amount).octaves(2));
        field
    }
}

prop_compose! {
    fn layer()(
        field in field().boxed(), mask in sometimes(field().boxed()), amplitude in mostly(1.0, -1.5..1.5), opacity in mostly(1.0, 0.0..1.0),
        color in mostly([1.0; 3], [-0.5..1.5, -0.5..1.5, -0.5..1.5]), blend in mostly(Blend::Add, select(Blend::ALL)), paint in mostly(Paint::Rgb, select(Paint::ALL)),
        tints in [sometimes(select(&["40", "200 * u - v"][..])), sometimes(select(&["0", "0.5 + v"][..]))],
    ) -> Layer {
        let mut layer = Layer::new(field).amplitude(amplitude).opacity(opacity).color(color).blend(blend).paint(paint);
        layer.mask = mask;
        [layer.hue, layer.saturation] = tints.map(|tint| tint.map(|text| text.parse::<Formula>().unwrap().into()));
        layer
    }
}

prop_compose! {
    pub fn recipe()(
        window in ([1..40u32, 1..30u32], 0.3..12.0, [far(), far()], far(), option::of(any::<u64>())),
        period in mostly(256, select(&[512, 4096, 65_536][..])), seamless in mostly(Seamless::None, select(Seamless::ALL)),
        band_limit in mostly(false, Just(true)), slices in sometimes((2..4u32, any::<bool>(), any::<bool>())),
        layers in prop::collection::vec(layer().boxed(), 1..4), base in mostly([0.0; 3], [0.0..1.0, 0.0..1.0, 0.0..1.0]),
        turn_and_curve in (sometimes(-200.0..200.0), option::weighted(0.1, curve())), antialias in option::weighted(0.1, 2..4u32),
        shape in shape().boxed(), more in (sometimes(Just(true)), mostly(Projection::Flat, select(Projection::ALL)), sometimes([-9.0..9.0, -9.0..9.0]), sometimes(field().boxed())),
        ramp in sometimes(select(&["terrain", "red, #0000ff80 30%, white", "steps(red, lime, blue)"][..])),
        map in (mostly(Map::Color, select(Map::ALL)), -2.0..2.0, select(NormalY::ALL)), channels in sometimes(select(Channels::ALL)), range in sometimes([-900.0..0.0, 1.0..900.0]),
    ) -> Recipe {
        let mut recipe = Recipe::new(window.0).scale(window.1).offset(window.2).z(window.3).period(period).seamless(seamless).band_limit(band_limit);
        recipe = recipe.layers(layers).base(base).shape(shape).normalize(more.0.is_some()).map(map.0).strength(map.1).normal_y(map.2);
        (recipe.seed, recipe.channels, recipe.ramp) = (window.4, channels, ramp.map(|ramp| ramp.parse().unwrap()));
        (recipe.projection, recipe.drift, recipe.material.height, recipe.range) = (more.1, more.2, more.3, range);
        ((recipe.longitude, recipe.curve), recipe.antialias) = (turn_and_curve, antialias.unwrap_or(1));
        if recipe.projection == Projection::Cube {
            recipe.size = recipe.size.height.div_ceil(2).into();
        }
        recipe.pack = (recipe.map == Map::Packed).then(|| "normal_x, red, occlusion, 1 - height".parse().unwrap());
        recipe.material.emission = (recipe.map == Map::Emission).then(|| Field::from("height".parse::<Formula>().unwrap()));
        recipe = recipe.for_map(recipe.map);
        match slices {
            Some((count, true, looped)) => (recipe.frames, recipe.looped, recipe.speed) = (count, looped, 9.0),
            Some((count, false, _)) => recipe.size.depth = count,
            None => {}
        }
        recipe
    }
}

/// Formulas of these `names`, in which every operator and function turns up.
fn formula(names: &'static [&'static str]) -> impl Strategy<Value = Formula> {
    let numbers = prop_oneof![
        (0..4u32).prop_map(|whole| whole.to_string()),
        (0.0..2.0f64).prop_map(|number| format!("{number:.3}"))
    ];
    let leaves = prop_oneof![2 => select(names).prop_map(String::from), 1 => select(&["u", "v", "w", "x", "y", "z", "latitude", "longitude", "pi", "knob"][..]).prop_map(String::from), 1 => numbers];
    const FORMS: &[&str] = &[
        "(A + B)",
        "(A - B)",
        "A * B",
        "A / B",
        "-A",
        "abs(A - B)",
        "min(A, B)",
        "max(A, B)",
        "clamp(A, B, C)",
        "mix(A, B, C)",
        "step(A, B)",
        "smoothstep(A, B, C)",
        "floor(A)",
        "fract(A)",
        "sqrt(A)",
        "pow(A, B)",
        "exp(A)",
        "sin(A)",
        "cos(A)",
        "hypot(A, B)",
        "hypot(A, B, C)",
        "atan2(A - 0.5, B - 0.5)",
        "log(A)",
        "tanh(A - B)",
        "random(9 * A)",
        "random(A, 5 * B, C)",
        "moved(a, A, B)",
        "moved(b, A, B, C)",
        "at(a, A, B)",
        "at(b, A, B, C)",
    ];
    let terms = leaves.prop_recursive(3, 12, 3, |inner| {
        (select(FORMS), [inner.clone(), inner.clone(), inner])
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    });
    terms.prop_map(|text| text.parse().unwrap())
}

prop_compose! {
    fn formula_field(names: &'static [&'static str])(
        formula in formula(names), warp in sometimes((-1.0..1.0, noise())), shape in mostly(Shape::default(), shape()),
    ) -> Field {
        let mut field = Field::from(formula).shape(shape);
        field.warp = warp.map(|(amount, noise)| Warp::new(amount, noise));
        field
    }
}

prop_compose! {
    pub fn recipe_of_formulas()(
        size in [1..30u32, 1..20u32, 1..3u32], scale in 0.3..6.0, offset in [-3.0..3.0, -3.0..3.0], seamless in mostly(Seamless::None, select(Seamless::ALL)),
        noises in [field().boxed(), field().boxed()], mixed in formula_field(&["a", "b"]).boxed(),
        top in formula_field(&["a", "b", "c", "slope(a)", "slope(c)"]).boxed(), mask in sometimes(formula_field(&["a", "c", "slope(b)"]).boxed()),
        layer in layer().boxed(), ramp in sometimes(Just("red, #0000ff80 30%, white")), map in mostly(Map::Color, select(Map::ALL)),
        pack in prop::collection::vec(formula(&["a", "c", "green", "height"]), 1..5),
    ) -> Recipe {
        let ([a, b], mut layer) = (noises, layer);
        (layer.field, layer.mask, layer.ramp) = (top, mask, ramp.map(|ramp| ramp.parse().unwrap()));
        let recipe = Recipe::new(size).scale(scale).offset(offset).seamless(seamless).map(map).base(0.25);
        let recipe = if map == Map::Packed { recipe.pack(Pack::new(pack).unwrap()) } else { recipe };
        recipe.named_field("a", a).named_field("b", b).named_field("c", mixed).parameter("knob", scale / 6.0).layers([layer])
    }
}

const BAKES: &[&str] =
    &["blur(A, B)", "distance(A, B)", "flooded(A)", "flooded(A, B)", "catchment(A)", "catchment(A, B)"];

prop_compose! {
    /// Two calls, one inside the other. With more than a blur among the `forms`, fields are measured and get rivers too.
    pub fn recipe_of_bakes(forms: &'static [&'static str])(
        size in [1..30u32, 1..20u32], bake in 1..40u32, scale in 0.3..6.0, offset in [-3.0..3.0, -3.0..3.0], seamless in select(Seamless::ALL),
        inner in select(forms), outer in select(forms), numbers in [0.0..1.0, 0.0..1.0], noise in noise(), warp in sometimes(-1.0..1.0),
        rivers in sometimes(0.0..1.0), measured in [mostly(false, Just(true)), mostly(false, Just(true))],
        top in select(&["c", "a - c", "slope(b) + c", "moved(c, a, 0.3)"][..]), map in select(&[Map::Color, Map::Color, Map::Normal][..]),
    ) -> Recipe {
        let call = |form: &str, of: &str, number: f64| form.replace('A', of).replace('B', &number.to_string()).parse::<Formula>().unwrap();
        let mut a = Field::new(noise);
        a.warp = warp.map(Warp::from);
        if forms.len() > 1 {
            (a.rivers, a.equalize, a.normalize) = (rivers.map(Rivers::from), measured[0], measured[1]);
        }
        let recipe = Recipe::new(size).bake(bake).scale(scale).offset(offset).seamless(seamless).map(map).strength(0.1);
        let recipe = recipe.named_field("a", a).named_field("b", call(inner, "a", numbers[0])).named_field("c", call(outer, "a + b", numbers[1]));
        recipe.field(top.parse::<Formula>().unwrap())
    }
}

const STAMPS: &[&str] = &[
    "max(1 - hypot(stamp_x, stamp_y), 0) * (0.5 + stamp_random(1))",
    "stamp_x - stamp_y * a",
    "at(a, stamp_x + 3 * stamp_random(2), stamp_y)",
    "moved(cone, 0.2 * a, 0.1) + slope(cone)",
    "cone * moved(a, stamp_x, stamp_y)",
];

prop_compose! {
    fn scatter()(
        spacing in 0.15..1.5, radius in option::of([0.1..1.0, 0.3..2.0]), rotate in mostly([0.0; 2], [-400.0..400.0, -400.0..400.0]),
        stretch in mostly([1.0; 2], [1.0..3.0, 1.0..6.0]), seed in sometimes(any::<u64>()),
        chance in option::of(select(&["0.6", "step(0.5, a)", "1.5 * a * u", "slope(a)"][..])),
    ) -> Scatter {
        let mut scatter = Scatter::new(spacing).rotate(rotate).stretch(stretch);
        (scatter.radius, scatter.seed) = (radius.map(|radius| radius.map(|share| share * spacing).into()), seed);
        scatter.chance = chance.map(|text| text.parse::<Formula>().unwrap().into());
        scatter
    }
}

prop_compose! {
    /// Two fields of one scatter: a formula, and a noise or an image.
    pub fn recipe_of_stamps()(
        size in [1..50u32, 1..30u32, 1..3u32], scale in prop_oneof![4 => 1.5..8.0, 1 => 50.0..900.0], offset in mostly([0.0; 2], [far(), far()]),
        seamless in mostly(Seamless::None, select(Seamless::ALL)), seed in option::of(any::<u64>()), antialias in option::weighted(0.15, Just(2)),
        scatter in scatter(), body in select(STAMPS), combines in [select(Combine::ALL), select(Combine::ALL)], warp in sometimes(-1.0..1.0),
        a in field().boxed(), other in field().boxed(), map in select(&[Map::Color, Map::Color, Map::Normal][..]),
        top in select(&["b", "b - c", "slope(b)", "moved(a, b, 0.3)", "moved(c, a, 0)"][..]),
    ) -> Recipe {
        let formula = |text: &str| Field::from(text.parse::<Formula>().unwrap());
        let mut b = formula(body).stamp("points").combine(combines[0]);
        b.warp = warp.map(Warp::from);
        // `at` goes by `x` and `y`, which keep only seven digits.
        let offset = if body.starts_with("at(") { [0.0; 2] } else { offset };
        let mut recipe = Recipe::new(size).scale(scale).offset(offset).seamless(seamless).map(map).strength(0.1).field(formula(top));
        (recipe.seed, recipe.antialias) = (seed, antialias.unwrap_or(1));
        let recipe = recipe.scatter("points", scatter).named_field("cone", formula("max(1 - hypot(stamp_x, stamp_y), 0)"));
        recipe.named_field("a", a).named_field("b", b).named_field("c", other.stamp("points").combine(combines[1]))
    }
}

prop_compose! {
    fn changing_field()(mut field in field(), basis in select(&[Basis::Perlin, Basis::Simplex, Basis::Value][..]), pace in mostly(1.0, 0.0..3.0)) -> Field {
        field.noise = field.noise.clone().pace(pace);
        // Any other basis stays, and holds still.
        for noise in [Some(&mut field.noise), field.warp.as_mut().map(|warp| &mut warp.noise)].into_iter().flatten() {
            match noise.basis {
                Basis::Perlin | Basis::Perlin2 | Basis::Simplex2 => noise.basis = basis,
                Basis::Simplex | Basis::Value => {}
                _ => noise.pace = 0.0,
            }
        }
        field
    }
}

prop_compose! {
    pub fn recipe_of_time()(
        size in [1..40u32, 1..20u32], depth in mostly(1, 2..5u32), scale in 1.5..8.0, offset in mostly([0.0; 2], [far(), far()]),
        seamless in mostly(Seamless::None, select(Seamless::ALL)), projection in mostly(Projection::Flat, select(Projection::ALL)),
        time in prop_oneof![-3.0..3.0, -1e6..1e6], frames in mostly(1, 2..200u32), looped in any::<bool>(), drift in sometimes([-2.0..2.0, -2.0..2.0]),
        seed in option::of(any::<u64>()), band_limit in mostly(false, any::<bool>()), a in changing_field().boxed(), b in changing_field().boxed(),
        top in select(&["a", "a - b", "slope(a) / 9", "moved(a, b, 0.3)", "a * clamp(time, 0.2, 1)"][..]),
    ) -> Recipe {
        let size = if projection == Projection::Cube { [size[1], size[1], 1] } else { [size[0], size[1], depth] };
        let mut recipe = Recipe::new(size).scale(scale).offset(offset).seamless(seamless).projection(projection).band_limit(band_limit);
        (recipe.seed, recipe.drift) = (seed, drift);
        let recipe = recipe.time(time).frames(frames).looped(looped && frames > 1).named_field("a", a).named_field("b", b);
        recipe.field(top.parse::<Formula>().unwrap())
    }
}

/// A region inside a texture, from four numbers between 0 and 1.
fn region(size: Size, [x, y, width, height]: [f64; 4]) -> Region {
    let part = |side: u32, start: f64, length: f64| {
        let start = (f64::from(side) * start) as u32;
        (start, 1 + (f64::from(side - start) * length) as u32)
    };
    let ((x, width), (y, height)) = (part(size.width, x, width), part(size.height, y, height));
    Region::new(x, y, width, height)
}

fn shares() -> impl Strategy<Value = [f64; 4]> {
    [0.0..1.0, 0.0..1.0, 0.0..1.0, 0.0..1.0]
}

pub fn check_plain_noise(engine: &Engine) {
    let scale = prop_oneof![0.01..20.0, 20.0..400.0, 1e3..1e6];
    let inputs =
        ([1..300u32, 1..40u32], scale, [far(), far()], far(), option::of(any::<u64>()), 1..=24u32, shares());
    let checked =
        TestRunner::new(cases(64)).run(&inputs, |(size, scale, offset, z, seed, octaves, shares)| {
            let mut recipe = Recipe::new(size).scale(scale).offset(offset).z(z).octaves(octaves);
            recipe.seed = seed;
            assert!(assert_parity(engine, &recipe).max_error < 1e-5);
            let region = region(recipe.size, shares);
            assert_chunk_joins(engine, &recipe, region);
            assert!(
                max_difference(
                    &engine.render_region::<u16>(&recipe, region).unwrap(),
                    &REFERENCE.render_region(&recipe, region).unwrap()
                ) <= 1.0
            );
            assert_eq!(
                engine.render_region::<u8>(&recipe, region).unwrap(),
                cut(&engine.render::<u8>(&recipe).unwrap(), &recipe, region)
            );
            Ok(())
        });
    checked.unwrap();
}

pub fn check_recipes(engine: &Engine, quick_share: u32) {
    check(engine, recipe(), quick_share);
}

pub fn check_formulas(engine: &Engine, quick_share: u32) {
    check(engine, recipe_of_formulas(), quick_share);
}

pub fn check_bakes(engine: &Engine, quick_share: u32) {
    check(engine, recipe_of_bakes(BAKES), quick_share);
}

pub fn check_stamps(engine: &Engine, quick_share: u32) {
    check(engine, recipe_of_stamps(), quick_share);
}

pub fn check_time(engine: &Engine, quick_share: u32) {
    check(engine, recipe_of_time(), quick_share);
}

/// Runs `test` on `quick_count` valid recipes, or on as many as the long run asks for. Gives how many that was.
pub fn for_each(
    recipes: impl Strategy<Value = Recipe>,
    quick_count: u32,
    test: impl Fn(Recipe, [f64; 4]),
) -> u32 {
    let count = std::env::var("PERLIN_RANDOM_RECIPES").map_or(quick_count, |count| count.parse().unwrap());
    let valid = recipes.prop_filter("choices that go together", |recipe| recipe.validate().is_ok());
    let checked = TestRunner::new(cases(count)).run(&(valid, shares()), |(recipe, shares)| {
        test(recipe, shares);
        Ok(())
    });
    checked.unwrap();
    count
}

/// Chance also writes formulas such as `sin(exp(latitude))`, which no f32 can follow. A comparison of one excuses
/// too much to pass, or to tell anything. Only a few recipes may be like that, and no other may have a wrong texel.
fn check(engine: &Engine, recipes: impl Strategy<Value = Recipe>, quick_count: u32) {
    let unproved = Cell::new(0);
    let count = for_each(recipes, quick_count, |recipe, shares| {
        assert_eq!(Recipe::from_toml(&recipe.to_toml()).as_ref(), Ok(&recipe));
        assert_eq!(Recipe::from_json(&serde_json::to_string(&recipe).unwrap()).as_ref(), Ok(&recipe));
        let report = Comparison::default().engine(&recipe, engine).unwrap();
        let is_past_the_cap = report.edge_texels - report.tie_texels > report.texels.div_ceil(100);
        assert!(report.wrong_texels == 0 || is_past_the_cap, "{report:?}\n{}", recipe.to_toml());
        report.failure.iter().for_each(|failure| println!("{failure}\n{}", recipe.to_toml()));
        unproved.set(unproved.get() + u32::from(!report.passed()));
        assert_chunk_joins(engine, &recipe, region(recipe.size, shares));
    });
    println!("{} of {count} recipes were not proved", unproved.get());
    assert!(unproved.get() <= count.div_ceil(25));
}

#[test]
fn plain_noise_has_parity_and_joins_on_the_cpu() {
    check_plain_noise(&CPU);
}

#[test]
fn random_recipes_have_parity_and_join_on_the_cpu() {
    check_recipes(&CPU, 300);
}

#[test]
fn random_formulas_have_parity_and_join_on_the_cpu() {
    check_formulas(&CPU, 300);
}

#[test]
fn random_bakes_have_parity_and_join_on_the_cpu() {
    check_bakes(&CPU, 60);
}

#[test]
fn random_stamps_have_parity_and_join_on_the_cpu() {
    check_stamps(&CPU, 150);
}

#[test]
fn random_instants_have_parity_and_join_on_the_cpu() {
    check_time(&CPU, 150);
}
