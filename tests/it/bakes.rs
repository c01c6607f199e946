//! Rivers, lakes, blur and distance, and fields that are measured. `scripts/outside bakes` holds them against other programs.

use std::{
    ops::ControlFlow,
    sync::{Arc, Mutex},
};

use wgpu_perlin::{reference::Reference, *};

use crate::common::*;

/// `formula` on a field called `land`, which has these keys beside its octaves.
pub fn on_land(keys: &str, land: &str, formula: &str) -> Recipe {
    let text = format!("{keys}\n[field.land]\noctaves = 5\n{land}\n[[layer]]\nformula = '{formula}'");
    Recipe::from_toml(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// An engine of its own, and the totals of the progress that it has finished.
fn watched() -> (Engine, Arc<Mutex<Vec<u64>>>) {
    let totals = Arc::new(Mutex::new(Vec::new()));
    let seen = totals.clone();
    let watch = move |Progress { done, total, .. }| {
        assert!(done <= total);
        seen.lock().unwrap().extend((done == total).then_some(total));
        ControlFlow::Continue(())
    };
    (Engine::new(Backend::Cpu).unwrap().on_progress(watch), totals)
}

pub fn check_known_answers(engine: &Engine) {
    let render = |keys: &str, formula: &str| engine.render::<f32>(&on_land(keys, "", formula)).unwrap();
    // A blur weakens a wave by exp(−2π²σ²/λ²), whatever the bake and the size.
    for (bake, sigma) in [(64, 0.1), (64, 0.5), (100, 0.5), (256, 0.25)] {
        let keys = format!("size = '192x48'\nscale = 4\nseamless = true\nbake = {bake}");
        let left = (-2.0 * (std::f64::consts::PI * sigma / 2.0).powi(2)).exp();
        let (found, expected) =
            (format!("blur(sin(4 * pi * u), {sigma})"), format!("{left} * sin(4 * pi * u)"));
        assert!(max_difference(&render(&keys, &found), &render(&keys, &expected)) < 2e-4, "{bake}, {sigma}");
    }
    // Far from a circle's middle, the distance from it is exact but for a part of a sample.
    for bake in [50, 128] {
        let keys = format!("size = 128\nscale = 4\nbake = {bake}");
        let error = render(
            &keys,
            "(distance(hypot(x - 2, y - 2), 1) - hypot(x - 2, y - 2) + 1) * step(0.3, hypot(x - 2, y - 2))",
        );
        assert!(max_difference(&error, &[0.0; 128 * 128]) < 0.35 * 4.0 / f64::from(bake));
    }
    assert_eq!(render("size = '3x4'\nscale = 3\nbake = 4", "distance(land, 9)"), [-5.0; 12]);
    // A bowl on a plain fills to the plain, and is flat at any size.
    let bowl = "min(hypot(u - 0.5, v - 0.5), 0.3)";
    assert!(
        max_difference(&render("size = 90\nbake = 32", &format!("flooded({bowl})")), &[0.3; 90 * 90]) < 1e-6
    );
    assert_eq!(render("size = 20\nbake = 32", "flooded(u + land / 99) - (u + land / 99)"), [0.0; 400]);
    // On a slope, as much rain passes a column as falls on those above it.
    let shares = render("size = 32\nbake = 32\nseamless = 'y'", "catchment(u)");
    assert!((shares.iter().skip(7).step_by(32).sum::<f32>() - 24.0 / 32.0).abs() < 1e-6);
    assert!(
        max_difference(
            &render("size = 50\nbake = 32\nfield.ramp = 'distance(u, 0.5)'", "slope(ramp)"),
            &[1.0; 2500]
        ) < 1e-4
    );
}

pub fn check_parity_and_joins(engine: &Engine) {
    let recipes = [
        on_land(
            "",
            "rivers = { sea = 0.45 }",
            "land + blur(catchment(land), 0.3) + distance(flooded(land, 0.4), 0.5)",
        ),
        on_land(
            "map = 'normal'\nseamless = 'x'",
            "rivers = 0.3\nlevels = [0.2, 0.8]",
            "flooded(land + u / 9)",
        ),
        on_land("map = 'shaded'\nfield.soft = 'blur(land, 0.2)'", "", "slope(soft) + moved(soft, 9, land)"),
        on_land("", "erosion = 0.3", "slope(land)"),
        on_land(
            "seamless = true",
            "equalize = true\nnormalize = true\nlevels = [0.1, 0.9]",
            "land * blur(land, 9)",
        ),
        on_land(
            "map = 'orm'\nnormalize = true\nmaterial = { baked_occlusion = true, roughness = 'blur(height, 0.4)' }",
            "",
            "land",
        ),
    ];
    for recipe in recipes.map(|recipe| recipe.size([70, 45]).bake(48)) {
        assert!(assert_parity(engine, &recipe).bakes.is_some());
        assert_chunk_joins(engine, &recipe, Region::new(33, 17, 37, 20));
    }
}

#[test]
fn bakes_give_the_known_answers() {
    check_known_answers(&CPU);
    check_known_answers(&REFERENCE);
}

#[test]
fn bakes_have_parity_and_join() {
    check_parity_and_joins(&CPU);
}

#[test]
fn a_bake_is_the_picture_at_its_size_and_moves_with_the_offset() {
    for keys in ["size = '64x40'", "size = '40x64'\noffset = [1e9, 3]\nscale = [3, 5]"] {
        let [plain, baked] =
            ["land + u", "blur(land + u, 0)"].map(|formula| floats(&on_land(keys, "", formula).bake(64)));
        assert!(max_difference(&plain, &baked) < 1e-6);
    }
}

#[test]
fn rivers_lie_in_the_same_places_at_every_size() {
    let recipe = on_land("bake = 128\nscale = 3", "rivers = 0.5\nnormalize = true", "catchment(land)");
    let (small, large) = (floats(&recipe.clone().size(64)), floats(&recipe.size(1024)));
    let same_places: Vec<_> =
        large.chunks(1024).step_by(16).flat_map(|row| row.iter().step_by(16).copied()).collect();
    assert!(small == same_places && extremes(&small).1 > 0.02);
}

#[test]
fn rivers_keep_the_detail_that_is_finer_than_their_bake() {
    let roughness = |land: &str| {
        let heights = floats(&on_land(
            "size = 256\nbake = 32\nscale = 4",
            &format!("persistence = 0.9\n{land}"),
            "land",
        ));
        mean(
            heights
                .chunks(256)
                .flat_map(|row| row.windows(3).map(|near| (near[0] + near[2] - 2.0 * near[1]).abs())),
        )
    };
    assert!((roughness("rivers = 0.5") / roughness("") - 1.0).abs() < 0.1);
}

#[test]
fn only_sediment_raises_the_ground_and_only_in_pits() {
    let keys = "size = 128\nbake = 128\nscale = 3";
    let (cut, filled) =
        (floats(&on_land(keys, "rivers = 0.5", "land")), floats(&on_land(keys, "", "flooded(land)")));
    let highest = cut.iter().zip(&filled).map(|(cut, filled)| cut - filled).fold(f32::MIN, f32::max);
    assert!(highest < 0.01 && mean(filled) - mean(cut) > 0.05, "{highest}");
    let far_from_zero = floats(&on_land(keys, "formula = '1e6 + sin(9 * u) * v'\nrivers = 1", "land"));
    assert!(extremes(&far_from_zero).1 <= 1e6 + 1.0);
}

#[test]
fn a_bake_is_made_again_only_when_what_feeds_it_changes() {
    let ((engine, totals), mut recipe) = (watched(), Recipe::preset("valleys").unwrap().size(16).bake(40));
    let mut samples_baked = |key: &str, value: &str| {
        recipe.set(key, value).unwrap();
        engine.baked(&recipe).unwrap();
        std::mem::take(&mut *totals.lock().unwrap()).iter().sum::<u64>()
    };
    let all = samples_baked("size", "16");
    for (key, value) in
        [("layer[3].color", "red"), ("parameter.snow_line", "0.5"), ("size", "8192"), ("map", "normal")]
    {
        assert_eq!(samples_baked(key, value), 0, "{key}");
    }
    assert!((1..all / 2).contains(&samples_baked("parameter.lakes", "0.2")));
    assert_eq!(samples_baked("seed", "1"), all);
}

#[test]
fn a_baked_recipe_keeps_its_bakes_until_they_are_stale() {
    let recipe =
        on_land("size = 32\nbake = 32\nparameter = { gain = 1, sea = 0.4 }", "", "gain * flooded(land, sea)");
    let refusal = Sampler::new(&recipe).unwrap_err().to_string();
    assert!(
        refusal.contains("flooded") && refusal.contains("Engine::baked") && Reference::new(&recipe).is_err()
    );
    let mut baked = CPU.baked(&recipe).unwrap();
    assert_eq!((&baked, baked.to_toml()), (&recipe, recipe.to_toml()));
    baked.set_parameter("gain", 2.0).and_then(|()| baked.set("ramp", "ice")).unwrap();
    assert!(Sampler::new(&baked).is_ok());
    baked.set_parameter("sea", 0.5).unwrap();
    assert!(Sampler::new(&baked).is_err());
}

#[test]
fn a_world_ends_with_a_bake_that_does_not_wrap() {
    let world = |keys: &str| {
        Sampler::new(&CPU.baked(&on_land(keys, "", "blur(land, 0.2)").size(64).bake(32)).unwrap()).unwrap()
    };
    let fill = |world: &Sampler, chunk: Chunk| {
        let mut heights = vec![0.0f32; chunk.sample_count()];
        world.fill(chunk, &mut heights).map(|()| heights)
    };
    let (island, tiling) = (world(""), world("seamless = true"));
    assert!(
        fill(&island, Chunk::flat([1, 1], 32).shared_border(true)).is_ok()
            && island.height([8.0, 0.0, 0.0]).is_ok()
    );
    let outside = [Chunk::flat([-1, 0], 32), Chunk::flat([0, 1], 32).lod(1), Chunk::volume([0; 3], 2)];
    let errors = outside.map(|chunk| fill(&island, chunk).unwrap_err());
    for error in errors
        .into_iter()
        .chain([island.probe([8.1, 0.0, 0.0]).unwrap_err(), tiling.height([0.0, 0.0, 1.0]).unwrap_err()])
    {
        assert!(matches!(error, Error::Sample(SampleError::OutsideBake)), "{error}");
    }
    assert!(CPU.points(island.recipe(), &[[-1.0, 0.0, 0.0]]).is_err());
    let [near, far] = [1, -1_000_001].map(|column| fill(&tiling, Chunk::flat([column, 0], 32)).unwrap());
    assert!(max_difference(&near, &far) < 1e-6);
}

#[test]
fn a_long_bake_can_be_stopped() {
    let stop = |progress: Progress| {
        if progress.done > progress.total / 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let engine = Engine::new(Backend::Cpu).unwrap().on_progress(stop);
    assert!(matches!(engine.baked(&on_land("bake = 64", "rivers = 0.5", "land")), Err(Error::Cancelled)));
}

#[test]
fn what_has_no_bake_is_refused_with_the_reason() {
    let chain: String =
        (0..40).map(|link| format!("f{link} = 'blur(f{0}, 1) + blur(f{0}, 2)'\n", link + 1)).collect();
    for (text, words) in [
        ("projection = 'sphere'\n[[layer]]\nrivers = 0.5", "a globe; use the flat"),
        ("size = '4x4x4'\n[[layer]]\nformula = 'distance(u, 0)'", "distance() needs a bake"),
        ("frames = 2\nmaterial.baked_occlusion = true", "an animation"),
        ("frames = 2\nfield.a.erosion = 0.3\n[[layer]]\nformula = 'slope(a)'", "slope(a), over erosion"),
        ("bake = 8193", "8192"),
        ("[[layer]]\nrivers = 2", "rivers.amount"),
        ("[[layer]]\nformula = 'blur(u, v)'", "the same everywhere"),
        ("[[layer]]\nformula = 'blur(u, -1)'", "0 or more"),
        ("[[layer]]\nformula = 'distance(u, 0 / 0)'", "divides by 0"),
        ("[[layer]]\nformula = 'blur(u)'", "blur(field, sigma)"),
        ("field.a = 'blur(a, 1)'", "itself"),
        ("material.roughness = 'flooded(height)'", "[field.NAME]"),
        ("material.roughness = { formula = 'height', normalize = true }", "[field.NAME]"),
        ("pack = 'blur(red, 1)'", "outside slope(), moved(), at() and bakes"),
        (&format!("layer = [{{ formula = 'f0' }}]\n[field]\nf40 = 'u'\n{chain}"), "at most 32 bakes"),
    ] {
        let error = Recipe::from_toml(text).expect_err(text).to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
    Folder::new().run("shader valleys -o a.wgsl").assert_failed(2, &["no texture to hold a bake"]);
}

#[test]
fn a_baked_field_has_the_limits_to_itself_and_stored_names_stay() {
    let heavy =
        |seed: u32| format!("{{ octaves = 24, seed = {seed}, warp = {{ amount = 1, octaves = 24 }} }}");
    let fields: String = (0..4).map(|seed| format!("field.f{seed} = {}\n", heavy(seed))).collect();
    let with = |formula: &str| Recipe::from_toml(&format!("{fields}[[layer]]\nformula = '{formula}'"));
    assert!(with("f0 + f1 + blur(f2 + f3, 1)").is_ok());
    assert!(with("f0 + f1 + f2 + f3").is_err() && with("blur(f0 + f1 + f2 + f3, 1)").is_err());
    assert_eq!(
        floats(&on_land("size = 2\nframes = 2\nfield.unused = 'slope(land)'", "erosion = 0.3", "land")).len(),
        8
    );
    let stored = on_land(
        "size = 2\nbake = 2\nparameter.blur = 3\nfield.distance = '2'",
        "",
        "blur * blur(distance, blur)",
    );
    assert!(max_difference(&floats(&stored), &[6.0; 4]) < 1e-5);
}

#[test]
fn one_field_is_equalized_or_normalized_alone() {
    let burnt = floats(&on_land("size = 256", "equalize = true", "3 * step(land, 0.2)"));
    assert!((mean(burnt) / 3.0 - 0.2).abs() < 0.005);
    // Each is measured once, however many others read it.
    let chain: String = (0..12)
        .map(|link| format!("field.f{link} = {{ formula = 'f{}', equalize = true }}\n", link + 1))
        .collect();
    assert!(Reference::new(&on_land(&format!("size = 8\n{chain}field.f12 = 'u'"), "", "f0")).is_ok());
    for keys in ["size = 40", "size = '8x8x8'", "size = 16\nprojection = 'cube'"] {
        let recipe = on_land(keys, "normalize = true", "1 + 2 * land");
        let (low, high) = extremes(&floats(&recipe));
        assert!((low - 1.0).abs() < 1e-5 && (high - 3.0).abs() < 1e-5, "{keys}: {low}, {high}");
        assert!(
            assert_parity(&CPU, &recipe).bakes.is_none()
                && Shader::new(&recipe, Language::Wgsl, 0, 0).is_ok()
        );
    }
}

#[test]
fn eroded_ground_has_the_slope_of_its_heights() {
    let [heights, slopes] = ["land", "slope(land)"]
        .map(|formula| floats(&on_land("size = 64\nbake = 64\nscale = 1", "erosion = 0.4", formula)));
    for index in
        (0..64 * 64).filter(|index| (1..63).contains(&(index % 64)) && (1..63).contains(&(index / 64)))
    {
        let [x, y] = [1, 64].map(|step| (heights[index + step] - heights[index - step]) * 32.0);
        assert!((x.hypot(y) - slopes[index]).abs() < 1e-3);
    }
}

#[test]
fn baked_occlusion_is_one_fading_ring_and_the_other_names_it() {
    let disc = "size = 256\nbake = 256\nscale = 4\nmap = 'occlusion'\nmaterial.occlusion_reach = 0.5";
    let mut recipe =
        Recipe::from_toml(&format!("{disc}\n[[layer]]\nformula = 'step(hypot(u - 0.5, v - 0.5), 0.02)'"))
            .unwrap();
    assert!(recipe.notes()[0].contains("baked_occlusion = true"));
    recipe.material.baked_occlusion = true;
    let light = floats(&recipe);
    assert!(recipe.notes().is_empty());
    for [x, y] in [[1, 0], [1, 1], [2, 1]] {
        let ray: Vec<_> = (6..40).map(|step| light[(128 + y * step) * 256 + 128 + x * step]).collect();
        assert!(
            ray[0] < 0.9 && ray[33] > 0.98 && ray.windows(2).all(|pair| pair[1] > pair[0] - 1e-6),
            "{ray:?}"
        );
    }
}

#[test]
fn compare_says_what_it_has_proved_and_fails_other_rivers() {
    let recipe = on_land("size = 64\nbake = 64", "rivers = 0.5", "land + blur(land, 1)");
    let proved = assert_parity(&CPU, &recipe).bakes.unwrap();
    assert_eq!(proved, "checked the inputs and the blurs on 64 of 64 rows; taken as computed: rivers");
    assert!(!Comparison::default().samples(&recipe, &floats(&recipe.clone().bake(63))).unwrap().passed());
}

#[test]
fn shards_and_a_resumed_set_join_byte_for_byte() {
    let (folder, flags) =
        (Folder::new(), "render valleys --set bake=48 --size 64 --depth 16 --tiles 32 --backend cpu");
    folder.ok(&format!("{flags} -o a_{{x}}_{{y}}.png"));
    folder.ok(&format!("{flags} --shard 1/2 --threads 1 -o b_{{x}}_{{y}}.png"));
    folder.ok(&format!("{flags} --resume -o b_{{x}}_{{y}}.png"));
    for tile in ["0_0", "0_1", "1_0", "1_1"] {
        assert!(folder.read(&format!("a_{tile}.png")) == folder.read(&format!("b_{tile}.png")));
    }
    assert!(
        folder.ok("compare --file b_{x}_{y}.png").text().contains("taken as computed: catchment, distance")
    );
}

#[test]
fn a_change_of_colour_needs_no_new_bake() {
    let valleys = Recipe::preset("valleys").unwrap();
    let changed = |key: &str, value: &str| Edit::new().set(key, value).apply(&valleys).unwrap();
    assert!(
        valleys.needs_bakes_beyond(&Recipe::default()) && !Recipe::default().needs_bakes_beyond(&valleys)
    );
    assert!(
        !changed("layer.Grass.color", "red").needs_bakes_beyond(&valleys)
            && !changed("size", "64").needs_bakes_beyond(&valleys)
    );
    assert!(changed("parameter.lakes", "0.9").needs_bakes_beyond(&valleys));
}
