//! The docs' recipes and commands work. Their Rust is compiled as doctests.

use wgpu_perlin::*;

use crate::common::*;

fn pages() -> Vec<String> {
    let docs = project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.is_file()).chain([project("README.md")]);
    pages.map(|path| std::fs::read_to_string(path).unwrap().replace('\r', "")).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn every_recipe_in_the_docs_renders() {
    let pages = pages();
    let recipes: Vec<_> = pages
        .iter()
        .flat_map(|page| blocks(page, "toml").chain(blocks(page, "toml swirl")).chain(blocks(page, "json")))
        .filter(|text| !text.contains("[dependencies]"))
        .collect();
    let guides = ["toml step", "toml pebbles"]
        .map(|name| pages.iter().flat_map(|page| blocks(page, name)).collect::<String>());
    assert!(recipes.len() >= 3 && guides.iter().all(|guide| guide.contains("[material]")));
    for text in recipes.into_iter().chain(guides.iter().map(String::as_str)) {
        let recipe = Recipe::from_bytes(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(recipe.notes(), [""; 0], "{text}");
        let recipe = recipe.size(48).bake(64);
        assert_parity(&CPU, &recipe);
        let (low, high) = extremes(&floats(&recipe));
        assert!(high - low > 0.2, "{text}");
    }
}

#[test]
fn the_recipe_page_has_every_key_and_every_name() {
    let page = std::fs::read_to_string(project("docs/recipes.md")).unwrap();
    let listed = |text: &str| {
        Recipe::from_toml(text).unwrap_err().message.split_once("one of ").unwrap().1.to_string()
    };
    let tables =
        ["zzzzzzzz = 1", "[[layer]]\nzzzzzzzz = 1", "[[layer]]\nwarp.zzzzzzzz = 1", "material.zzzzzzzz = 1"]
            .map(String::from);
    let choices = ["projection", "seamless", "map", "normal_y", "channels", "ramp"]
        .map(|key| format!("{key} = \"qq\""));
    let layer_choices = ["basis", "fade", "gradients", "worley", "metric", "fractal", "blend", "paint"]
        .map(|key| format!("[[layer]]\n{key} = \"qq\""));
    for text in tables.iter().chain(&choices).chain(&layer_choices) {
        for word in listed(text).split(", ") {
            assert!(page.contains(&format!("`{word}`")), "{word}");
        }
    }
}

/// Runs the `perlin` part of each line of a page's shell blocks, in order, in one folder.
#[test]
fn every_command_in_the_docs_and_the_help_runs() {
    let help =
        ["--help", "render --help", "compare --help", "inspect --help", "shader --help", "recipe --help"]
            .map(|args| Folder::new().ok(args).text());
    let examples = help.iter().map(|text| text.split_once("Examples:").unwrap().1.to_string());
    let mut count = 0;
    for script in pages().iter().map(|page| blocks(page, "sh").collect::<String>()).chain(examples) {
        let folder = Folder::new();
        folder.render("--size 8", "some-render.png");
        folder.render("--size 8", "from-another-machine.exr");
        for line in script.replace("\\\n", " ").lines() {
            let Some((_, command)) = line
                .split_once("perlin ")
                .filter(|(before, _)| before.trim().is_empty() || before.starts_with("parallel"))
            else {
                continue;
            };
            let command = command
                .split(" #")
                .next()
                .unwrap()
                .split(" | ")
                .next()
                .unwrap()
                .split(" ::: ")
                .next()
                .unwrap()
                .replace("{}", "1")
                .replace('\'', "\"");
            let (command, redirect) = command.split_once(" > ").unwrap_or((&command, "stdout"));
            // A window needs a display, which `scripts/outside` has, and a benchmark takes long. What is huge is drawn in part.
            let size =
                command.split("--size ").nth(1).and_then(|rest| rest.split(' ').next()?.parse::<Size>().ok());
            let is_large = size
                .map_or(command.starts_with("compare") && !command.contains("--file"), |size| {
                    size.width > 2048
                });
            let extra = if command.starts_with("view") || command.starts_with("bench") {
                " --help"
            } else if is_large {
                " --region 0,0,64x64"
            } else {
                ""
            };
            let ran = folder.ok(&format!("{command}{extra}"));
            assert!(!ran.stderr.contains("warning"), "{command}: {}", ran.stderr);
            folder.write(redirect.trim(), ran.stdout);
            count += 1;
        }
    }
    assert!(count > 40, "{count}");
}
