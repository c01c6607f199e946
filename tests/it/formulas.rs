//! Named fields and formulas: what they mean, what they refuse, and `--set`.

use wgpu_perlin::{reference::Permutation, *};

use crate::common::*;

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn recipe(toml: &str) -> Recipe {
    Recipe::from_toml(toml).unwrap_or_else(|error| panic!("{error}\n{toml}"))
}

#[track_caller]
fn assert_same_picture(engine: &Engine, a: &Recipe, b: &Recipe, tolerance: f64) {
    let error = max_difference(&engine.render::<f32>(a).unwrap(), &engine.render(b).unwrap());
    assert!(error < tolerance, "{error} on {engine}\n{}", a.to_toml());
}

pub fn check_arithmetic(engine: &Engine) {
    let cases: &[(&str, f32)] = &[
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-(1 - 3) * -2 - -1", -3.0),
        ("8 / 4 / 2 - 1 - 1", -1.0),
        ("2.5e-1 + .5 + 1E1 + PI", 13.891_593),
        ("abs(-2) + min(1, 3) + max(1, 3) + clamp(5, 0, 2)", 8.0),
        ("mix(1, 3, 0.25) + step(1, 1) + step(2, 1)", 2.5),
        ("smoothstep(0, 4, 1) + 2 * smoothstep(4, 0, 1)", 1.843_75),
        ("floor(-1.5) + fract(-1.25) + sqrt(9)", 1.75),
        ("pow(2, 10) + pow(-2, 3) + pow(-3, 2) + pow(4, -0.5)", 1025.5),
        ("exp(1) + sin(pi / 6) + cos(pi)", 2.218_281_7),
        ("hypot(3, 4) + hypot(1, 2, 2)", 8.0),
        ("1 / 0 + 0 / 0 + sqrt(-1) + pow(-2, 0.5) + pow(0, -1) + smoothstep(1, 1, 2) + pow(0, 0)", 1.0),
        ("exp(1000) / 1e15 + 1e15 * 1e15 * -1e15 / 1e15", 0.0),
    ];
    for &(text, expected) in cases {
        // As a constant the CPU folds it. With a zero that it cannot see through, it computes it.
        let unknown = text.replace('(', "(floor(u) + ");
        for text in [text, &unknown].into_iter().take(if text.contains("-(") { 1 } else { 2 }) {
            let found = engine.render::<f32>(&Recipe::new(1).field(formula(text))).unwrap()[0];
            assert!(
                (found - expected).abs() <= 2e-6 * expected.abs().max(1.0),
                "{text} on {engine}: {found}"
            );
        }
    }

    let place = Recipe::new([4, 2, 5]).scale([8.0, 6.0, 10.0]).offset([100.0, -50.0]).z(3.0);
    for (name, expected) in [("u", 0.75), ("v", 0.5), ("w", 0.8), ("x", 106.0), ("y", -47.0), ("z", 11.0)] {
        let last = engine.render::<f32>(&place.clone().field(formula(name))).unwrap()[39];
        assert!((last - expected).abs() < 1e-5, "{name} on {engine}: {last}");
    }
}

pub fn check_names_and_warps(engine: &Engine) {
    let land = "octaves = 3\nlevels = [0.3, 0.7]\n";
    let pairs = [
        (format!("[field.Land]\n{land}[[layer]]\nformula = 'LAND'"), format!("[[layer]]\n{land}")),
        (
            format!("[field.land]\n{land}[[layer]]\nformula = 'land'\nwarp = 0.4"),
            format!("[[layer]]\n{land}warp = 0.4"),
        ),
        (
            format!("[field.land]\n{land}[[layer]]\nseed = 1\nmask = 'land'"),
            format!("[[layer]]\nseed = 1\n[layer.mask]\n{land}"),
        ),
        ("[[layer]]\nramp = 'terrain'".into(), "ramp = 'terrain'".into()),
        // Where a layer's ramp is clear, the base shows.
        (
            "base = 'blue'\n[[layer]]\nblend = 'mix'\nramp = 'steps(#0000, red)'".into(),
            "ramp = 'steps(blue, red)'".into(),
        ),
        ("[[layer]]\npaint = 'rgba'\nramp = 'red, #00f0'".into(), "ramp = 'red, #00f0'".into()),
    ];
    for (named, plain) in pairs {
        let [named, plain] = [named, plain].map(|text| recipe(&text).size([24, 9]).offset([0.1, 0.1]));
        assert_same_picture(engine, &named, &plain, 1e-5);
    }

    // The inner warp's noise is sampled where the outer one has moved the place to.
    let nested = recipe(
        "size = 6\nscale = 3\n[field.a]\nformula = 'x'\nwarp = 2\n[[layer]]\nformula = 'a'\nwarp = 0.5",
    );
    let warp = |[x, y]: [f64; 2], amount: f64| {
        let (dx, dy) =
            (reference::noise(x + 31.41, y + 17.32, 6.57), reference::noise(x - 12.59, y + 71.83, 23.83));
        [x + amount * dx, y + amount * dy]
    };
    let expected: Vec<_> = (0..36)
        .map(|i| warp(warp([i % 6, i / 6].map(|at| f64::from(at) / 2.0), 0.5), 2.0)[0] as f32)
        .collect();
    assert!(max_difference(&engine.render(&nested).unwrap(), &expected) < 1e-5);
}

pub fn check_slopes(engine: &Engine) {
    let slope_of = |recipe: Recipe, field: Field| recipe.named_field("a", field).field(formula("slope(a)"));
    // A flat texture has a slope in x and y, and a volume in z too. A field is half its noise.
    for (size, axes) in [([8, 8, 1], 2), ([8, 8, 8], 3)] {
        let found: Vec<f32> =
            engine.render(&slope_of(Recipe::new(size).scale(3.0), Field::default())).unwrap();
        let expected = (0..found.len()).map(|i| {
            let [x, y, z] = [i % 8, i / 8 % 8, i / 64].map(|texel| texel as f64 * 0.375);
            let gradient = Permutation::default().gradient([x, y, z + 0.8]);
            (gradient[..axes].iter().copied().fold(0.0, f64::hypot) / 2.0) as f32
        });
        assert!(max_difference(&found, &expected.collect::<Vec<_>>()) < 1e-5);
    }
    let plane = slope_of(Recipe::new(4), formula("3 * x - 4 * y").into());
    assert!(max_difference(&engine.render(&plane).unwrap(), &[5.0f32; 16]) < 1e-5);

    // The resolution does not matter, and a warp around the formula only moves the picture.
    let rough = slope_of(Recipe::new(8).scale(2.9), Field::new(Noise::default().octaves(5)).warp(0.3));
    let fine: Vec<f32> = engine.render(&rough.clone().size([512, 8]).scale([2.9, 2.9])).unwrap();
    let every_64th: Vec<_> = fine.into_iter().step_by(64).collect();
    assert!(max_difference(&engine.render(&rough).unwrap(), &every_64th) < 1e-4);
    let warped = plane.layers([Layer::new(Field::from(formula("slope(a)")).warp(0.7))]);
    assert!(max_difference(&engine.render(&warped).unwrap(), &[5.0f32; 16]) < 1e-5);
}

/// The reference measures slopes by differences, and the others by each basis's own derivative.
pub fn check_every_derivative(engine: &Engine) {
    let fractals = Fractal::ALL.iter().cycle().zip(Fade::ALL.iter().cycle());
    let noises = crate::bases::noises().into_iter().zip(fractals);
    let noises = noises.map(|(noise, (&fractal, &fade))| noise.octaves(3).fractal(fractal).fade(fade));
    let flat = noises.map(|noise| (Recipe::new([20, 9]), noise));
    let tiled = [Seamless::All, Seamless::Torus, Seamless::Torus4]
        .map(|way| (Recipe::new([6, 6, 3]).seamless(way), Noise::default()));
    for (recipe, noise) in flat.chain(tiled) {
        let recipe =
            recipe.scale(2.3).offset([0.137, 0.291]).named_field("a", noise).field(formula("slope(a)"));
        let report = assert_parity(engine, &recipe);
        assert!(
            report.edge_texels < 3 && report.max_unexcused_error < 1e-4,
            "{report:?}\n{}",
            recipe.to_toml()
        );
    }
}

#[test]
fn formulas_mean_what_the_manual_says_on_the_reference_and_the_cpu() {
    for engine in [&REFERENCE, &CPU] {
        check_arithmetic(engine);
        check_names_and_warps(engine);
        check_slopes(engine);
    }
    check_every_derivative(&CPU);
}

#[test]
fn a_bad_formula_gets_its_line_and_column_and_what_was_expected() {
    for (text, line, column, words) in [
        ("[[layer]]\nformula = \"u +\"", 2, 15, "expected a number, a name or \"(\", not the end"),
        ("[[layer]]\nmask = '(u + v'", 2, 15, "\")\""),
        ("[[layer]]\nformula = 'u ^ 2'", 2, 14, "pow(a, b)"),
        ("[[layer]]\nformula = 'u ** 2'", 2, 15, "pow(a, b)"),
        ("[[layer]]\nformula = 'u > 0.5'", 2, 14, "step(edge, a)"),
        ("[[layer]]\nformula = '2u'", 2, 13, "write *"),
        ("[[layer]]\nformula = '0,5 * u'", 2, 13, "not a comma"),
        ("[[layer]]\nformula = '1e99'", 2, 12, "up to 1e15"),
        ("[[layer]]\nformula = 'smothstep(0, 1, u)'", 2, 12, "did you mean \"smoothstep\""),
        ("[[layer]]\nformula = 'clamp(u, 1)'", 2, 12, "clamp(a, low, high)"),
        ("[[layer]]\nformula = 'slope(u + v)'", 2, 12, "slope(name)"),
        ("[field.land]\n[[layer]]\nformula = \"\"\"\n  u +\n  lnad\"\"\"", 5, 3, "did you mean \"land\""),
        ("[[layer]]\nmask = 'a'", 2, 9, "add [field.a]"),
        ("[field]\na = 'b'\nb = '2 * c'\nc = 'u + a'", 4, 10, "a -> b -> c -> a"),
        ("{\"layer\": [\n{\"formula\": \"u + é\"}]}", 2, 18, "'é'"),
    ] {
        let error = Recipe::from_bytes(text.as_bytes()).unwrap_err();
        assert!(
            (error.line, error.column) == (Some(line), Some(column)) && error.message.contains(words),
            "{text}\n{error}"
        );
    }
    let folder = Folder::new();
    folder.write("r.toml", "[[layer]]\nformula = 'u + * v'");
    folder
        .run("render r.toml -o a.png")
        .assert_failed(2, &["r.toml:2:16: layer[0].formula: expected a number"]);
    assert!("u +".parse::<Formula>().unwrap_err().to_string().starts_with("at character 4: expected"));
}

#[test]
fn what_is_past_a_limit_or_has_no_meaning_is_refused() {
    let layer = |formula: String| format!("[[layer]]\nformula = '{formula}'");
    // Each level sees the one before through two warps.
    let level = |i: u32| {
        format!(
            "a{i} = {{ formula = 'f{0}', warp = 1 }}\nb{i} = {{ formula = 'f{0}', warp = 2 }}\nf{i} = 'a{i} + b{i}'\n",
            i - 1
        )
    };
    let forks =
        format!("[field]\nf0 = 'u'\n{}{}", (1..=21).map(level).collect::<String>(), layer("f21".into()));
    for (text, words) in [
        (layer(format!("{}u{}", "(".repeat(33), ")".repeat(33))), "32 deep"),
        (layer("-".repeat(4000) + "u"), "32 deep"),
        (layer("u+".repeat(2000) + "u"), "1024 terms"),
        (layer(" ".repeat(5000) + "u"), "4096 characters"),
        (forks, "too many"),
        ((0..65).map(|i| format!("[field.f{i}]\n")).collect(), "at most 64"),
        ("[field.x]".into(), "already has a meaning"),
        ("[field.'a; }']".into(), "a name such as"),
        ("[field.a__b]".into(), "single underscores"),
        (layer("u".into()) + "\nstripes = 2", "write sin()"),
        ("[field]\na = {}\nb = 'slope(a)'\n".to_string() + &layer("slope(b)".into()), "a slope has no slope"),
    ] {
        let error = Recipe::from_toml(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{words}: {error}");
    }
}

pub fn check_shared_fields_are_computed_once(engine: &Engine) {
    let chain = (1..=40).map(|i| format!("f{i} = '(f{0} + f{0}) / 2'\n", i - 1)).collect::<String>();
    let forty = recipe(&format!("size = 8\n[field]\nf0 = {{}}\n{chain}[[layer]]\nformula = 'f40'"));
    assert_same_picture(engine, &forty, &Recipe::new(8), 1e-6);
}

#[test]
fn forty_fields_that_each_name_the_last_twice_are_quick() {
    check_shared_fields_are_computed_once(&REFERENCE);
    check_shared_fields_are_computed_once(&CPU);
}

#[test]
fn the_builder_and_the_file_agree_and_unused_fields_get_a_warning() {
    let built = Recipe::default().named_field("Grey_Rock", Noise::default().octaves(8)).layers([Layer::new(
        formula("grey_rock"),
    )
    .ramp("ice".parse().unwrap())
    .mask(formula("u"))]);
    assert_eq!(
        recipe("[field.grey_rock]\noctaves = 8\n[[layer]]\nformula = 'grey_rock'\nramp = 'ice'\nmask = 'u'"),
        built
    );
    assert_eq!(recipe(&built.to_toml()), built);
    assert!(
        built.notes().is_empty() && built.named_field("spare", Noise::default()).notes()[0].contains("spare")
    );
}

#[test]
fn set_changes_adds_and_removes_any_key() {
    let folder = Folder::new();
    let printed = |args: &str| recipe(&folder.ok(&format!("recipe {args}")).text());
    let mut expected = Recipe::preset("island").unwrap().seed(3).size([64, 32]);
    let land = expected.named_fields.get_mut("land").unwrap();
    (land.noise.octaves, land.warp.as_mut().unwrap().noise.octaves, expected.ramp) = (4, 2, None);
    expected.layers.push(Layer::new(formula("min(u, 0.5)")).blend(Blend::Multiply));
    let flags = "--set field.land.octaves=4 --set field.Land.warp.octaves=2 --set ramp=none --set seed=3 --set size=64x32 \
        --set \"layer[1].formula=min(u, 0.5)\" --set layer.1.blend=multiply --set layer[0].mask.seed=none";
    assert_eq!(printed(&format!("island {flags}")), expected);
    assert_eq!(printed("marble --set layer[1]=none --set offset=[1,2]").layers.len(), 2);

    for (flags, words) in [
        ("octaves", &["KEY=VALUE"][..]),
        ("field.land.octavs=4", &["--set", "did you mean \"octaves\""]),
        ("field.land.octavs=none", &["did you mean \"octaves\""]),
        ("field.land.octaves=99", &["--set: field.land.octaves", "1 to 24"]),
        ("layer[5].octaves=2", &["from 0 to 0"]),
        ("field.land=none", &["unknown name \"land\""]),
        ("scale.x=2", &["whole value"]),
    ] {
        folder.run(&format!("recipe island --set {flags}")).assert_failed(2, words);
    }
    assert!(folder.ok("recipe island --octaves 3").stderr.contains("--set field.NAME.octaves"));
}

#[test]
fn a_clamp_whose_bounds_cross_has_the_slope_of_the_upper_one() {
    let formula = |text: &str| text.parse::<Formula>().unwrap();
    let recipe = Recipe::new(4)
        .scale(1.0)
        .named_field("a", formula("clamp(0, 9 + x, 0.25 * x)"))
        .field(formula("slope(a)"));
    assert_eq!(floats(&recipe), [0.25; 16]);
}

/// In the middle, the curve of a gain of 0.75 is a parabola with a slope of 2.
#[test]
fn a_gain_has_its_slope_at_exactly_one_half() {
    let text =
        "size = 4\nscale = 1\n[field.a]\nformula = \"x\"\ngain = 0.75\n[[layer]]\nformula = \"slope(a) / 4\"";
    assert!((floats(&Recipe::from_toml(text).unwrap())[2] - 0.5).abs() < 1e-6);
}
