//! The text of exported shaders. `scripts/outside exports pasted` calls them from code in each language.

use wgpu_perlin::*;

use crate::common::*;

fn code(recipe: &Recipe, options: &ShaderOptions) -> String {
    String::from_utf8(Shader::with_options(recipe, options).unwrap().code).unwrap()
}

/// The functions that a section of the manual lists in its table.
fn documented(section: &str) -> Vec<String> {
    let page = std::fs::read_to_string(project("docs/shaders.md")).unwrap();
    let section = page.split("\n## ").find(|text| text.starts_with(section)).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `perlin_")?.split_once('('));
    rows.map(|(name, _)| name.into()).collect()
}

#[test]
fn every_language_defines_every_documented_function() {
    let (standalone, with_data) = (documented("Standalone"), documented("With data"));
    for released in ["at", "at_uv"].map(String::from) {
        assert!(standalone.contains(&released) && with_data.contains(&released));
    }
    assert!(with_data.contains(&"at_texel".into()));
    for recipe in ["marble", "mountains", "planet"].map(|name| Recipe::preset(name).unwrap()) {
        for (language, is_standalone) in [Language::Wgsl, Language::Glsl, Language::Hlsl]
            .into_iter()
            .flat_map(|language| [(language, true), (language, false)])
            .chain([(Language::Godot, true), (Language::Msl, false)])
        {
            let options =
                ShaderOptions::default().language(language).standalone(is_standalone).prefix("rock2");
            let code = code(&recipe, &options);
            for name in if is_standalone { &standalone } else { &with_data } {
                let defines =
                    |line: &str| !line.starts_with([' ', '/']) && line.contains(&format!(" rock2_{name}("));
                assert!(code.lines().any(defines), "{language} lacks {name}");
            }
        }
    }
}

#[test]
fn glsl_is_in_the_group_that_the_command_names() {
    let folder = Folder::new();
    let said = folder.ok("shader wood --group 2 --binding 4 -o q.glsl").stderr;
    let code = String::from_utf8(folder.read("q.glsl")).unwrap();
    assert!(said.contains("binding 4") && said.contains("set 2"), "{said}");
    assert!(
        code.contains("set = 2,")
            && code.contains("PERLIN_SET binding = 4")
            && code.contains("#define perlin_data ")
    );
}

#[test]
fn a_wesl_file_gets_wgsl() {
    let folder = Folder::new();
    folder.ok("shader island --standalone -o a.wesl");
    folder.ok("shader island --standalone -o a.wgsl");
    assert!(folder.read("a.wesl") == folder.read("a.wgsl"));
}

#[test]
fn glsl_es_has_no_constructor_of_an_array_of_floats() {
    for recipe in endless_presets() {
        let code = code(&recipe, &ShaderOptions::default().language(Language::Glsl).standalone(true));
        for kind in ["float", "vec2", "vec3", "vec4"] {
            assert!(!code.contains(&format!("= {kind}[")), "{code}");
        }
    }
}

#[test]
fn godot_gets_no_tiny_literal_and_no_name_without_the_prefix() {
    let formula = "1e-9 * a + 0.01 / max(a - 0.5, 0) + pow(a, a) + slope(a)".parse::<Formula>().unwrap();
    for recipe in
        endless_presets().chain([Recipe::default().named_field("a", Noise::default()).field(formula)])
    {
        let code = code(&recipe, &ShaderOptions::default().language(Language::Godot));
        let code: String =
            code.lines().map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
        assert!(!code.contains("e-"), "{code}");
        for kind in ["float ", "int ", "vec2 ", "vec3 ", "vec4 "] {
            assert!(
                code.split(kind).skip(1).all(|declared| declared.to_lowercase().starts_with("perlin_")),
                "{code}"
            );
        }
    }
}
