//! The recipe itself, and the facts that follow from it.

use std::{collections::BTreeMap, f64::consts::SQRT_2};

use super::{
    Basis, Channels, Color, Curve, Field, Layer, Map, Material, Noise, NormalY, Pack, Paint, Parameter,
    Projection, Ramp, Scale, Seamless, Shape, Size, formula::Term, words::setters,
};

/// What to draw: a base colour, a stack of layers, and the window on them.
///
/// It is plain data. Set the fields, or chain the methods of the same names. Renderers validate it.
///
/// ```
/// use wgpu_perlin::{Blend, Fractal, Layer, Noise, Recipe, Seamless};
///
/// let plain = Recipe::new(1024).scale(8.0).octaves(6);
/// let layered = Recipe::new([512, 256]).seamless(Seamless::All).ramp("terrain".parse()?).layers([
///     Layer::new(Noise::default().octaves(6)),
///     Layer::new(Noise::default().fractal(Fractal::Ridged).seed(1)).blend(Blend::Multiply),
/// ]);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// Texels along each side. Default 1024 by 1024.
    pub size: Size,
    /// Cells across the texture, or around a globe. Default 8.
    pub scale: Scale,
    /// The position of the top left texel, in cells. It pans all layers and warps together.
    pub offset: [f64; 2],
    /// The position of the first slice or frame, in cells. Default 0.8.
    pub z: f64,
    /// Shuffles the permutation table. Without one the table is Perlin's own.
    pub seed: Option<u64>,
    /// The table's length, and so the cells after which noise repeats: a power of two from 256 to 65,536.
    pub period: u32,
    /// The surface that the texture covers.
    pub projection: Projection,
    /// How the texture tiles.
    pub seamless: Seamless,
    /// Fades out octaves whose cells are under two texels wide, which would only alias. Those under one cost nothing.
    pub band_limit: bool,
    /// Frames of an animation through z. Default 1: a still.
    pub frames: u32,
    /// Frames a second. Default 25.
    pub fps: f64,
    /// Cells of z a second. Default 0.5.
    pub speed: f64,
    /// Moves every noise in x and y as the frames pass, in cells per second. A loop rounds it so that it closes.
    pub drift: Option<[f64; 2]>,
    /// Wraps the lattice in z, so that the first frame follows the last. `loop` in a recipe file.
    pub looped: bool,
    /// The colour under the first layer. Default black.
    pub base: Color,
    /// The fields that [formulas](crate::Formula) can name. `[field.NAME]` in a recipe file.
    pub named_fields: BTreeMap<String, Field>,
    /// The layers, bottom first.
    pub layers: Vec<Layer>,
    /// The surface's height, roughness and metal, apart from its colour.
    pub material: Material,
    /// Spreads the stack's values evenly from 0 to 1, so that a threshold of 0.2 takes a fifth of the texture.
    pub equalize: bool,
    /// Stretches the least and greatest value of the stack, and of the material's height, to 0 and 1.
    pub normalize: bool,
    /// Curves on the stack's red, green and blue, after `normalize`.
    pub shape: Shape,
    /// Colours the height.
    pub ramp: Option<Ramp>,
    /// What the texels hold.
    pub map: Map,
    /// How many cells tall a height of 1 stands, in the maps that come from heights. Default 1.
    pub strength: f64,
    /// Which way green points in a normal map.
    pub normal_y: NormalY,
    /// The channels of a texel. By default the fewest that hold the picture.
    pub channels: Option<Channels>,
    /// What heights of 0 and 1 become in float output, such as metres. Integers still span 0 to 1.
    pub range: Option<[f64; 2]>,
    /// Adds noise of half an 8-bit code, which hides the bands of an 8-bit picture.
    pub dither: bool,
    /// The numbers that [formulas](crate::Formula) can name. `[parameter]` in a recipe file.
    pub parameters: BTreeMap<String, Parameter>,
    /// Reshapes the stack's red, green and blue, after `shape`.
    pub curve: Option<Curve>,
    /// The longitude in the middle of a globe's picture, in degrees. So 90 moves the land a quarter turn to the left.
    pub longitude: Option<f64>,
    /// The channels of [`Map::Packed`].
    pub pack: Option<Pack>,
}

/// What a render's numbers stand for, which decides how they are tagged and averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    /// Heights, or unrelated fields packed into channels.
    Data,
    /// sRGB colour, with straight alpha.
    Color,
    /// sRGB colour, with data in place of alpha.
    ColorAndData,
    /// Unit vectors, as `(n + 1) / 2`.
    Normals,
    /// Unit vectors as they are, and then a height.
    Surface,
}

impl Default for Recipe {
    fn default() -> Self {
        Self::new(1024)
    }
}

impl Recipe {
    /// One layer of plain Perlin noise.
    pub fn new(size: impl Into<Size>) -> Self {
        Self {
            size: size.into(),
            scale: 8.0.into(),
            offset: [0.0; 2],
            z: 0.8,
            seed: None,
            period: 256,
            seamless: Seamless::default(),
            band_limit: false,
            frames: 1,
            fps: 25.0,
            speed: 0.5,
            looped: false,
            base: 0.0.into(),
            named_fields: BTreeMap::new(),
            layers: vec![Layer::default()],
            normalize: false,
            shape: Shape::default(),
            ramp: None,
            map: Map::default(),
            strength: 1.0,
            normal_y: NormalY::default(),
            channels: None,
            range: None,
            projection: Projection::default(),
            drift: None,
            material: Material::default(),
            equalize: false,
            dither: false,
            parameters: BTreeMap::new(),
            curve: None,
            longitude: None,
            pack: None,
        }
    }

    setters! {
        size: impl Into<Size>,
        scale: impl Into<Scale>,
        offset: [f64; 2],
        z: f64,
        seed: u64,
        period: u32,
        seamless: Seamless,
        band_limit: bool,
        frames: u32,
        fps: f64,
        speed: f64,
        looped: bool,
        base: impl Into<Color>,
        layers: impl Into<Vec<Layer>>,
        normalize: bool,
        shape: Shape,
        ramp: Ramp,
        map: Map,
        strength: f64,
        normal_y: NormalY,
        channels: Channels,
        range: [f64; 2],
        projection: Projection,
        drift: [f64; 2],
        material: Material,
        equalize: bool,
        dither: bool,
        curve: Curve,
        longitude: f64,
        pack: Pack,
    }

    /// Sets the octaves of every layer, as `--octaves` does.
    #[must_use]
    pub fn octaves(mut self, octaves: u32) -> Self {
        for layer in &mut self.layers {
            layer.field.noise.octaves = octaves;
        }
        self
    }

    /// Makes `field`, or a [`Noise`], the only layer.
    #[must_use]
    pub fn field(self, field: impl Into<Field>) -> Self {
        self.layers([Layer::new(field)])
    }

    /// Adds a field that [formulas](crate::Formula) can name, or replaces the one of that name. Case does
    /// not matter.
    #[must_use]
    pub fn named_field(mut self, name: &str, field: impl Into<Field>) -> Self {
        self.named_fields.insert(name.to_lowercase(), field.into());
        self
    }

    /// Slices of a volume, frames of an animation, or the six faces of a cube; 1 for a flat still.
    pub fn slices(&self) -> u32 {
        if self.projection == Projection::Cube { 6 } else { self.size.depth.max(self.frames) }
    }

    pub(crate) fn is_globe(&self) -> bool {
        self.projection != Projection::Flat
    }

    /// Whether x and y reach the noise only by way of a torus or a globe.
    pub(crate) fn is_curved(&self) -> bool {
        self.is_globe() || self.seamless.is_torus()
    }

    /// In cells.
    pub(crate) fn globe_radius(&self) -> f64 {
        self.scale.x / std::f64::consts::TAU
    }

    /// Cells across the texture in x and y, and through all its slices or frames in z. A cube's z counts its faces.
    pub fn cells(&self) -> [f64; 3] {
        let like_x = |texels: u32| self.scale.x * f64::from(texels) / f64::from(self.size.width);
        let z = match self.frames {
            0 | 1 => self.scale.z.unwrap_or(like_x(self.size.depth)),
            frames => f64::from(frames) * self.speed / self.fps,
        };
        match self.projection {
            Projection::Flat => [self.scale.x, self.scale.y.unwrap_or(like_x(self.size.height)), z],
            Projection::Sphere => [self.scale.x, self.scale.x / 2.0, z],
            Projection::Cube => [self.scale.x / 4.0, self.scale.x / 4.0, 6.0],
        }
    }

    /// The channels that a render has.
    pub fn output_channels(&self) -> Channels {
        let translucent = self.paints_alpha() || self.ramp.as_ref().is_some_and(|ramp| !ramp.is_opaque());
        self.channels.unwrap_or(match self.map {
            Map::Height | Map::Roughness | Map::Metallic | Map::Occlusion => Channels::Gray,
            Map::Normal | Map::ObjectNormal | Map::Orm | Map::Flow | Map::Emission => Channels::Rgb,
            Map::Packed => self.pack.as_ref().map_or(Channels::Rgba, Pack::channels),
            _ if translucent => Channels::Rgba,
            Map::Color if self.ramp.is_none() && self.is_gray() => Channels::Gray,
            _ => Channels::Rgb,
        })
    }

    /// Whether a render is sRGB colour. Heights, normals and packed channels are data instead.
    pub fn is_color(&self) -> bool {
        let packed = self.shown_layers().any(|layer| matches!(layer.paint, Paint::R | Paint::G | Paint::B));
        let is_paint = self.ramp.is_some() || (!packed && (!self.is_gray() || self.paints_alpha()));
        self.output_channels() != Channels::Gray
            && match self.map {
                Map::Shaded | Map::Emission => true,
                Map::Color => is_paint,
                Map::Packed => is_paint && self.packs_color(),
                _ => false,
            }
    }

    pub(crate) fn content(&self) -> Content {
        if self.is_color() {
            let has_data_for_alpha = self.packed_formulas().nth(3).is_some_and(|alpha| {
                !matches!(&alpha.root().term, Term::Field(name) if self.map_named(name) == Some((Map::Color, 3)))
            });
            if self.map == Map::Packed && has_data_for_alpha { Content::ColorAndData } else { Content::Color }
        } else if self.map == Map::Normal && self.output_channels() != Channels::Gray {
            Content::Normals
        } else {
            Content::Data
        }
    }

    pub(crate) fn shown_layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers.iter().filter(|layer| !layer.hidden)
    }

    /// Whether the stack's red, green and blue are equal everywhere.
    pub(crate) fn is_gray(&self) -> bool {
        let even = |layer: &Layer| {
            layer.color.is_gray()
                && layer.ramp.is_none()
                && matches!(layer.paint, Paint::Rgb | Paint::A | Paint::Rgba)
        };
        self.base.is_gray() && self.shown_layers().all(even)
    }

    pub(crate) fn paints_alpha(&self) -> bool {
        self.shown_layers().any(|layer| layer.paint.covers()[3])
    }

    /// The axes that `slope()` and `band_limit` look along. Time is none of them.
    pub(crate) fn slope_axes(&self) -> usize {
        if self.size.depth > 1 { 3 } else { 2 }
    }

    /// The axes that a warp moves along.
    pub(crate) fn warp_axes(&self) -> usize {
        if self.is_globe() { 3 } else { 2 }
    }

    /// Texels along x, y and z.
    pub(crate) fn texels(&self) -> [f64; 3] {
        [self.size.width, self.size.height, self.slices()].map(f64::from)
    }

    /// Cells from one texel to the next along x, y and z.
    pub(crate) fn steps(&self) -> [f64; 3] {
        let (cells, texels) = (self.cells(), self.texels());
        std::array::from_fn(|axis| cells[axis] / texels[axis])
    }

    /// Whether the picture repeats along x, y and z.
    pub(crate) fn tiles(&self) -> [bool; 3] {
        let z = self.loops() || (self.seamless == Seamless::All && self.size.depth > 1);
        match self.seamless {
            Seamless::None => [false, false, z],
            Seamless::X => [true, false, z],
            Seamless::Y => [false, true, z],
            _ => [true, true, z],
        }
    }

    /// Whether the lattice wraps along x, y and z. A torus tiles without.
    pub(crate) fn wraps(&self) -> [bool; 3] {
        let [x, y, z] = self.tiles();
        let flat = !self.seamless.is_torus();
        [x && flat, y && flat, z]
    }

    /// The position of the first texel. Along an axis that tiles, whole tiles are taken off, exactly.
    pub(crate) fn pan(&self) -> [f64; 3] {
        let (start, cells, tiles) = ([self.offset[0], self.offset[1], self.z], self.cells(), self.tiles());
        std::array::from_fn(|axis| if tiles[axis] { start[axis] % cells[axis] } else { start[axis] })
    }

    /// Where `noise` is sampled for the first texel. White noise takes a point inside a whole texel, at
    /// an irrational fraction of it, so that in no octave do the texels line up on the edges of blocks.
    pub(crate) fn start(&self, noise: &Noise) -> [f64; 3] {
        let (start, steps) = ([self.offset[0], self.offset[1], self.z], self.steps());
        match noise.basis {
            Basis::White => std::array::from_fn(|axis| {
                ((start[axis] / steps[axis]).round() + (SQRT_2 - 1.0)) * steps[axis]
            }),
            _ => self.pan(),
        }
    }

    /// The top left texel's place relative to the middle of `field`'s rings.
    pub(crate) fn off_center(&self, field: &Field) -> [f64; 2] {
        let [width, height, _] = self.cells();
        let [x, y] = field.center.unwrap_or([width / 2.0, height / 2.0]);
        [self.pan()[0] - x, self.pan()[1] - y]
    }

    /// Cells of `noise` in one cell of the recipe.
    pub(crate) fn magnification(&self, noise: &Noise) -> [f64; 3] {
        let Scale { x, y, z } = noise.scale;
        let magnification = match noise.basis {
            Basis::White => self.steps().map(|step| 1.0 / (step * f64::from(noise.block))),
            _ if self.swaps_scales(noise) => [y.unwrap_or(x), x, z.unwrap_or(x)],
            _ => [x, y.unwrap_or(x), z.unwrap_or(x)],
        };
        if self.generator(noise).is_2d() { [magnification[0], magnification[1], 0.0] } else { magnification }
    }
}
