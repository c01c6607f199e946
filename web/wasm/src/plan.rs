//! From an artist's choices in the export dialog to an order for the encoders.

use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Channels, Depth, Format, Map, NormalY, Projection, Recipe};

use crate::{Result, order::Order, summary::summary};

/// A download is held in the tab's memory. The command streams, and has no such limit.
const LARGEST_SIDE: u64 = 8192;
const SHEET_FRAMES: u32 = 64;
const UNITY_MASK: &str = "metallic, occlusion, 0, 1 - roughness";
const ON_BLACK: &str = "red * alpha, green * alpha, blue * alpha";
/// An engine's terrain has a vertex on each edge.
const TERRAIN_SIDES: &[u32] = &[513, 1025, 2049, 4097, 1009, 2017, 4033];

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Job {
    #[default]
    Picture,
    Sheet,
    Animation,
    Heightmap,
    Unity,
    Unreal,
    Godot,
    Gltf,
}

impl Job {
    const ALL: [(Self, &str); 8] = [
        (Self::Picture, "Picture"),
        (Self::Sheet, "Sprite sheet (flipbook)"),
        (Self::Animation, "Animation"),
        (Self::Heightmap, "Heightmap"),
        (Self::Unity, "Material for Unity"),
        (Self::Unreal, "Material for Unreal"),
        (Self::Godot, "Material for Godot"),
        (Self::Gltf, "Material for glTF"),
    ];

    fn formats(self) -> &'static [Format] {
        match self {
            Self::Picture | Self::Sheet | Self::Godot => {
                &[Format::Png, Format::Exr, Format::Ktx2, Format::Dds]
            }
            Self::Animation => &[Format::Gif, Format::Png],
            Self::Heightmap => &[Format::Raw, Format::Png, Format::Exr],
            Self::Unity | Self::Unreal => &[Format::Png, Format::Exr, Format::Dds],
            Self::Gltf => &[Format::Png],
        }
    }
}

/// Each is absent until the artist has chosen it.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Choices {
    job: Job,
    size: Option<String>,
    format: Option<String>,
    depth: Option<String>,
    frames: Option<String>,
    stretch: Option<String>,
    separate: Option<String>,
}

/// One of the dialog's lists.
#[derive(Serialize)]
struct Question {
    name: &'static str,
    label: &'static str,
    value: String,
    /// Each value, and its words.
    answers: Vec<(String, String)>,
}

#[derive(Default, Serialize)]
struct Plan {
    questions: Vec<Question>,
    /// How each file's name ends.
    endings: Vec<String>,
    summary: String,
    /// For the encoders, unless there is a fault.
    order: Option<String>,
    fault: Option<String>,
}

impl Plan {
    /// Adds a list, and gives what is chosen in it, or else the `usual` answer.
    fn ask<T: Copy + PartialEq + ToString>(
        &mut self,
        [name, label]: [&'static str; 2],
        chosen: &Option<String>,
        usual: T,
        all: &[T],
        words: impl Fn(T) -> String,
    ) -> T {
        let all: Vec<_> =
            Some(usual).filter(|usual| !all.contains(usual)).into_iter().chain(all.iter().copied()).collect();
        let answer = all.iter().copied().find(|answer| Some(answer.to_string()) == *chosen).unwrap_or(usual);
        let answers = all.into_iter().map(|answer| (answer.to_string(), words(answer))).collect();
        self.questions.push(Question { name, label, value: answer.to_string(), answers });
        answer
    }

    fn ask_whether(&mut self, names: [&'static str; 2], chosen: &Option<String>, usual: bool) -> bool {
        self.ask(names, chosen, usual, &[true, false], |is_on| if is_on { "Yes" } else { "No" }.into())
    }

    fn ask_size(&mut self, recipe: Recipe, choices: &Choices) -> Recipe {
        let (size, powers) = (recipe.size, [64, 128, 256, 512, 1024, 2048, 4096, 8192]);
        let height_at = |width: u32| {
            (f64::from(width) * f64::from(size.height) / f64::from(size.width)).round().max(1.0) as u32
        };
        let (label, usual, widths) = match choices.job {
            Job::Heightmap if recipe.projection == Projection::Flat => ("Size", 1025, TERRAIN_SIDES),
            Job::Sheet | Job::Animation => ("Frame size", size.width.min(256), &powers[..5]),
            _ => ("Size", size.width, &powers[..]),
        };
        let width = self.ask(["size", label], &choices.size, usual, widths, |width| {
            let engine = TERRAIN_SIDES
                .iter()
                .position(|&side| side == width)
                .map_or("", |index| if index < 4 { " (Unity, Godot)" } else { " (Unreal)" });
            format!("{width} × {}{engine}", height_at(width))
        });
        // A volume keeps its cells in z.
        let scale = if size.depth > 1 && width != size.width { recipe.cells().into() } else { recipe.scale };
        recipe.scale(scale).size([width, height_at(width), size.depth])
    }

    fn ask_frames(&mut self, recipe: Recipe, choices: &Choices) -> Recipe {
        let usual = if recipe.frames > 1 { recipe.frames } else { SHEET_FRAMES };
        let frames =
            self.ask(["frames", "Frames"], &choices.frames, usual, &[16, 36, 64, 100, 256], |count| {
                count.to_string()
            });
        if recipe.frames > 1 {
            return recipe.frames(frames);
        }
        // A still becomes a loop, if its noise can make one.
        let (once, looped) = (recipe.clone().frames(frames), recipe.frames(frames).looped(true));
        let looped = looped.clone().speed(looped.looping_speed());
        if looped.validate().is_ok() { looped } else { once }
    }

    fn pack(&mut self, recipe: &mut Recipe, formulas: &str) -> Result<()> {
        let is_taken =
            |name: &&str| recipe.named_fields.contains_key(*name) || recipe.parameters.contains_key(*name);
        if let Some(name) = formulas.split([' ', ',']).find(is_taken) {
            self.fault =
                Some(format!("the recipe's own {name} hides the map of that name; rename it in the text"));
        }
        recipe.pack = Some(formulas.parse()?);
        Ok(())
    }

    /// The maps of the job, for which it readies the recipe.
    fn ask_maps(&mut self, recipe: &mut Recipe, choices: &Choices) -> Result<Vec<Map>> {
        let mut maps = match choices.job {
            Job::Picture | Job::Sheet | Job::Animation => return Ok(vec![recipe.map]),
            Job::Heightmap => {
                if self.ask_whether(["stretch", "Use the full range"], &choices.stretch, true) {
                    *recipe = recipe.adapted_to(&recipe.clone().normalize(true)).normalize(true);
                }
                vec![Map::Height]
            }
            Job::Unity => {
                self.pack(recipe, UNITY_MASK)?;
                vec![Map::Color, Map::Normal, Map::Packed]
            }
            Job::Unreal | Job::Godot | Job::Gltf => vec![Map::Color, Map::Normal, Map::Orm],
        };
        if choices.job != Job::Heightmap {
            recipe.normal_y = if choices.job == Job::Unreal { NormalY::Down } else { NormalY::Up };
            maps.extend(recipe.material.emission.as_ref().map(|_| Map::Emission));
            if self.ask_whether(["separate", "Separate maps too"], &choices.separate, false) {
                maps.extend([Map::Height, Map::Roughness, Map::Metallic, Map::Occlusion]);
            }
        }
        recipe.channels = None;
        *recipe = recipe.for_map(maps[0]);
        Ok(maps)
    }

    fn ask_all(&mut self, recipe: Recipe, choices: &Choices) -> Result<Order> {
        let job = choices.job;
        let value = |job: Job| serde_json::json!(job).as_str().unwrap_or_default().to_owned();
        let answers = Job::ALL.map(|(job, words)| (value(job), words.into())).into();
        self.questions.push(Question { name: "job", label: "What", value: value(job), answers });
        if matches!(job, Job::Sheet | Job::Animation)
            && (recipe.size.depth > 1 || recipe.projection == Projection::Cube)
        {
            self.fault = Some(
                "a volume or a cube has no frames; choose Picture, which lays its slices side by side".into(),
            );
        }
        let mut recipe = self.ask_size(recipe, choices);
        recipe = if matches!(job, Job::Sheet | Job::Animation) {
            self.ask_frames(recipe, choices)
        } else {
            recipe.frames(1).looped(false)
        };

        let format =
            self.ask(["format", "Format"], &choices.format, job.formats()[0], job.formats(), format_words);
        let is_texture = matches!(format, Format::Ktx2 | Format::Dds);
        let depths = if is_texture { &[Depth::U8] } else { format.depths() };
        let is_height =
            job == Job::Heightmap || (job == Job::Picture && recipe.map == Map::Height && !recipe.dither);
        let usual = if is_height && format == Format::Png { Depth::U16 } else { depths[0] };
        let depth =
            self.ask(["depth", "Depth"], &choices.depth, usual, depths, |depth| format!("{depth} bits"));
        recipe.dither &= depth == Depth::U8;
        recipe.range = recipe.range.filter(|_| depth == Depth::F32);

        if format == Format::Gif && recipe.output_channels() == Channels::Rgba {
            if recipe.map == Map::Color {
                self.pack(&mut recipe, ON_BLACK)?;
                recipe.map = Map::Packed;
            }
            recipe.channels = Some(Channels::Rgb);
        }

        let maps = self.ask_maps(&mut recipe, choices)?;
        let keeps_slices = job == Job::Animation
            || format == Format::Raw
            || (is_texture && recipe.projection == Projection::Cube && job != Job::Sheet);
        let columns =
            (recipe.slices() > 1 && !keeps_slices).then(|| f64::from(recipe.slices()).sqrt().ceil() as u32);
        let is_gray = maps.len() == 1 && recipe.output_channels() == Channels::Gray;
        // DDS picks a codec for each map by itself.
        let codec = (format == Format::Ktx2).then(|| if is_gray { "bc4" } else { "bc7" }.into());
        let ending = |&map: &Map| match map {
            _ if maps.len() == 1 => format!(".{format}"),
            Map::Packed => format!("_mask.{format}"),
            _ => format!("_{map}.{format}"),
        };
        self.endings = maps.iter().map(ending).collect();
        self.summary = summary(&recipe, &maps, format, depth, columns);
        let maps = maps.iter().map(Map::to_string).collect();
        Ok(Order {
            recipe,
            format: format.to_string(),
            depth: depth.to_string(),
            codec,
            maps,
            has_mips: is_texture,
            columns,
        })
    }
}

fn format_words(format: Format) -> String {
    match format {
        Format::Ktx2 | Format::Dds => format!("{}, compressed", format.name().to_uppercase()),
        _ => format.name().to_uppercase(),
    }
}

fn fault(order: &Order) -> Option<String> {
    let recipe = &order.recipe;
    if u64::from(recipe.size.width) * u64::from(recipe.size.height)
        > LARGEST_SIDE.pow(2) / u64::from(recipe.slices())
    {
        return Some(format!(
            "this is too large to download here, where a file holds {LARGEST_SIDE} by {LARGEST_SIDE} texels in all; choose a smaller size or fewer frames, or copy the command"
        ));
    }
    let check = || {
        let output = order.output()?;
        output.maps.iter().try_for_each(|&map| output.clone().maps([]).check(&recipe.for_map(map), None))
    };
    // A flag has the name of its control.
    check().err().map(|error| error.to_string().replace(" --", " "))
}

#[wasm_bindgen]
pub fn plan(text: &str, choices: &str) -> Result<String> {
    let mut plan = Plan::default();
    let order = plan.ask_all(Recipe::from_toml(text)?, &serde_json::from_str(choices)?)?;
    plan.fault = plan.fault.or_else(|| fault(&order));
    plan.order = plan.fault.is_none().then(|| serde_json::to_string(&order)).transpose()?;
    Ok(serde_json::to_string(&plan)?)
}
