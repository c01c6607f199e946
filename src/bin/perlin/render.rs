//! `perlin render`

use std::{
    fs::File,
    io::{IsTerminal, Read},
    ops::RangeInclusive,
    path::{Path, PathBuf},
    process::ExitCode,
    time::Instant,
};

use wgpu_perlin::{
    Atlas, Backend, Channels, Codec, Compression, Depth, Error, Format, GeometryFormat, Output, Projection,
    Recipe, Region, Result, Saved, Shard,
};

use crate::{
    backend::BackendFlags,
    console,
    flags::{self, RecipeFlags},
    geometry::{self, AnyFormat, GeometryFlags},
    parse::{flat_size, names, number, whole},
    process::{self, Outcome},
    seed_sheet::SeedSheet,
};

const EXAMPLES: &str = "\
Examples:
  perlin render --octaves 6 --seamless -o noise.png
  perlin render marble --size 2048 --seed 7 -o marble.png
  perlin render --size 32768 --octaves 12 --period 16384 --range -200,1800 -o world.tiff
  perlin render clouds --size 256 --frames 50 --loop -o clouds.gif
  perlin render mud --map color,normal,orm,height -o mud_{map}.png
  perlin render island --extent 1000,200 --max-error 0.002 -o island.glb
  perlin render --size 8193 --tiles 1025 --overlap 1 -o t_{x}_{y}.r16";

const SEED: &str = "{seed}";

/// Render a texture, volume, animation or tile set
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file, or - for stdout. The extension picks the format; {x}, {y}, {frame}, {face}, {time}, {map} and {seed} name a set
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    recipe: RecipeFlags,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    geometry: GeometryFlags,
    #[command(flatten)]
    backend: BackendFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct FileFlags {
    /// In place of the extension: png, tiff, exr, ktx2, dds, npy, r8, r16, r32, raw, gif, jpeg, webp, tga, glb, obj, stl or csv
    #[arg(long, value_parser = AnyFormat::from_extension)]
    format: Option<AnyFormat>,
    /// Bits a channel; 32 is float [default: 32 for NPY, TIFF and EXR, 16 for raw, else 8]
    #[arg(long, value_name = "BITS", value_parser = names!(Depth))]
    depth: Option<Depth>,
    /// Half floats, in KTX2 and EXR
    #[arg(long)]
    half: bool,
    /// Only this part of the texture, in texels
    #[arg(long, value_name = "X,Y,WxH", allow_hyphen_values = true)]
    region: Option<Region>,
    /// For PNG, TIFF and EXR
    #[arg(long, value_parser = names!(Compression), default_value = "fast")]
    compression: Compression,
    /// Block compression, in DDS and KTX2 [default: by the map for DDS, none for KTX2]
    #[arg(long, value_parser = names!(Codec))]
    codec: Option<Codec>,
    /// Adds every mip level, in KTX2 and DDS
    #[arg(long)]
    mips: bool,
    /// Keeps a cut-out from thinning in its mip levels: the alpha from which the engine shows a texel, such as 0.5
    #[arg(long, value_name = "ALPHA", value_parser = number)]
    alpha_cutoff: Option<f64>,
    /// Puts slices, frames, faces or seeds side by side in one picture [default: as square as can be]
    #[arg(long, value_name = "COLUMNS", value_parser = whole::<u32>, require_equals = true)]
    atlas: Option<Option<u32>>,
    /// Cuts the texture into files of N or WxH texels
    #[arg(long, value_name = "SIZE", value_parser = flat_size)]
    tiles: Option<[u32; 2]>,
    /// Texels that neighbouring tiles share
    #[arg(long, value_name = "PX", value_parser = whole::<u32>, default_value = "0")]
    overlap: u32,
    /// Skips the files of a set that are finished
    #[arg(long)]
    resume: bool,
    /// Renders share K, from 1, of N even shares of a set
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

impl FileFlags {
    fn picture_format(&self) -> Option<Format> {
        if let Some(AnyFormat::Picture(format)) = self.format { Some(format) } else { None }
    }

    fn output(&self) -> Output {
        let mut output = Output::default()
            .compression(self.compression)
            .half_floats(self.half)
            .mips(self.mips)
            .overlap(self.overlap)
            .resume(self.resume);
        (output.format, output.depth, output.region) = (self.picture_format(), self.depth, self.region);
        (output.tiles, output.shard, output.codec) = (self.tiles, self.shard, self.codec);
        output.alpha_cutoff = self.alpha_cutoff;
        output.atlas = self.atlas.map(|columns| columns.map_or(Atlas::Square, Atlas::Columns));
        output
    }
}

impl Args {
    fn format(&self) -> Result<Format> {
        let by_extension =
            || Format::from_extension(&self.output.extension().unwrap_or_default().to_string_lossy());
        self.files.picture_format().map_or_else(by_extension, Ok)
    }

    fn geometry_format(&self) -> Option<GeometryFormat> {
        match self.files.format {
            Some(AnyFormat::Geometry(format)) => Some(format),
            Some(AnyFormat::Picture(_)) => None,
            None => GeometryFormat::of(&self.output),
        }
    }

    fn save_geometry(
        &self,
        recipe: &Recipe,
        seeds: Option<RangeInclusive<u64>>,
        pictures: Output,
        format: GeometryFormat,
    ) -> Outcome {
        let (mut output, mut plain) = (self.geometry.output().format(format), Output::default());
        (output.region, plain.region) = (pictures.region, pictures.region);
        if pictures != plain {
            return Err(Error::Input(format!(
                ".{format} is one file with no picture in it; drop several maps and the output flags, but for --region"
            )));
        }
        let mut variations = self.variations(recipe, seeds, |recipe, path| output.check(recipe, path))?;
        variations = variations.into_iter().flat_map(geometry::each_instant).collect();
        variations.iter().flat_map(|(_, path)| path).try_for_each(|path| self.recipe.protect(path))?;
        if matches!(format, GeometryFormat::Glb | GeometryFormat::Stl) {
            refuse_terminal(variations[0].1.as_deref())?;
        }
        geometry::save(&variations, &output, &self.backend, &self.output)
    }

    /// Each seed's recipe and path, checked. A pipe has no path.
    fn variations(
        &self,
        recipe: &Recipe,
        seeds: Option<RangeInclusive<u64>>,
        check: impl Fn(&Recipe, Option<&Path>) -> Result<()>,
    ) -> Result<Vec<(Recipe, Option<PathBuf>)>> {
        let name = self.output.file_name().unwrap_or_default().to_string_lossy();
        if seeds.is_some() && !name.contains(SEED) {
            return Err(Error::Input(format!(
                "several seeds need {SEED} in the file's name, or --atlas for one sheet"
            )));
        }
        let variation = |recipe: Recipe| {
            let path = match recipe.seed {
                Some(seed) if name.contains(SEED) => {
                    Some(self.output.with_file_name(name.replace(SEED, &seed.to_string())))
                }
                None if name.contains(SEED) => {
                    return Err(Error::Input(format!("{SEED} in the name needs --seed")));
                }
                _ => Some(self.output.clone()).filter(|path| path.as_os_str() != "-"),
            };
            check(&recipe, path.as_deref()).map(|()| (recipe, path))
        };
        let recipes = seeds.map_or_else(
            || vec![recipe.clone()],
            |seeds| seeds.map(|seed| recipe.clone().seed(seed)).collect(),
        );
        recipes.into_iter().map(variation).collect()
    }

    /// Deeper samples have no bands to hide.
    fn drop_idle_dither(&self, recipe: &mut Recipe) {
        let depth = self.format().map(|format| self.files.depth.unwrap_or(format.depths()[0]));
        if recipe.dither && (self.files.half || depth.is_ok_and(|depth| depth != Depth::U8)) {
            console::say("warning: dither is for 8 bits, and is left out at this depth");
            recipe.dither = false;
        }
    }

    fn save_sheet(
        &self,
        recipe: &Recipe,
        seeds: RangeInclusive<u64>,
        output: &Output,
        atlas: Atlas,
    ) -> Outcome {
        if *output != Output::default().atlas(atlas) {
            return Err(Error::Input("a sheet of seeds is one plain 8-bit PNG of one map; drop the other output flags, or use {seed}".into()));
        }
        let sheet = SeedSheet::new(recipe, seeds, atlas, &self.output)?;
        self.recipe.protect(&self.output)?;
        let running = self.backend.open(Backend::Auto, recipe)?;
        flags::warn(recipe);
        process::catch_signals();
        sheet.save(&running.engine, recipe, &self.output)?;
        let backend = running.finish();
        if !self.backend.quiet {
            console::say(format_args!("{}: a sheet of seeds on {backend}", self.output.display()));
        }
        Ok(ExitCode::SUCCESS)
    }

    /// An image may be rendered over itself, since the new one carries the recipe too.
    fn protect_recipe(&self, path: &Path, format: Format) -> Result<()> {
        let keeps_recipe = matches!(format, Format::Png | Format::Tiff | Format::Exr | Format::Ktx2);
        let is_text = || {
            let mut bytes = Vec::new();
            let read = File::open(path).and_then(|file| file.take(1 << 20).read_to_end(&mut bytes));
            read.is_ok() && Recipe::from_bytes(&bytes).is_ok()
        };
        self.recipe
            .protect(path)
            .or_else(|refusal| if keeps_recipe && !is_text() { Ok(()) } else { Err(refusal) })
    }

    /// Other programs number frames with `####`, `{}` or `%04d`, which are plain text here.
    fn warn_of_foreign_placeholder(&self, recipe: &Recipe) {
        let name = self.output.file_name().unwrap_or_default().to_string_lossy();
        let known = ["{x", "{y", "{face}", "{map}", "{time}", SEED];
        let rest = known
            .iter()
            .fold(name.to_string(), |rest, mark| rest.replace(mark, ""))
            .replace(|c: char| c.is_ascii_digit(), "");
        let is_numbered =
            rest.contains('#') || rest.contains("%d") || rest.contains("$F") || rest.contains('{');
        if name.contains("{time}") && recipe.time.is_none() {
            console::say(format_args!(
                "warning: this writes one file called {name:?}; for a file an instant, add --time 0"
            ));
        }
        if recipe.slices() > 1 && is_numbered && !name.contains("{frame}") {
            console::say(format_args!(
                "warning: this writes one file called {name:?}; for a file a frame, put {{frame}} in the name"
            ));
        }
    }

    /// A headerless file cannot say that it is not the heightmap which its reader expects.
    fn warn_of_raw_color(&self, recipe: &Recipe, format: Format) {
        let (is_raw, channels) = (
            matches!(format, Format::R8 | Format::R16 | Format::R32 | Format::Raw),
            recipe.output_channels(),
        );
        if is_raw && channels != Channels::Gray && recipe.channels.is_none() {
            console::say(format_args!(
                "warning: this writes {channels} texels; add --map height for a heightmap, or --channels {channels} to say that you mean it"
            ));
        }
    }

    fn check_range(&self, format: Format) -> Result<()> {
        let is_float = format == Format::Exr
            || self.files.half
            || self.files.depth.unwrap_or(format.depths()[0]) == Depth::F32;
        if self.recipe.has_range() && !is_float {
            return Err(Error::Input("--range gives float heights, and this output holds integers; use .tiff, .exr, .npy or .r32 at depth 32".into()));
        }
        Ok(())
    }

    /// Engines that want an overlap also want every tile of one size.
    fn warn_of_short_tiles(&self, region: Region) {
        let (Some([width, height]), overlap @ 1..) = (self.files.tiles, self.files.overlap) else { return };
        let fitting = |length: u32, side: u32| {
            length.saturating_sub(overlap).div_ceil(side - overlap).max(1) * (side - overlap) + overlap
        };
        let (across, down) = (fitting(region.width, width), fitting(region.height, height));
        if (across, down) != (region.width, region.height) && width <= region.width && height <= region.height
        {
            console::say(format_args!(
                "warning: the last tiles are smaller than the others; a size of {across}x{down} would fill them"
            ));
        }
    }

    fn describe(&self, recipe: &Recipe, region: Region, saved: &Saved) -> String {
        let mut text = format!("{}: {}x{}", self.output.display(), region.width, region.height);
        match (recipe.size.depth, recipe.frames) {
            _ if recipe.projection == Projection::Cube => text += ", 6 faces",
            (1, 1) => {}
            (1, frames) => text += &format!(", {frames} frames"),
            (depth, _) => text += &format!("x{depth}"),
        }
        if saved.written > 1 || self.files.tiles.is_some() || self.files.resume {
            text += &format!(", {} written", saved.written);
        }
        if saved.skipped > 0 {
            text += &format!(", {} skipped as finished", saved.skipped);
        }
        saved.vrt.iter().fold(text, |text, vrt| format!("{text}, mosaic in {}", vrt.display()))
    }
}

/// For binary data. A pipe has no path.
fn refuse_terminal(path: Option<&Path>) -> Result<()> {
    if path.is_none() && std::io::stdout().is_terminal() {
        return Err(Error::Input(
            "-o - would write binary data to the terminal; pipe it into a program, or name a file".into(),
        ));
    }
    Ok(())
}

pub fn run(mut args: Args) -> Outcome {
    let started = Instant::now();
    let (output, seeds) = (args.files.output().maps(args.recipe.take_maps()), args.recipe.take_seeds());
    let mut recipe = args.recipe.build()?;
    if let Some(format) = args.geometry_format() {
        return args.save_geometry(&recipe, seeds, output, format);
    }
    args.geometry.refuse_for_picture()?;
    args.drop_idle_dither(&mut recipe);
    if let (Some(seeds), Some(atlas), false) =
        (seeds.clone(), output.atlas, args.output.to_string_lossy().contains(SEED))
    {
        return args.save_sheet(&recipe, seeds, &output, atlas);
    }
    let (variations, format) =
        (args.variations(&recipe, seeds, |recipe, path| output.check(recipe, path))?, args.format()?);
    variations.iter().flat_map(|(_, path)| path).try_for_each(|path| args.protect_recipe(path, format))?;
    args.check_range(format)?;
    refuse_terminal(variations[0].1.as_deref())?;

    let running =
        args.backend.open_with(Backend::Auto, |engine| engine.for_output(&recipe, &output, format))?;
    let region = output.region.unwrap_or(recipe.size.into());
    flags::say_warnings(&output.notes(&variations[0].0, format));
    args.recipe.warn_of_idle_relief_flags(&recipe);
    args.warn_of_short_tiles(region);
    args.warn_of_raw_color(&recipe, format);
    args.warn_of_foreign_placeholder(&recipe);
    process::catch_signals();
    let mut saved = Saved::default();
    for (recipe, path) in &variations {
        let Some(path) = path else {
            running.engine.write(recipe, std::io::stdout().lock(), &output)?;
            continue;
        };
        let more = running.engine.save(recipe, path, &output)?;
        (saved.written, saved.skipped, saved.vrt) =
            (saved.written + more.written, saved.skipped + more.skipped, more.vrt);
    }
    let backend = running.finish();
    if !args.backend.quiet {
        console::say(format_args!(
            "{} on {backend} in {:.3} s",
            args.describe(&recipe, region, &saved),
            started.elapsed().as_secs_f64()
        ));
    }
    Ok(ExitCode::SUCCESS)
}
