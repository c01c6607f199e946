//! `extends`, and layers by their names.

use wgpu_perlin::*;

use crate::common::*;

fn bricks() -> Recipe {
    Recipe::preset("bricks").unwrap()
}

fn extended(keys: &str) -> Result<Recipe, RecipeError> {
    Recipe::from_toml(&format!("extends = 'bricks'\n{keys}"))
}

#[test]
fn blue_bricks_are_three_lines() {
    let mut blue = bricks();
    blue.layers[1].ramp = Some("navy, skyblue".parse().unwrap());
    for layer in ["[layer.Bricks]", "[[layer]]\nname = 'bricks'", "[[layer]]\nname = '1'", "[layer.1]"] {
        assert_eq!(extended(&format!("{layer}\nramp = 'navy, skyblue'")).as_ref(), Ok(&blue), "{layer}");
    }
    assert_eq!(Edit::new().set("layer.Bricks.ramp", "navy, skyblue").apply(&bricks()).as_ref(), Ok(&blue));
    let json = r#"{"extends": "bricks", "layer": {"Bricks": {"ramp": "navy, skyblue"}}}"#;
    assert_eq!((Recipe::from_json(json).unwrap(), serde_json::from_str(json).unwrap()), (blue.clone(), blue));
    assert_eq!(extended(""), Ok(bricks()));
}

#[test]
fn tables_merge_and_other_layers_go_on_top() {
    let keys = "parameter.wear = 0.9\nfield.chips.octaves = 2\nfield.moss = {}\nmaterial.roughness = 'none'\nlayer = [{ name = 'Moss', mask = 'moss' }, {}]";
    let mut expected = bricks().named_field("moss", Noise::default());
    expected.parameters.get_mut("wear").unwrap().value = 0.9;
    expected.named_fields.get_mut("chips").unwrap().noise.octaves = 2;
    expected.material.roughness = None;
    expected
        .layers
        .extend([Layer::default().name("Moss").mask("moss".parse::<Formula>().unwrap()), Layer::default()]);
    assert_eq!(extended(keys), Ok(expected));
    assert_eq!(extended("layer.Mortar = 'none'").unwrap().layers, bricks().layers[1..]);
}

#[test]
fn it_is_an_edit() {
    let folder = Folder::new();
    folder.write(
        "base.toml",
        "levels = [0.3, 0.7]\nlayer = [{ name = 'a', warp = { amount = 1, octaves = 3 } }]",
    );
    folder.write("heir.toml", "extends = 'base.toml'\nnormalize = true\nlayer.a.warp = 0.3");
    let heir = Recipe::open(folder.path("heir.toml")).unwrap();
    assert_eq!(
        (heir.shape.levels, &heir.layers[0].field.warp),
        (None, &Some(Warp::new(0.3, Noise::default().octaves(3))))
    );
}

#[test]
fn a_new_source_replaces_the_old_one() {
    let recipe =
        extended("field.chips = 'u'\nfield.pits.basis = 'value'\nfield.grain.image = 'grain.png'").unwrap();
    assert_eq!(recipe.named_fields["chips"], "u".parse::<Formula>().unwrap().into());
    assert_eq!(recipe.named_fields["pits"], Noise::new(Basis::Value).into());
    assert_eq!(recipe.named_fields["grain"].noise, Noise::default());
    assert_eq!(
        Recipe::from_toml("extends = 'wood'\nlayer.0.formula = 'u'").unwrap().layers[0].field.wave,
        None
    );
}

#[test]
fn what_is_stored_renders_when_the_base_is_gone() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("shared")).unwrap();
    folder.render("--size 8", "shared/sketch.png");
    folder.write("shared/base.toml", "extends = 'bricks'\nsize = 16\nfield.stains.image = 'sketch.png'");
    folder.write("heir.toml", "extends = 'shared/base.toml'\nseed = 3");
    let picture = folder.render("heir.toml", "first.png");
    assert!(!folder.ok("recipe heir.toml").text().contains("extends"));
    std::fs::remove_file(folder.path("shared/base.toml")).unwrap();
    assert_eq!(folder.render("first.png", "again.png"), picture);
    folder
        .run("render heir.toml -o t.png")
        .assert_failed(2, &["heir.toml:1", "extends", "no file", "base.toml"]);
}

#[test]
fn text_opens_no_file() {
    let folder = Folder::new();
    folder.write("base.toml", "seed = 1");
    let text = format!("extends = {:?}", folder.path("base.toml"));
    for fault in [Recipe::from_toml(&text), Recipe::from_bytes(text.as_bytes())].map(Result::unwrap_err) {
        assert_eq!((fault.kind, &*fault.key), (RecipeErrorKind::File, "extends"));
    }
}

#[test]
fn faults_name_their_file_and_their_line() {
    let folder = Folder::new();
    folder.write("a.toml", "extends = 'b.toml'");
    folder.write("b.toml", "extends = './a.toml'");
    folder
        .run("render a.toml -o t.png")
        .assert_failed(2, &["cannot extend itself: a.toml -> b.toml -> ./a.toml"]);
    folder.write("b.toml", "\n\nscale = 0");
    folder.run("render a.toml -o t.png").assert_failed(2, &["b.toml:3", "scale"]);
    folder.write("b.toml", "layer = [{ name = 'Twin' }, { name = 'twin' }]");
    folder.run("render b.toml --set layer.Twin.seed=1 -o t.png").assert_failed(2, &["two layers", "0 or 1"]);

    for (keys, line, words) in [
        ("[[layer]]\nname = 'Bricks'\nopacity = 2", 4, "from 0 to 1"),
        ("[[layer]]\noctave = 3", 3, "did you mean \"octaves\""),
        ("[layer.Brick]\nseed = 1", 2, "did you mean \"Bricks\""),
        ("version = 2", 2, "upgrade"),
    ] {
        let fault = extended(keys).unwrap_err();
        assert!(fault.line == Some(line) && fault.message.contains(words), "{fault}");
    }
    assert!(
        Recipe::from_toml("extends = 'brick'").unwrap_err().to_string().contains("extends: unknown preset")
    );
}
