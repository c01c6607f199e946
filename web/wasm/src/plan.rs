//! From an artist's choices in the export dialog to a recipe that holds them, an order for the encoders, and the same as commands.

use serde_json::json;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Channels, Depth, Edit, Format, GeometryFormat, Map, NormalY, Projection, Recipe, Size};

use crate::{
    Result,
    files::{as_flags, quoted},
    job::{Engine, Job},
    order::{Files, Geometry, Order, Pictures},
    preview::{as_material, first_frame},
    questions::Questions,
    summary::{self, megabytes},
};

/// A download is held in the tab's memory. The command streams, and has no such limit.
const LARGEST_SIDE: u64 = 8192;
const MOST_MEGABYTES: f64 = 1000.0;
const SHEET_FRAMES: u32 = 64;
const UNITY_MASK: &str = "metallic, occlusion, 0, 1 - roughness";
const ON_BLACK: &str = "red * alpha, green * alpha, blue * alpha";
const POWERS: [u32; 8] = [64, 128, 256, 512, 1024, 2048, 4096, 8192];

struct Plan {
    job: Job,
    questions: Questions,
    recipe: Recipe,
    fault: Option<String>,
}

impl Plan {
    fn ask_size(&mut self) {
        let (Size { width, height, depth }, cells) = (self.recipe.size, self.recipe.cells());
        if let Some(sides) = self.job.terrain_sides() {
            let side = self.questions.ask("Size", sides[1], sides, |side| format!("{side} × {side}"));
            // The same land, which the engine stretches back.
            self.recipe.scale = if width == height { self.recipe.scale } else { [cells[0], cells[1]].into() };
            self.recipe.size = side.into();
            return;
        }
        let height_at =
            |new: u32| (f64::from(new) * f64::from(height) / f64::from(width)).round().max(1.0) as u32;
        let (label, usual, widths) = match self.job {
            Job::Sheet | Job::Animation => ("Frame size", width.min(256), &POWERS[..5]),
            Job::Mesh if depth > 1 => ("Size", width, &POWERS[..3]),
            Job::Mesh | Job::Points => ("Size", width.min(1024), &POWERS[..6]),
            _ => ("Size", width, &POWERS[..]),
        };
        let new = self.questions.ask(label, usual, widths, |new| format!("{new} × {}", height_at(new)));
        // A volume keeps its cells in z.
        self.recipe.scale = if depth > 1 && new != width { cells.into() } else { self.recipe.scale };
        self.recipe.size = [new, height_at(new), depth].into();
    }

    fn ask_frames(&mut self) {
        let is_still = self.recipe.frames == 1;
        let usual = if is_still { SHEET_FRAMES } else { self.recipe.frames };
        self.recipe.frames =
            self.questions.ask("Frames", usual, &[16, 36, 64, 100, 256], |count| count.to_string());
        // A still becomes a loop, if its noise can make one.
        let looped = self.recipe.clone().looped(true);
        if is_still && looped.validate().is_ok() {
            self.recipe = looped.clone().speed(looped.looping_speed());
        }
    }

    fn pack(&mut self, formulas: &str) -> Result<()> {
        let is_taken = |name: &&str| {
            self.recipe.named_fields.contains_key(*name) || self.recipe.parameters.contains_key(*name)
        };
        if let Some(name) = formulas.split([' ', ',']).find(is_taken) {
            self.fault =
                Some(format!("the recipe's own {name} hides the map of that name; rename it in the text"));
        }
        self.recipe.pack = Some(formulas.parse()?);
        Ok(())
    }

    /// The maps of the job, for which it readies the recipe.
    fn ask_maps(&mut self) -> Result<Vec<Map>> {
        let maps = match self.job {
            Job::Heightmap(_) => {
                if !self.recipe.normalize && self.questions.ask_whether("Use the full range", true) {
                    self.recipe = Edit::new().set("normalize", "true").apply(&self.recipe)?;
                }
                vec![Map::Height]
            }
            Job::Material(engine) => {
                self.recipe = as_material(self.recipe.clone()).normal_y(if engine == Engine::Unreal {
                    NormalY::Down
                } else {
                    NormalY::Up
                });
                let mut maps = vec![
                    Map::Color,
                    Map::Normal,
                    if engine == Engine::Unity { Map::Packed } else { Map::Orm },
                ];
                if engine == Engine::Unity {
                    self.pack(UNITY_MASK)?;
                }
                maps.extend(self.recipe.material.emission.as_ref().map(|_| Map::Emission));
                if self.questions.ask_whether("Separate maps too", false) {
                    maps.extend([Map::Roughness, Map::Metallic, Map::Occlusion, Map::Height]);
                }
                maps
            }
            _ => return Ok(vec![self.recipe.map]),
        };
        self.recipe.channels = None;
        self.recipe = self.recipe.for_map(maps[0]);
        Ok(maps)
    }

    fn ask_depth(&mut self, format: Format) -> Depth {
        let is_height = self.job == Job::Picture && self.recipe.map == Map::Height && !self.recipe.dither;
        let (usual, depths): (_, &[Depth]) = match (self.job, format) {
            (Job::Heightmap(Engine::Godot), _) => (Depth::F32, &[]),
            (Job::Heightmap(Engine::Unity | Engine::Unreal), _) => (Depth::U16, &[]),
            (Job::Material(_), _) | (_, Format::Ktx2 | Format::Dds) => (Depth::U8, &[]),
            (Job::Heightmap(_), Format::Png) => (Depth::U16, format.depths()),
            (_, Format::Png) if is_height => (Depth::U16, format.depths()),
            _ => (format.depths()[0], format.depths()),
        };
        self.questions.ask("Depth", usual, depths, |depth| format!("{depth} bits"))
    }

    fn ask_pictures(&mut self) -> Result<Vec<Files>> {
        let job = self.job;
        match job {
            Job::Sheet | Job::Animation => self.ask_frames(),
            _ => (self.recipe.frames, self.recipe.looped) = (1, false),
        }
        let is_texture = |format| matches!(format, Format::Ktx2 | Format::Dds);
        let is_compressed = |format| is_texture(format) && !matches!(job, Job::Heightmap(_));
        let words = |format: Format| {
            format.name().to_uppercase() + if is_compressed(format) { ", compressed" } else { "" }
        };
        let format = self.questions.ask("Format", job.formats()[0], job.formats(), words);
        let depth = self.ask_depth(format);
        self.recipe.dither &= depth == Depth::U8;
        self.recipe.range =
            self.recipe.range.filter(|_| depth == Depth::F32 && job.terrain_sides().is_none());
        if format == Format::Gif && self.recipe.output_channels() == Channels::Rgba {
            if self.recipe.map == Map::Color {
                self.pack(ON_BLACK)?;
                self.recipe.map = Map::Packed;
            }
            self.recipe.channels = Some(Channels::Rgb);
        }

        let (mut maps, slices) = (self.ask_maps()?, self.recipe.slices());
        let keeps_slices =
            job == Job::Animation || format == Format::Raw || (is_texture(format) && job != Job::Sheet);
        let is_gray = maps.len() == 1 && self.recipe.output_channels() == Channels::Gray;
        let height = maps.pop_if(|map| *map == Map::Height && matches!(job, Job::Material(_)));
        let pictures = Pictures {
            format: format.to_string(),
            depth: depth.to_string(),
            // DDS picks a codec for each map by itself.
            codec: (format == Format::Ktx2).then(|| if is_gray { "bc4" } else { "bc7" }.into()),
            maps: maps.iter().map(Map::to_string).collect(),
            has_mips: is_compressed(format),
            columns: (slices > 1 && !keeps_slices).then(|| f64::from(slices).sqrt().ceil() as u32),
        };
        // At 8 bits a height shows its steps. Godot has no 16-bit integers.
        let depth = if format == Format::Dds { Depth::F32 } else { Depth::U16 };
        let height = height.map(|map| Pictures {
            depth: depth.to_string(),
            maps: vec![map.to_string()],
            ..pictures.clone()
        });
        self.recipe.dither &= height.is_none();
        Ok([pictures].into_iter().chain(height).map(Files::Pictures).collect())
    }

    /// A mesh comes with the points of its scatters.
    fn ask_geometry(&mut self) -> Vec<Files> {
        self.recipe = first_frame(self.recipe.clone());
        let mut files = Vec::new();
        if self.job == Job::Mesh {
            let formats = [GeometryFormat::Glb, GeometryFormat::Obj, GeometryFormat::Stl];
            let format =
                self.questions.ask("Format", formats[0], &formats, |format| format.name().to_uppercase());
            let words = |error: Option<f64>| {
                error.map_or("One for each texel".into(), |error| {
                    format!("Fewer, within {}% of the height", 100.0 * error)
                })
            };
            let is_ground = self.recipe.projection == Projection::Flat && self.recipe.size.depth == 1;
            let max_error = is_ground.then(|| {
                self.questions.ask(
                    "Vertices",
                    Some(0.002),
                    &[None, Some(0.0005), Some(0.002), Some(0.01)],
                    words,
                )
            });
            files.push(Geometry {
                format: format.to_string(),
                scatter: None,
                max_error: max_error.flatten(),
            });
        }
        let names = self.recipe.scatters.keys().cloned();
        files.extend(names.map(|name| Geometry {
            format: GeometryFormat::Csv.to_string(),
            scatter: Some(name),
            max_error: None,
        }));
        files.into_iter().map(Files::Geometry).collect()
    }
}

/// How each file's name ends, and the flags of the command that writes them.
fn endings_and_flags(files: &Files, is_alone: bool, name: &str) -> (Vec<String>, String) {
    let flag = |name: &str, value: Option<String>| {
        value.map(|value| format!("--{name}{value} ")).unwrap_or_default()
    };
    let (endings, pattern, flags) = match files {
        Files::Pictures(Pictures { format, depth, codec, maps, has_mips, columns }) => {
            let pattern =
                if is_alone && maps.len() == 1 { format!(".{format}") } else { format!("_{{map}}.{format}") };
            let flags = [
                flag("map ", pattern.contains("{map}").then(|| maps.join(","))),
                flag("depth ", Some(depth.clone())),
                flag("codec ", codec.clone()),
                flag("mips", has_mips.then(String::new)),
                flag("atlas=", columns.map(|columns| columns.to_string())),
            ];
            (maps.iter().map(|map| pattern.replace("{map}", map)).collect(), pattern, flags.concat())
        }
        Files::Geometry(Geometry { format, scatter, max_error }) => {
            let ending =
                scatter.as_ref().map_or(format!(".{format}"), |scatter| format!("_{scatter}.{format}"));
            (
                vec![ending.clone()],
                ending,
                flag("scatter ", scatter.clone())
                    + &flag("max-error ", max_error.map(|error| error.to_string())),
            )
        }
    };
    (endings, format!("{flags}-o {}", quoted(&format!("{name}{pattern}"))))
}

/// A flag has the name of its control.
fn without_dashes(message: &str) -> String {
    message.replace(" --", " ")
}

fn fault(order: &Order) -> Option<String> {
    let recipe = &order.recipe;
    let texels = u64::from(recipe.size.width) * u64::from(recipe.size.height);
    if texels > LARGEST_SIDE.pow(2) / u64::from(recipe.slices().max(recipe.frames))
        || megabytes(order) > MOST_MEGABYTES
    {
        return Some(format!(
            "this is too large to download here, where a download has up to {LARGEST_SIDE} by {LARGEST_SIDE} texels and {MOST_MEGABYTES} MB; choose less, or copy the command"
        ));
    }
    let check = |files: &Files| match files {
        Files::Geometry(geometry) => geometry.output()?.check(recipe, None),
        Files::Pictures(pictures) => {
            let output = pictures.output()?;
            output.maps.iter().try_for_each(|&map| output.clone().maps([]).check(&recipe.for_map(map), None))
        }
    };
    order.files.iter().try_for_each(check).err().map(|error| without_dashes(&error.to_string()))
}

/// `name` is what the files' names start with.
#[wasm_bindgen]
pub fn plan(text: &str, choices: &str, name: &str) -> Result<String> {
    let (recipe, mut questions) =
        (Recipe::from_toml(text)?, Questions { chosen: serde_json::from_str(choices)?, asked: Vec::new() });
    let jobs = Job::all(&recipe);
    let (job, _) = questions.ask("What", jobs[0], &jobs, |(_, words)| words.into());
    let recipe = if job == Job::CubeMap {
        Edit::new().set("projection", "cube").set("frames", "1").apply(&recipe)?
    } else {
        recipe
    };
    let mut plan = Plan { job, questions, recipe, fault: None };
    plan.ask_size();
    let files =
        if matches!(job, Job::Mesh | Job::Points) { plan.ask_geometry() } else { plan.ask_pictures()? };
    let order = Order { recipe: plan.recipe, files };

    let (endings, flags): (Vec<_>, Vec<_>) =
        order.files.iter().map(|files| endings_and_flags(files, order.files.len() == 1, name)).unzip();
    let commands = |recipe: &str| {
        flags.iter().map(|flags| format!("perlin render {recipe} {flags}")).collect::<Vec<_>>()
    };
    let heading: String =
        commands(&quoted(&format!("{name}.toml"))).iter().map(|command| format!("# {command}\n")).collect();
    let fault = plan.fault.or_else(|| fault(&order));
    let warnings: Vec<_> = order.recipe.notes().iter().map(|note| without_dashes(note)).collect();
    Ok(json!({
        "questions": plan.questions.asked,
        "endings": endings.concat(),
        "summary": summary::summary(&order),
        "advice": job.advice(),
        "warnings": warnings,
        "text": heading + &order.recipe.to_toml_like(text),
        "command": commands(&as_flags(&order.recipe)?).join(" && "),
        "order": fault.is_none().then(|| serde_json::to_string(&order)).transpose()?,
        "fault": fault,
    })
    .to_string())
}
