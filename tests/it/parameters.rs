//! Parameters, curves, and fields that are sampled elsewhere.

use wgpu_perlin::*;

use crate::{common::*, images::formula};

fn land() -> Recipe {
    Recipe::new(32).scale(4.0).named_field("land", Noise::default().octaves(4))
}

pub fn check_fields_elsewhere(engine: &Engine) {
    let render = |recipe: &Recipe| engine.render::<f32>(recipe).unwrap();
    for [x, y] in [[0.0, 0.0], [1e9, -1e9]] {
        let moved = land().offset([x, y]).field(formula("moved(land, 0.25, -1.5, 0.5)"));
        let panned = land().offset([x + 0.25, y - 1.5]).z(1.3).field(formula("land"));
        assert!(max_difference(&render(&moved), &REFERENCE.render(&panned).unwrap()) < 2e-6);
    }
    let (plain, swapped) =
        (render(&land().field(formula("land"))), render(&land().field(formula("at(land, y, x)"))));
    let transposed: Vec<_> = (0..32 * 32).map(|index| plain[index % 32 * 32 + index / 32]).collect();
    assert!(max_difference(&swapped, &transposed) < 1e-5);
}

pub fn check_functions_and_curves(engine: &Engine) {
    let across =
        |field: Field| engine.render::<f32>(&Recipe::new([8, 1]).offset([-4.0, 0.0]).field(field)).unwrap();
    type Expected = fn(f32) -> f32;
    let cases: [(&str, Expected); 5] = [
        ("atan2(x, -1)", |x| x.atan2(-1.0)),
        ("atan2(-2, x)", |x| (-2f32).atan2(x)),
        ("atan2(0, x)", |x| 0f32.atan2(x)),
        ("log(x)", |x| x.max(1e-15).ln()),
        ("tanh(x * x * x / 8)", |x| (x * x * x / 8.0).tanh()),
    ];
    for (text, function) in cases {
        let expected: Vec<_> = (-4..4).map(|x| function(x as f32)).collect();
        assert!(max_difference(&across(formula(text).into()), &expected) < 5e-6, "{text}");
    }

    // From SciPy's PchipInterpolator, with the ends held level.
    let curve = Curve::new([[-3.0, 0.1], [-1.5, 0.1], [0.5, 0.8], [2.5, 0.9]]).unwrap();
    assert!(
        max_difference(
            &across(Field::from(formula("x")).curve(curve)),
            &[0.1, 0.1, 0.1, 0.2011719, 0.6660156, 0.8402344, 0.8925781, 0.9]
        ) < 1e-6
    );
    let stairs =
        Curve::new((0..256).map(|point| [f64::from(point) / 255.0, f64::from(point / 2) / 127.0])).unwrap();
    assert_parity(engine, &land().curve(stairs).field(formula("land")));
}

#[test]
fn fields_move_on_the_cpu() {
    check_fields_elsewhere(&CPU);
}

#[test]
fn functions_and_curves_have_their_values_on_the_cpu() {
    check_functions_and_curves(&CPU);
    check_functions_and_curves(&REFERENCE);
}

#[test]
fn a_parameter_is_set_by_name_and_keeps_its_range() {
    let text = "size = 2\n[parameter]\nsea = { value = 0.4, min = 0, max = 1 }\ntilt = 0.25\n[[layer]]\nformula = 'Sea + tilt'";
    let mut recipe = Recipe::from_toml(text).unwrap();
    recipe.set("parameter.sea", "0.5").unwrap();
    recipe.set_parameter("TILT", 0.125).unwrap();
    assert_eq!(recipe.parameters["sea"], Parameter::from(0.5).min(0.0).max(1.0));
    assert_eq!(floats(&recipe), [0.625; 4]);
    assert!(recipe.set_parameter("see", 1.0).unwrap_err().message.contains("did you mean \"sea\""));
    assert!(recipe.set_parameter("sea", f64::NAN).is_err());
    assert!(recipe.clone().parameter("tilts", 1.0).notes()[0].contains("did you mean \"tilt\""));
    assert!(recipe.named_field("sea", Noise::default()).validate().unwrap_err().message.contains("rename"));
}

#[test]
fn a_stored_fields_name_wins_over_a_newer_one() {
    let fields = "[field]\nat = '0.5'\nlog = '0.25'\nlongitude = '0.125'\nheight = '0.0625'";
    let recipe = Recipe::from_toml(&format!(
        "size = 1\n{fields}\n[[layer]]\nformula = 'at(at, 1, 2) + log + longitude + height'"
    ));
    assert_eq!(floats(&recipe.unwrap()), [0.9375]);
}

#[test]
fn bad_curves_and_moves_name_their_fault() {
    for (text, words) in [
        ("curve = [[0, 0]]", "from 2 to 256"),
        ("curve = [[0.5, 0], [0.5, 1]]", "in order"),
        ("curve = [0, 1]", "list of points"),
        ("formula = 'moved(1, 2, 3)'", "name of one field"),
        ("formula = 'at(longitude, 2, 3)'", "no field"),
    ] {
        let message = Recipe::from_toml(&format!("[[layer]]\n{text}")).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_hidden_layer_is_left_out_and_a_name_is_kept_in_every_kind_of_file() {
    let plain = Recipe::new(16).octaves(2);
    let mut recipe = plain.clone();
    recipe.layers.insert(
        0,
        Layer::default().name("Mousse \"é\" 苔").color([0.0, 1.0, 0.0]).paint(Paint::Rgba).hidden(true),
    );
    assert_eq!(floats(&recipe), floats(&plain));
    assert_parity(&CPU, &recipe);
    let folder = Folder::new();
    for path in ["a.png", "a.tiff", "a.exr", "a.ktx2"].map(|name| folder.path(name)) {
        CPU.save(&recipe, &path, &Output::default()).unwrap();
        assert_eq!(Recipe::open(path).unwrap(), recipe);
    }
    assert!(Recipe::from_bytes(b"[[layer]]\nname = 'No\xeb'").unwrap_err().message.contains("UTF-8"));
    recipe.layers[1].hidden = true;
    assert_eq!(floats(&recipe), [0.0; 256]);
}
