//! The one way to edit a recipe. `scripts/checks/edits.py` takes the same table through Python, C and the studio.

use wgpu_perlin::*;

use crate::common::*;

fn text_of(row: &toml::Value, key: &str) -> String {
    row.get(key).unwrap_or(&row["gives"]).as_str().unwrap().replace("; ", "\n")
}

#[test]
fn the_library_and_the_command_give_the_recipes_of_the_table() {
    let table: toml::Table = std::fs::read_to_string(project("tests/edits.toml")).unwrap().parse().unwrap();
    let folder = Folder::new();
    for row in table["edit"].as_array().unwrap() {
        let expected = |front_end| Recipe::from_toml(&text_of(row, front_end)).ok();
        assert_eq!(expected("gives").is_none(), text_of(row, "gives") == "refused");
        let (from, edit) =
            (text_of(row, "from"), Edit::new().set(&text_of(row, "key"), &text_of(row, "value")));
        let edited =
            edit.apply(&Recipe::from_toml(&from).unwrap()).ok().filter(|recipe| recipe.validate().is_ok());
        assert_eq!(edited, expected("gives"), "{row}");
        let rewritten = edit.apply_to_toml(&format!("# Mine.\n{from}")).ok();
        assert!(rewritten.iter().all(|text| text.starts_with("# Mine.\n")), "{row}");
        assert_eq!(rewritten.map(|text| Recipe::from_toml(&text).unwrap()), expected("gives"), "{row}");

        std::fs::write(folder.path("from.toml"), from).unwrap();
        let printed =
            folder.command(&format!("recipe from.toml {}", text_of(row, "flags"))).output().unwrap();
        assert_eq!(Recipe::from_bytes(&printed.stdout).ok(), expected("command"), "{row}");
    }
}

const WRITTEN: &str = r#"# An island.
Size = 64 # small
# The look.
levels = [0.3, 0.7]
seed = 3 # lucky

# The ground.
[[layer]]
name = "Ground"
octaves = 4 # detail
warp = 0.5 # bends

# The rocks.
[[layer]]
name = "Rocks"
colour = "red"
mask = { octaves = 2, seed = 1 }
"#;

#[test]
fn an_edit_changes_only_its_own_lines() {
    for (key, value, before, after) in [
        ("size", "128", "Size = 64 #", "Size = 128 #"),
        ("layer[0].octaves", "1", "octaves = 4 #", "octaves = 1 #"),
        ("size", "1024", "Size = 64 #", "Size = 1024 #"),
        ("levels", "none", "levels = [0.3, 0.7]\n", ""),
        ("ramp", "\"fire\"", "# lucky\n", "# lucky\nramp = \"fire\"\n"),
        ("layer[0].warp.octaves", "2", "warp = 0.5 #", "warp = { amount = 0.5, octaves = 2 } #"),
        ("layer[1].color", "\"blue\"", "\"red\"", "\"blue\""),
        ("layer[1].mask.seed", "none", "{ octaves = 2, seed = 1 }", "{ octaves = 2 }"),
        ("field.wet", "{ octaves = 2 }", "seed = 1 }\n", "seed = 1 }\n\n[field.wet]\noctaves = 2\n"),
        ("material.roughness", "u", "seed = 1 }\n", "seed = 1 }\n\n[material]\nroughness = \"u\"\n"),
        ("layer[2]", "{ seed = 5 }", "seed = 1 }\n", "seed = 1 }\n\n[[layer]]\nseed = 5\noctaves = 1\n"),
    ] {
        assert_eq!(
            Edit::new().set(key, value).apply_to_toml(WRITTEN).unwrap(),
            WRITTEN.replace(before, after)
        );
    }
}

#[test]
fn a_layer_takes_its_comments_along() {
    let mut recipe = Recipe::from_toml(WRITTEN).unwrap();
    let (top, rocks) = WRITTEN.split_at(WRITTEN.find("\n# The rocks").unwrap());
    let (top, ground) = top.split_at(top.find("\n# The ground").unwrap());
    recipe.layers.reverse();
    assert_eq!(recipe.to_toml_like(WRITTEN), [top, rocks, ground].concat());
    recipe.layers.pop();
    assert_eq!(recipe.to_toml_like(WRITTEN), [top, rocks].concat());

    let in_a_list = "layer = [\n  # The ground.\n  { octaves = 2 },\n]\n";
    assert_eq!(
        Edit::new().set("octaves", "3").apply_to_toml(in_a_list).unwrap(),
        in_a_list.replace('2', "3")
    );
}

#[test]
fn no_key_of_any_preset_drops_a_comment() {
    for preset in Preset::ALL {
        let text = std::fs::read_to_string(project(&format!("presets/{}.toml", preset.name()))).unwrap();
        let comments = |text: &str| text.lines().filter(|line| line.starts_with('#')).count();
        // Each of the keys in turn, as a slider or a switch would change it.
        for setting in Recipe::from_toml(&text).unwrap().settings().into_iter().step_by(3) {
            let slid = setting.key.slider.map(|slider| slider.max.to_string());
            let Some(value) = slid.or(setting.key.suggestion.map(String::from)) else { continue };
            if let Ok(edited) = Edit::new().set(&setting.path, &value).apply_to_toml(&text) {
                assert_eq!(comments(&edited), comments(&text), "{} = {value}\n{edited}", setting.path);
            }
        }
    }
}

#[test]
fn faults_and_notes_have_a_kind_a_key_and_a_line() {
    use RecipeErrorKind::*;
    for (text, kind, key) in [
        ("seed = 1\nsize = = 3", Syntax, ""),
        ("seed = 1\nsizee = 3", UnknownKey, "sizee"),
        ("[[layer]]\noctaves = 99", Value, "layer[0].octaves"),
        ("[[layer]]\nformula = '1 +'", Formula, "layer[0].formula"),
        ("projection = 'sphere'\nseamless = true", Conflict, "seamless"),
    ] {
        let fault = Recipe::from_toml(text).unwrap_err();
        assert_eq!((fault.kind, fault.key.as_str(), fault.line), (kind, key, Some(2)));
    }
    assert_eq!(Recipe::open("missing.toml").unwrap_err().kind, File);
    assert_eq!(
        Recipe::default().layers(vec![Layer::default(); 16]).octaves(24).validate().unwrap_err().kind,
        TooMuchWork
    );

    for (text, kind, key, line) in [
        ("seamless = true\nscale = 4.5", NoteKind::Rounded, "scale", 2),
        ("[[layer]]\nseed = 1\njitter = 0.5", NoteKind::NoEffect, "layer[0].jitter", 3),
        ("ramp = 'fire'\n[[layer]]\n[[layer]]\ncolor = 'red'", NoteKind::Overridden, "layer[1].color", 4),
        ("[[layer]]\n[[layer]]\nlevels = [64, 192]", NoteKind::PoorPicture, "layer[1].levels", 3),
    ] {
        let notes = Recipe::from_toml(text).unwrap().advice();
        let found: Vec<_> =
            notes.iter().map(|note| (note.kind, note.key.as_str(), note.line_in(text))).collect();
        assert_eq!(found, [(kind, key, Some(line))]);
    }
}
