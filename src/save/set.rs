//! The files that a recipe, a path and the options come to, all checked before any work.

use std::path::{Path, PathBuf};

use super::{
    memo::{self, Facts},
    options::{Atlas, Output},
    pattern::{FACE, FRAME, Pattern, X, Y},
    revision, seal,
};
use crate::{
    codec::Codec,
    depth::Depth,
    engine::Layout,
    error::{Error, Result},
    output::{Format, picture::Picture},
    recipe::{Content, Projection, Recipe, Region, advice::checked_region},
};

/// Files in a set.
const FILES: u64 = 1 << 20;

pub struct Set<'a> {
    pub recipe: &'a Recipe,
    pub output: &'a Output,
    pub pattern: Pattern<'a>,
    pub format: Format,
    /// All the files' texels together.
    pub whole: Layout,
    /// The back end that renders it, once that is known.
    pub maker: Option<String>,
    /// Tiles across and down, and numbered frames.
    counts: [u32; 3],
}

pub struct Member {
    pub path: PathBuf,
    pub layout: Layout,
}

fn require(holds: bool, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Input(message.into())) }
}

impl<'a> Set<'a> {
    pub fn new(recipe: &'a Recipe, path: &'a Path, output: &'a Output) -> Result<Self> {
        let region = checked_region(recipe, output.region)?;
        let format = output.format.map_or_else(|| Format::of(path), Ok)?;
        let instants = if recipe.time.is_none() || output.is_one_instant { 1 } else { recipe.frames };
        require(
            instants == 1 || (recipe.slices() == 1 && output.atlas.is_none()),
            "with time, each frame of a volume, a cube or an atlas is a file of its own; put {time} in the name",
        )?;
        let (pattern, slices) = (Pattern::new(path)?, recipe.slices().max(instants));
        let (tiled, numbered) = (output.tiles.is_some(), pattern.has_slices());
        require(
            !tiled || (pattern.has(X) && pattern.has(Y)),
            "tiles need {x} and {y} in the name, as in t_{x}_{y}.png",
        )?;
        require(
            tiled || !(pattern.has(X) || pattern.has(Y)),
            "{x} and {y} in the name number tiles; add --tiles SIZE",
        )?;
        require(
            !pattern.has(FACE) || recipe.projection == Projection::Cube,
            "{face} in the name is for the faces of a cube; add --projection cube",
        )?;
        require(tiled || output.overlap == 0, "an overlap is between tiles; add --tiles SIZE")?;
        require(
            tiled || numbered || !(output.resume || output.shard.is_some()),
            "--resume and --shard work on a set of files; add --tiles SIZE, or {frame} to the name",
        )?;
        require(
            output.tiles.iter().flatten().all(|&side| side > output.overlap),
            "tiles must be larger than their overlap, and than 0",
        )?;
        require(
            output.atlas.is_none() || slices > 1,
            "an atlas holds slices or frames; use a size WxHxD, or --frames N",
        )?;
        require(
            output.atlas.is_none() || !numbered,
            "an atlas is one picture; drop {frame} from the name, or drop the atlas",
        )?;
        require(output.atlas != Some(Atlas::Columns(0)), "an atlas needs at least 1 column")?;

        require(
            !output.half_floats || matches!(format, Format::Ktx2 | Format::Exr),
            "only .ktx2 and .exr hold half floats; use one of those, or drop --half",
        )?;
        require(
            !output.half_floats || output.depth.is_none_or(|depth| depth == Depth::U16),
            "half floats have 16 bits; drop --depth, or drop --half",
        )?;
        require(
            output.alpha_cutoff.is_none_or(|cutoff| cutoff > 0.0 && cutoff < 1.0),
            "an alpha cutoff lies between 0 and 1; 0.5 is usual",
        )?;
        let overflows = recipe.range.is_some_and(|range| range.iter().any(|end| end.abs() > 65_504.0));
        require(
            !(overflows && output.is_half(format)),
            "half floats end at 65504, short of this range; use a depth of 32",
        )?;

        let atlas = output.atlas.map(|atlas| match atlas {
            Atlas::Square => (slices - 1).isqrt() + 1,
            Atlas::Columns(columns) => columns.min(slices),
        });
        let count = |length: u32, side: u32| {
            length.saturating_sub(output.overlap).div_ceil(side - output.overlap).max(1)
        };
        let [across, down] = output
            .tiles
            .map_or([1, 1], |[width, height]| [count(region.width, width), count(region.height, height)]);
        let counts = [across, down, if numbered { slices } else { 1 }];
        let files = counts.into_iter().map(u64::from).fold(1, u64::saturating_mul);
        require(
            files <= FILES,
            &format!("that makes {files} files, and the limit is {FILES}; use larger tiles"),
        )?;

        let set = Self {
            recipe,
            output,
            pattern,
            format,
            whole: Layout { region, slices: 0..slices, atlas },
            maker: None,
            counts,
        };
        // No file is larger than the first.
        set.members().take(1).try_for_each(|first| format.check(&set.picture(&first.layout)))?;
        Ok(set)
    }

    pub fn codec(&self) -> Codec {
        self.output.codec_for(self.recipe, self.format)
    }

    /// Whether the slices of its files are instants.
    pub fn is_film(&self) -> bool {
        self.whole.slices.end > self.recipe.slices()
    }

    pub fn is_one_file(&self) -> bool {
        self.output.tiles.is_none() && !self.pattern.has_slices()
    }

    /// Whether its files are few enough to wait until all are whole. Tiles and frames are kept one by one.
    pub fn is_all_or_none(&self) -> bool {
        self.output.tiles.is_none() && !self.pattern.has(FRAME)
    }

    /// Whether its files get a checksum in their memo.
    pub fn is_sealed(&self) -> bool {
        !self.is_one_file() && seal::is_needed(self.format)
    }

    /// Every file, row by row and then frame by frame.
    pub fn members(&self) -> impl Iterator<Item = Member> + Clone {
        let ([across, down, frames], whole) = (self.counts, self.whole.region);
        let [width, height] = self.output.tiles.unwrap_or([whole.width, whole.height]);
        (0..across * down * frames).map(move |i| {
            let (x, y, frame) = (i % across, i / across % down, i / across / down);
            let (left, top) = (x * (width - self.output.overlap), y * (height - self.output.overlap));
            let region = Region::new(
                whole.x + left,
                whole.y + top,
                width.min(whole.width - left),
                height.min(whole.height - top),
            );
            let slices = if self.pattern.has_slices() { frame..frame + 1 } else { self.whole.slices.clone() };
            Member {
                path: self.pattern.path(x, y, frame),
                layout: Layout { region, slices, atlas: self.whole.atlas },
            }
        })
    }

    /// Without its recipe, which takes a while to print.
    pub fn blank_picture(&self, layout: &Layout) -> Picture {
        let ([width, height, slices], is_half) = (layout.size(), self.output.is_half(self.format));
        Picture {
            width,
            height,
            slices,
            is_cube: self.recipe.projection == Projection::Cube && slices == 6,
            fps: (self.recipe.frames_in_z() > 1 || self.is_film()).then_some(self.recipe.fps),
            channels: self.recipe.output_channels(),
            depth: if is_half { Depth::U16 } else { self.output.depth.unwrap_or(self.format.depths()[0]) },
            is_half,
            content: if self.output.is_gray_color(self.recipe, self.format) {
                Content::Color
            } else {
                self.recipe.content()
            },
            mips: self.output.mips,
            alpha_cutoff: self.output.alpha_cutoff.map(|cutoff| cutoff as f32),
            codec: self.codec(),
            compression: self.output.compression,
            recipe: String::new(),
        }
    }

    pub fn picture(&self, layout: &Layout) -> Picture {
        let (picture, has_recipe) = (self.blank_picture(layout), self.format.has_recipe());
        let facts = Facts {
            mips: picture.mips,
            // In other formats the memo heads a manifest, whose text is fixed, and which has the rest in its own way.
            revision: if has_recipe {
                revision::of(self.recipe, &picture, self.format)
            } else {
                picture.mips.into()
            },
            alpha_cutoff: picture.alpha_cutoff,
            maker: self.maker.as_deref().filter(|_| has_recipe),
            is_sealed: self.is_sealed(),
        };
        let recipe = self.recipe.for_folder(self.pattern.path(0, 0, 0).with_file_name(""));
        Picture { recipe: memo::write(&recipe, layout, facts), ..picture }
    }
}
