//! The recipe itself.

use std::collections::BTreeMap;

use super::{
    Channels, Color, Curve, Field, Layer, Map, Material, NormalY, Pack, Parameter, Projection, Ramp, Scale,
    Scatter, Seamless, Shape, Size, task::Finished, words::setters,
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
    /// Frames of an animation through z, or through `time` if that is set. Default 1: a still.
    pub frames: u32,
    /// Frames a second. Default 25.
    pub fps: f64,
    /// Cells of z or of `time` a second. Default 0.5.
    pub speed: f64,
    /// Moves every noise in x and y as the frames pass, in cells per second. A loop rounds it so that it closes.
    pub drift: Option<[f64; 2]>,
    /// Wraps the noise in z or in `time`, so that the first frame follows the last. `loop` in a recipe file.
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
    /// Samples along the longer side of a bake: a field over the whole picture, which rivers, lakes, blur and distance are
    /// made of. They are the same at every `size`. Default 1024, and at most 8192.
    pub bake: u32,
    /// The sets of points that fields can [stamp](Field::stamp). `[scatter.NAME]` in a recipe file.
    pub scatters: BTreeMap<String, Scatter>,
    /// Makes each texel the mean of so many by so many samples, up to 8, which smooths hard edges. Colours are averaged in linear
    /// light. Default 1.
    pub antialias: u32,
    /// The fourth axis, in cells. With it, even at 0, `speed` and `loop` move this and z holds still, so a volume or a globe can
    /// change. A render to memory is then one [instant](Self::instant). Changing the number compiles nothing.
    pub time: Option<f64>,
    /// A mesh's width, and the height of a value of 1, in any unit. For a mesh and a `.csv` it takes the place of `strength` and
    /// `range`. A globe's width is its diameter at a height of 0. By default a mesh is in cells.
    pub extent: Option<[f64; 2]>,
    /// A volume's mesh encloses the heights above this. Default 0.5.
    pub isolevel: f64,
    /// What [`Engine::baked`](crate::Engine::baked) has made.
    pub(crate) finished: Finished<Self>,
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
            bake: 1024,
            scatters: BTreeMap::new(),
            antialias: 1,
            time: None,
            extent: None,
            isolevel: 0.5,
            finished: Finished::default(),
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
        bake: u32,
        antialias: u32,
        time: f64,
        extent: [f64; 2],
        isolevel: f64,
    }

    /// Sets the octaves of every layer, as `--octaves` does.
    #[must_use]
    pub fn octaves(mut self, octaves: u32) -> Self {
        for layer in &mut self.layers {
            layer.field.noise.octaves = octaves;
        }
        self
    }

    /// The same recipe so many frames later in its [`time`](Self#structfield.time). One that has no `time` stays as it is.
    #[must_use]
    pub fn instant(&self, frame: u32) -> Self {
        Self { time: self.time.map(|time| time + f64::from(frame) * self.speed / self.fps), ..self.clone() }
    }

    /// Makes `field`, or a [`Noise`](crate::Noise), the only layer.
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

    /// Adds a scatter, or replaces the one of that name. Case does not matter.
    #[must_use]
    pub fn scatter(mut self, name: &str, scatter: Scatter) -> Self {
        self.scatters.insert(name.to_lowercase(), scatter);
        self
    }

    /// Adds a parameter, or replaces the one of that name. Case does not matter.
    #[must_use]
    pub fn parameter(mut self, name: &str, parameter: impl Into<Parameter>) -> Self {
        self.parameters.insert(name.to_lowercase(), parameter.into());
        self
    }
}
