//! Recipe files, as people write and save them.

use proptest::prelude::*;
use wgpu_perlin::*;

use crate::common::*;

const CLEAN: &str = "# café\nsize = \"1024x768\"\nscale = 8.0\nseamless = true\n\n[[layer]]\nfractal = \"ridged\"\noctaves = 6\ncolor = \"#ff8000\"\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_recipe() {
    let layer =
        Layer::new(Noise::default().fractal(Fractal::Ridged).octaves(6)).color([1.0, 128.0 / 255.0, 0.0]);
    let expected = Recipe::new([1024, 768]).seamless(Seamless::All).layers([layer]);
    let (marked, json) = (
        format!("\u{feff}{CLEAN}"),
        r##"{"size": [1024, 768], "seamless": true, "layers": [{"fractal": "ridged", "octaves": 6, "color": "#ff8000"}]}"##,
    );
    let edits = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("ridged", "Ridged"),
        ("8.0", "8"),
        ("= 6", "= 6.0"),
        ("= 6", "= \"6\""),
        ("1024x768", "1024X768"),
        ("1024x768", "1k × 768"),
        ("color", "Colour"),
        (" = ", "\u{a0}= "),
        ("#ff8000", "RGB(255, 128, 0)"),
    ];
    let encodings = [
        CLEAN.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        json.into(),
        format!("// \"mine\"\n/* {{ */{}", json.replace("true,", "true, // tiles\n")).into(),
        utf16(&format!("\u{feff}{json}"), u16::to_le_bytes),
    ];
    for bytes in encodings.into_iter().chain(edits.map(|(from, to)| CLEAN.replace(from, to).into_bytes())) {
        assert_eq!(Recipe::from_bytes(&bytes).as_ref(), Ok(&expected), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_fault_gets_its_line_its_key_and_what_was_expected() {
    for (text, line, words) in [
        ("size = 64\n[[layer]]\n\noctavs = 3", 4, &["layer[0].octavs", "did you mean \"octaves\""][..]),
        ("[[layer]]\n[[layer]]\nfractal = \"rigded\"", 3, &["layer[1].fractal", "\"ridged\""]),
        (
            "[[layer]]\n[layer.mask.warp]\nscale = 2\noctaves = 99",
            4,
            &["layer[0].mask.warp.octaves", "1 to 24"],
        ),
        ("[[layer]]\nlacunarity = nan", 2, &["lacunarity", "0.1 to 16"]),
        ("z = 1\noctaves = 6", 2, &["under [[layer]]"]),
        ("[[layer]]\nmap = \"normal\"", 2, &["above the first [[layer]]"]),
        ("[layer]\noctaves = 6", 1, &["[[layer]]"]),
        ("z = 1\nscale = 3,5", 2, &["not a comma"]),
        ("z = \"3,5\"", 1, &["not a comma"]),
        ("scale = 3\nscale = 4", 2, &["scale", "twice"]),
        ("scale = 3\nScale = 4", 2, &["scale", "twice"]),
        ("{\n\"scale\": 3,\n\"scale\": 4}", 3, &["scale", "twice"]),
        ("{\n\"layer\": [\n{\"blend\": \"overlay\"}]}", 3, &["layer[0].blend", "multiply"]),
        ("sparkle = 1\nversion = 2", 2, &["version 2", "upgrade"]),
        ("```toml\nz = 1\n```", 1, &["Markdown fence"]),
        ("map = “normal”", 1, &["curly"]),
        ("base = [202, 177, 50]", 1, &["base", "rgb(R, G, B)"]),
        ("base = \"#ff000080\"", 1, &["paint = \"a\""]),
        ("ramp = \"red 0,5, blue\"", 1, &["ramp", "comma"]),
        ("ramp = \"red 0.7, blue 0.2\"", 1, &["in order"]),
        ("seed = -1", 1, &["seed", "whole number"]),
        ("seed = 1e19", 1, &["seed", "whole number"]),
        ("seamless = true\n[[layer]]\nbasis = \"simplex2\"", 3, &["use simplex"]),
        ("ramp = terrain", 1, &["in quotes", "\"terrain\""]),
        ("z = 1\nmap = normal", 2, &["in quotes"]),
        ("size = 4k", 1, &["in quotes"]),
        ("base = #ff8000", 1, &["in quotes"]),
        ("[[layer]]\nmask = { seed = 1, basis = worley }", 2, &["in quotes", "\"worley\""]),
        ("[[layer]]\nwarp = { strength = 0.3 }", 2, &["\"amount\""]),
        ("[[layer]]\nmask = { opacity = 0.3 }", 2, &["belongs to the layer"]),
        ("[[layer]]\noctaves = 4.5", 2, &["a whole number, not 4.5"]),
        ("/* one\ntwo */ {\n\"sizes\": 3}", 3, &["did you mean \"size\""]),
        ("seamless = \"torus\"\n[[layer]]\nbasis = \"perlin2\"", 3, &["2D", "use perlin"]),
        ("[[layer]]\nstripes = 2\nrings = 3", 3, &["not both"]),
    ] {
        let error = Recipe::from_bytes(text.as_bytes()).unwrap_err();
        assert!(
            error.line == Some(line) && words.iter().all(|word| error.to_string().contains(word)),
            "{text:?}: {error}"
        );
    }
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    for (text, word) in [
        ("[[layer]]\n".repeat(17), "16 layers"),
        ("[[layer]]\noctaves = 24\n".repeat(11), "at most 256"),
        (format!("ramp = \"{}red\"", "red, ".repeat(64)), "64 stops"),
        ("frames = 65537".into(), "65536"),
        ("size = 16777217".into(), "16777216"),
        ("#".repeat(1 << 20), "256 KiB"),
        (format!("z = {}1{}", "[".repeat(20), "]".repeat(20)), "nest"),
        (format!("{{\"z\": {}", "[".repeat(100_000)), "nest"),
        (format!("z = {}", "[".repeat(100_000)), "recurs"),
        ("seamless = true\nscale = 1e6\n[[layer]]\noctaves = 20".into(), "fewer octaves"),
        (" \n".into(), "empty"),
    ] {
        let error = Recipe::from_bytes(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(word), "{word}: {error}");
    }
}

#[test]
fn the_largest_seed_survives_printing() {
    let recipe = Recipe::default().seed(u64::MAX);
    assert_eq!(Recipe::from_toml(&recipe.to_toml()), Ok(recipe.clone()));
    assert_eq!(Recipe::from_toml("seed = 18446744073709551615"), Ok(recipe));
}

#[test]
fn ramps_read_as_css_gradients_do() {
    for (text, stops) in [
        ("red, lime, blue", "#ff0000 0, #00ff00 0.5, #0000ff 1"),
        (
            "Red 20%, rgb(0, 255, 0), white, #0000ff80 0.95",
            "#ff0000 0.2, #00ff00 0.45, #ffffff 0.7, #0000ff80 0.95",
        ),
        ("red 0 50%, rgb(0 0 255) 50% 1", "#ff0000 0, #ff0000 0.5, #0000ff 0.5, #0000ff 1"),
        ("steps(red, blue)", "#ff0000 0, #ff0000 0.5, #0000ff 0.5, #0000ff 1"),
        ("Grey", "#000000 0, #ffffff 1"),
    ] {
        assert_eq!(text.parse::<Ramp>().unwrap().to_string(), stops);
    }
    assert!(Ramp::names().all(|name| name.parse::<Ramp>().is_ok()));
}

#[test]
fn presets_are_the_files_in_their_folder_and_have_nothing_to_warn_of() {
    assert_eq!(project("presets").read_dir().unwrap().count(), Preset::ALL.len());
    for preset in Preset::ALL {
        let recipe = Recipe::preset(preset.name()).unwrap();
        assert_eq!(Recipe::open(project(&format!("presets/{}.toml", preset.name()))).unwrap(), recipe);
        assert_eq!(recipe.notes(), [""; 0], "{}", preset.name());
    }
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn what_parses_prints_and_parses_again(text in "(red|#0f0|steps\\(|\\)|,| |%|[0-9]{1,3}|\\.|x|k|-|e|é|nan){0,12}") {
        if let Ok(size) = text.parse::<Size>() {
            prop_assert_eq!(size.to_string().parse(), Ok(size));
        }
        if let Ok(region) = text.parse::<Region>() {
            prop_assert_eq!(region.to_string().parse(), Ok(region));
        }
        if let Ok(ramp) = text.parse::<Ramp>() {
            prop_assert_eq!(ramp.to_string().parse(), Ok(ramp));
        }
    }
}

#[test]
fn a_bad_colour_in_a_ramp_is_blamed_on_its_own_line() {
    for ramp in ["[\n'red 0',\n'bleu 0.5',\n'gold 1',\n]", "'''\nred 0,\nbleu 0.5,\ngold 1'''"] {
        assert_eq!(
            Recipe::from_toml(&format!("size = 8\n[[layer]]\nramp = {ramp}")).unwrap_err().line,
            Some(5)
        );
    }
}
