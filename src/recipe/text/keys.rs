//! Every key of a recipe file: its name, its words, its range, and what it needs. Its type and its default are those of
//! the field that holds it.
//!
//! Reading, printing, the checks of ranges, the warnings of idle keys, the JSON Schema and the studio all go by this table.
//! The order is that of a printed recipe, on whose text the manifest of an unfinished set depends. So it stays.

use super::key::{Key, Keyed, Row, Slot, key, keys};
use crate::recipe::{
    Basis, Erosion, Field, Image, Layer, Map, Material, Noise, Parameter, Recipe, Rivers, Scatter, Shape,
    Warp, Wave, limits,
};

/// The farthest that a position may be from 0, in cells.
const FAR: f64 = 1e12;
const OCTAVES: f64 = limits::OCTAVES as f64;

const WORLEY: &str = "the basis worley or worley2";
const COLORED: &str = "a color or a ramp that is not grey";
const NOISE: &str =
    "a noise; where a formula stands in for the noise, or an image does, it belongs in another field";

const CURVE: Key = key("Curve", "Reshapes the values along a smooth curve through points")
    .under("curves")
    .suggests("[[0, 0], [0.5, 0.5], [1, 1]]");

const fn share(key: Key) -> Key {
    key.between(0.0, 1.0).slides(0.0, 1.0, 0.005)
}

const fn pan(key: Key) -> Key {
    key.within(FAR).slides(-8.0, 8.0, 0.05)
}

const fn drift(help: &'static str) -> Key {
    key("Drift", help).within(1e4).slides(-4.0, 4.0, 0.05).suggests("[1, 0]")
}

const fn seed(help: &'static str) -> Key {
    key("Variation", help).slides(0.0, 100.0, 1.0).suggests("1")
}

const fn ramp(help: &'static str) -> Key {
    key("Gradient", help).suggests("\"#1b2a49, #e8d9b5\"")
}

impl Noise {
    fn is_worley(&self) -> bool {
        matches!(self.basis, Basis::Worley | Basis::Worley2)
    }
}

keys! { recipe: Recipe = Recipe::default();
    size: key("Size", "Texels along each side, such as 2048 or 1920x1080").under("layout").always_printed();
    scale: key("Features across", "Cells across the texture, or around a globe").under("layout").between(1e-9, FAR).slides(1.0, 32.0, 1.0).always_printed();
    offset: pan(key("Pan", "Moves every noise, in cells").under("layout"));
    z: key("Slice", "Where the noise is sliced, in cells").under("layout").within(FAR).slides(0.0, 8.0, 0.01);
    seed: seed("Another picture of the same kind").under("layout");
    period: key("Repeat after", "Cells before the noise repeats: a power of two from 256 to 65536").under("layout");
    projection: key("Surface", "A plane or a globe").under("layout");
    longitude: key("Longitude", "Turns a globe: the longitude in the middle of its picture").under("layout").within(1e4).slides(-180.0, 180.0, 1.0).suggests("90"),
        needs "the projection sphere or cube" if recipe.is_globe();
    seamless: key("Tile", "How the texture tiles").under("layout");
    band_limit: key("Smooth fine detail", "Drops detail that is finer than a texel").under("finish");
    antialias: key("Smooth edges", "Each texel is the mean of so many by so many samples").under("finish").between(1.0, limits::ANTIALIAS as f64).slides(1.0, 4.0, 1.0);
    bake: key("Bake samples", "How finely rivers, lakes, blur and distance are computed").under("finish").between(1.0, limits::BAKE as f64).slides(128.0, 2048.0, 128.0);
    time: key("Time", "A fourth axis, in cells, along which a volume or a globe can change").under("animation").within(1e9).slides(0.0, 8.0, 0.01).suggests("0");
    frames: key("Frames", "Frames of an animation").under("animation").between(1.0, limits::SLICES as f64).slides(1.0, 200.0, 1.0);
    fps: key("Frame rate", "Frames per second").under("animation").between(0.1, 1000.0).slides(1.0, 60.0, 1.0);
    speed: key("Speed", "How fast the noise changes, in cells per second").under("animation").between(1e-6, 1e6).slides(0.05, 4.0, 0.05);
    drift: drift("Slides every noise, in cells per second").under("animation");
    loop in looped: key("Loop", "The last frame leads into the first").under("animation"), needs "frames" if recipe.frames > 1;
    base: key("Background", "The colour under the first layer").under("finish");
    equalize: key("Even out", "Makes every grey as common as any other").under("finish");
    normalize: key("Full range", "Stretches from black to white").under("finish");
    ..shape;
    curve: CURVE;
    ramp: ramp("Colours the texture by its brightness").under("finish");
    map: key("Map", "What the texels hold").under("finish");
    strength: key("Relief", "How tall a height of 1 stands, in cells").under("finish").within(1e4).slides(0.0, 2.0, 0.01);
    normal_y: key("Green points", "The way of green in a normal map: down for Unreal").under("finish"),
        needs "the normal map, and a flow map's green always points down the picture" if recipe.map != Map::Flow;
    channels: key("Channels", "Grey, colour, or colour with alpha").under("finish").suggests("\"rgba\"");
    range: key("Height range", "What heights of 0 and 1 become in floats, such as metres").within(FAR);
    extent: key("Mesh size", "A mesh's width, and the height of a value of 1").under("finish").between(1e-6, 1e12).slides(1.0, 4000.0, 1.0).suggests("[1000, 200]");
    isolevel: key("Mesh level", "A volume's mesh encloses what is above this").under("finish").within(1e6).slides(0.0, 1.0, 0.005);
    dither: key("Dither", "Hides the bands of 8-bit output").under("finish");
    pack: key("Packed channels", "One to four formulas, which are the channels of the packed map").under("finish").suggests("\"occlusion, roughness, metallic, height\"");
    parameter in parameters: key("Parameters", "The numbers that formulas can name");
    scatter in scatters: key("Scatters", "The sets of points that fields can stamp");
    field in named_fields: key("Fields", "The fields that formulas can name");
    layer in layers: key("Layers", "The layers, bottom first").always_printed();
    material: key("Material", "What the surface is like, apart from its colour");
}

keys! { layer: Layer = Layer::default();
    name: key("Name", "What people call the layer").under("paint");
    hidden: key("Hide", "Leaves the layer out");
    ..field;
    amplitude: key("Strength", "How strong the paint is").under("paint").within(100.0).slides(-2.0, 2.0, 0.01);
    color: key("Colour", "The paint's colour").under("paint");
    ramp: ramp("Colours this layer by its value").under("paint");
    blend: key("Blend", "How it meets the layers under it").under("paint");
    opacity: share(key("Opacity", "How much of it shows").under("paint"));
    paint: key("Channels", "The channels that it paints").under("paint");
    mask: key("Mask", "Shows the layer only in places").under("paint").suggests("{ seed = 9, octaves = 5, levels = [0.48, 0.55] }");
    hue: key("Hue", "Turns the paint's colour from place to place, in degrees").under("paint").suggests("\"20\""), needs COLORED if !layer.is_gray();
    saturation: key("Saturation", "Multiplies how vivid the paint is: 0 is grey").under("paint").suggests("\"0.8\""), needs COLORED if !layer.is_gray();
}

keys! { field: Field = Field::default();
    formula: key("Formula", "Arithmetic on named fields, u and v, in place of a noise").under("source").suggests("\"u\"");
    image: key("Image", "A picture, in place of a noise").under("source");
    stamp: key("Stamp", "The name of a scatter: this is drawn around each of its points").under("source");
    combine: key("Overlap", "What is kept where stamps overlap").under("source"), needs "stamp" if field.stamp.is_some();
    ..noise, needs NOISE if field.own_noise().is_some();
    stripes in wave: key("Stripes", "Straight bands, in cycles per cell").under("pattern").within(1e4).slides(0.0, 12.0, 0.25).suggests("1"),
        needs NOISE if field.own_noise().is_some();
    rings in wave: key("Rings", "Round bands, in cycles per cell").under("pattern").between(1e-6, 1e4).slides(0.0, 12.0, 0.25).suggests("2"),
        needs NOISE if field.own_noise().is_some();
    distortion: key("Waviness", "How far the noise bends the bands").under("pattern").within(1e3).slides(0.0, 5.0, 0.05),
        needs "stripes or rings" if field.wave.is_some();
    center: pan(key("Centre", "The middle of the rings, in cells").under("pattern").suggests("[0, 0]")),
        needs "rings" if matches!(field.wave, Some(Wave::Rings(_)));
    abs: key("Fold", "Folds the noise at its middle").under("pattern"), needs NOISE if field.own_noise().is_some();
    warp: key("Warp", "Bends the field by another noise").under("shaping").suggests("0.3");
    erosion: key("Erosion", "Carves gullies down the slopes").under("shaping").suggests("0.4");
    rivers: key("Rivers", "Cuts branching valleys, down to the sea or the edge").under("shaping").suggests("0.5");
    equalize: key("Spread evenly", "Makes every value of this field as common as any other").under("curves");
    normalize: key("Stretch to fit", "Stretches this field from 0 to 1").under("curves");
    ..shape;
    curve: CURVE;
}

keys! { noise: Noise = Noise::default();
    basis: key("Noise", "The kind of noise").under("source");
    fade: key("Smoothing", "The curve that blends a cell's corners").under("source"),
        needs "the basis perlin, perlin2 or value" if matches!(noise.basis, Basis::Perlin | Basis::Perlin2 | Basis::Value);
    gradients: key("Directions", "The directions of the slopes").under("source"), needs "the basis perlin2" if noise.basis == Basis::Perlin2;
    worley: key("Cell pattern", "What is measured in each cell").under("source"), needs WORLEY if noise.is_worley();
    jitter: share(key("Scatter", "From a regular grid to scattered cells").under("source")), needs WORLEY if noise.is_worley();
    metric: key("Cell shape", "Round spots, diamonds or squares").under("source"), needs WORLEY if noise.is_worley();
    block: key("Grain size", "Texels along a block").under("source").between(1.0, limits::SIDE as f64).slides(1.0, 64.0, 1.0),
        needs "the basis white" if noise.basis == Basis::White;
    scale: key("Fineness", "Cells of this noise in one of the recipe's: higher is finer").under("source").between(1e-9, FAR).slides(0.25, 16.0, 0.25);
    offset: pan(key("Pan", "Moves this noise alone, in its own cells").under("source"));
    rotate: key("Turn", "Turns the noise, in degrees").under("source").within(1e4).slides(-180.0, 180.0, 1.0).suggests("90");
    drift: drift("Slides this noise in an animation, in cells per second").under("source");
    pace: key("Pace", "How fast this noise changes with time: 0 holds it still").under("source").between(0.0, 1e3).slides(0.0, 4.0, 0.05);
    seed: seed("Sets this noise apart from the others").under("source");
    fractal: key("Style", "How the octaves are folded").under("source");
    octaves: key("Detail", "How many finer copies are added").under("source").between(1.0, OCTAVES).slides(1.0, 12.0, 1.0).always_printed();
    first_octave: key("Skip coarse", "Skips the coarsest octaves").under("source").between(0.0, OCTAVES).slides(0.0, 8.0, 1.0);
    lacunarity: key("Detail step", "How much finer each octave is").under("source").between(0.1, 16.0).slides(1.0, 4.0, 0.05);
    persistence: key("Detail strength", "Each octave's weight over the one before: higher is rougher").under("source").between(0.0, 16.0).slides(0.0, 1.0, 0.01);
    octave_shift: key("Octave shift", "Keeps the octaves' lattices from lining up").within(1e6);
}

keys! { shape: Shape = Shape::default();
    levels: key("Levels", "The values that become black and white").under("curves").within(1e6).slides(0.0, 1.0, 0.005).suggests("[0.3, 0.7]");
    bias: key("Brightness", "What 0.5 becomes: higher is lighter").under("curves").between(0.001, 0.999).slides(0.01, 0.99, 0.01).suggests("0.5");
    gain: key("Contrast", "Above 0.5 adds contrast").under("curves").between(0.001, 0.999).slides(0.01, 0.99, 0.01).suggests("0.7");
    terraces: key("Steps", "The number of flat steps").under("curves").between(2.0, 4096.0).slides(2.0, 32.0, 1.0).suggests("6");
    riser: share(key("Step slope", "The share of each step that slopes").under("curves")), needs "terraces" if shape.terraces.is_some();
}

keys! { warp: Warp = 1.0.into();
    amount: key("Amount", "How far it bends, in cells").under("source").within(1e4).slides(0.0, 2.0, 0.01).always_printed();
    ..noise;
}

keys! { erosion: Erosion = 0.3.into();
    amount: key("Depth", "How steep the gullies are").under("source").between(0.0, 100.0).slides(0.0, 1.0, 0.005).always_printed();
    scale: key("Fineness", "How fine the first gullies are").under("source").between(0.01, 1e4).slides(0.5, 8.0, 0.25);
    octaves: key("Branches", "How often the gullies branch").under("source").between(1.0, 12.0).slides(1.0, 8.0, 1.0);
}

keys! { rivers: Rivers = Rivers::default();
    amount: share(key("Depth", "How much of the land the rivers carry away").under("source")).always_printed();
    sea: key("Sea level", "The value at the coast, where rivers end").under("source").within(limits::MAGNITUDE).slides(0.0, 1.0, 0.005).suggests("0.4");
}

keys! { scatter: Scatter = Scatter::default();
    spacing: key("Spacing", "No two points are closer, in cells").under("source").between(1e-6, 1e6).slides(0.02, 2.0, 0.01).always_printed();
    chance: key("Chance", "Keeps a point or drops it, from place to place").under("source").suggests("\"0.5\"");
    radius: key("Radius", "From a stamp's middle to its ends, in cells").under("source").between(1e-9, 1e7).slides(0.01, 1.0, 0.005).suggests("[0.08, 0.12]");
    rotate: key("Turn", "Turns each stamp, in degrees").under("source").within(1e4).slides(0.0, 360.0, 1.0);
    stretch: key("Stretch", "How many times narrower than long a stamp is").under("source").between(1.0, 1e3).slides(1.0, 20.0, 0.1);
    seed: seed("Sets these points apart from those of other scatters").under("source");
}

keys! { material: Material = Material::default();
    height: key("Height", "Relief of its own, in place of the layers' brightness").under("fields").suggests("{ octaves = 6 }");
    roughness: key("Roughness", "From 0 for a mirror to 1").under("fields").suggests("\"0.5\"");
    metallic: key("Metal", "1 for bare metal").under("fields").suggests("\"1\"");
    emission: key("Glow", "How much of the colour glows").under("fields").suggests("\"height\"");
    occlusion_reach: key("Shadow reach", "How far occlusion looks, in cells").under("fields").between(1e-9, 1e4).slides(0.01, 0.5, 0.005).suggests("0.05");
    baked_occlusion: key("Soft shadows", "Takes occlusion from a blurred height, which suits a long reach").under("fields");
}

keys! { parameter: Parameter = Parameter::default();
    value: key("Value", "The number").within(limits::MAGNITUDE).always_printed();
    min: key("Least", "The left end of its slider").within(limits::MAGNITUDE);
    max: key("Greatest", "The right end of its slider").within(limits::MAGNITUDE);
}

keys! { image: Image = Image::default();
    path: key("File", "A picture or an elevation model, from the recipe's folder");
    channel: key("Channel", "The part of the picture that counts. It may also name an OpenEXR layer, or number a band").under("source").or_any_name();
    filter: key("Smoothing", "What lies between the pixels").under("source");
    no_data: key("Fill gaps with", "The value of the pixels that hold no data").within(limits::MAGNITUDE);
    fill_holes: key("Fill gaps", "Fills the pixels that hold no data from those around them");
    units: key("Own units", "Takes the file's own values, such as metres");
    srgb: key("From linear light", "Turns linear light, as OpenEXR holds colour, into sRGB");
    raw_size: key("Raw size", "The width and height of a file that has no header and is not square");
    shared_border: key("Shared border", "Puts its outermost pixels on the outermost texels, so that heightmap tiles meet");
    checksum: key("Checksum", "Of the pixels. With it, another picture is refused");
}
