//! The keys of a recipe file. Each table lists its keys once, for both reading and writing.

use std::collections::BTreeMap;

use super::{
    node::Node,
    value::{Value, expected},
};
use crate::{
    error::RecipeError,
    recipe::{Erosion, Field, Formula, Layer, Material, Noise, Recipe, Shape, Warp, Wave, words},
};

/// The format that this release writes, and the newest that it reads.
const VERSION: u32 = 1;

/// One pass over a table's keys.
trait Keys {
    /// Reads or writes `value` under `name`. It is left out of a file when it equals `default`.
    fn key<T: Value>(&mut self, name: &'static str, value: &mut T, default: &T);

    /// The same for a key that a printed recipe always shows, so that it is there to be edited.
    fn main_key<T: Value>(&mut self, name: &'static str, value: &mut T);
}

/// Visits fields under their own names.
macro_rules! keys {
    ($keys:ident, $value:ident, $default:ident: $($field:ident),+) => {
        $($keys.key(stringify!($field), &mut $value.$field, &$default.$field);)+
    };
}

trait Table: Clone + PartialEq {
    /// What a message calls it.
    const NAME: &str;

    fn blank() -> Self;
    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError>;
}

fn shape(shape: &mut Shape, keys: &mut impl Keys) {
    let default = Shape::default();
    keys!(keys, shape, default: levels, bias, gain, terraces, riser);
}

/// A printed noise shows its octaves even at their default, unless a formula stands in for it.
fn noise(noise: &mut Noise, formula: Option<&Formula>, keys: &mut impl Keys) {
    let default = Noise::default();
    keys!(keys, noise, default: basis, fade, gradients, worley, jitter, metric, block, scale, offset, rotate, drift, seed, fractal);
    match formula {
        None => keys.main_key("octaves", &mut noise.octaves),
        Some(_) => keys.key("octaves", &mut noise.octaves, &default.octaves),
    }
    keys!(keys, noise, default: first_octave, lacunarity, persistence, octave_shift);
}

impl Table for Warp {
    const NAME: &str = "warp";

    fn blank() -> Self {
        1.0.into()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        keys.main_key("amount", &mut self.amount);
        noise(&mut self.noise, None, keys);
        Ok(())
    }
}

impl Table for Erosion {
    const NAME: &str = "erosion";

    fn blank() -> Self {
        0.3.into()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        let default = Self::blank();
        keys.main_key("amount", &mut self.amount);
        keys!(keys, self, default: scale, octaves);
        Ok(())
    }
}

impl Table for Material {
    const NAME: &str = "material";

    fn blank() -> Self {
        Self::default()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        let default = Self::default();
        keys!(keys, self, default: height, roughness, metallic);
        Ok(())
    }
}

impl Table for Field {
    const NAME: &str = "field";

    fn blank() -> Self {
        Self::default()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        let default = Self::default();
        keys!(keys, self, default: formula);
        noise(&mut self.noise, self.formula.as_ref(), keys);
        let (mut stripes, mut rings) = match self.wave {
            Some(Wave::Stripes(counts)) => (Some(Stripes(counts)), None),
            Some(Wave::Rings(count)) => (None, Some(count)),
            None => (None, None),
        };
        keys.key("stripes", &mut stripes, &None);
        keys.key("rings", &mut rings, &None);
        if stripes.is_some() && rings.is_some() {
            return Err(RecipeError::new("rings", "a field has stripes or rings, not both; use two layers"));
        }
        self.wave = stripes.map(|stripes| Wave::Stripes(stripes.0)).or(rings.map(Wave::Rings));
        keys!(keys, self, default: distortion, center, abs, warp, erosion);
        shape(&mut self.shape, keys);
        Ok(())
    }
}

impl Table for Layer {
    const NAME: &str = "layer";

    fn blank() -> Self {
        Self::default()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        let default = Self::default();
        self.field.visit(keys)?;
        keys!(keys, self, default: amplitude, color, ramp, blend, opacity, paint, mask);
        Ok(())
    }
}

impl Table for Recipe {
    const NAME: &str = "recipe";

    fn blank() -> Self {
        Self::default()
    }

    fn visit(&mut self, keys: &mut impl Keys) -> Result<(), RecipeError> {
        let default = Self::default();
        keys.main_key("version", &mut Version);
        keys.main_key("size", &mut self.size);
        keys.main_key("scale", &mut self.scale);
        keys!(keys, self, default: offset, z, seed, period, projection, seamless, band_limit, frames, fps, speed, drift);
        keys.key("loop", &mut self.looped, &default.looped);
        keys!(keys, self, default: base, equalize, normalize);
        shape(&mut self.shape, keys);
        keys!(keys, self, default: ramp, map, strength, normal_y, channels, range, dither);
        keys.key("field", &mut self.named_fields, &default.named_fields);
        keys.main_key("layer", &mut self.layers);
        keys!(keys, self, default: material);
        Ok(())
    }
}

struct Reader<'a> {
    entries: &'a [(String, Node)],
    known: Vec<&'static str>,
    fault: Option<RecipeError>,
}

impl Keys for Reader<'_> {
    fn key<T: Value>(&mut self, name: &'static str, value: &mut T, _: &T) {
        self.main_key(name, value);
    }

    fn main_key<T: Value>(&mut self, name: &'static str, value: &mut T) {
        self.known.push(name);
        match self.entries.iter().find(|(key, _)| key == name).map(|(_, node)| T::read(node)) {
            Some(Ok(read)) => *value = read,
            Some(Err(fault)) => drop(self.fault.get_or_insert(fault.within(name))),
            None => {}
        }
    }
}

impl<'a> Reader<'a> {
    fn new(entries: &'a [(String, Node)]) -> Self {
        Self { entries, known: Vec::new(), fault: None }
    }
}

fn has_key<T: Table>(name: &str) -> bool {
    let mut reader = Reader::new(&[]);
    T::blank().visit(&mut reader).is_ok() && reader.known.contains(&name)
}

fn unknown_key<T: Table>(name: &str, known: &[&str]) -> RecipeError {
    let message = if T::NAME == Warp::NAME && ["strength", "amplitude", "distortion"].contains(&name) {
        format!("a warp has no {name}; how far it moves the field is its \"amount\"")
    } else if has_key::<Material>(name) {
        "this key does not belong here; put it under [material]".into()
    } else if T::NAME == Recipe::NAME && has_key::<Layer>(name) {
        "this key does not belong here; put it under [[layer]]".into()
    } else if has_key::<Layer>(name) {
        format!("this key belongs to the layer, and not to this {}; move it there", T::NAME)
    } else if has_key::<Recipe>(name) {
        "this key belongs to the whole recipe; put it above the first [[layer]]".into()
    } else {
        words::unknown("key", name, known)
    };
    RecipeError::new(name, message)
}

fn read_table<T: Table>(node: &Node) -> Result<T, RecipeError> {
    let Node::Table(entries) = node else { return Err(expected("a table of keys", node)) };
    let (mut table, mut reader) = (T::blank(), Reader::new(entries));
    table.visit(&mut reader)?;
    let unknown = entries.iter().find(|(key, _)| !reader.known.contains(&key.as_str()));
    match reader.fault.or(unknown.map(|(key, _)| unknown_key::<T>(key, &reader.known))) {
        Some(fault) => Err(fault),
        None => Ok(table),
    }
}

struct Writer(Vec<(String, Node)>);

impl Keys for Writer {
    fn key<T: Value>(&mut self, name: &'static str, value: &mut T, default: &T) {
        if value != default {
            self.main_key(name, value);
        }
    }

    fn main_key<T: Value>(&mut self, name: &'static str, value: &mut T) {
        self.0.push((name.into(), value.write()));
    }
}

fn write_table<T: Table>(table: &T) -> Node {
    let mut writer = Writer(Vec::new());
    // Only reading can fail.
    let _ = table.clone().visit(&mut writer);
    Node::Table(writer.0)
}

impl Value for Recipe {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        read_table(node)
    }

    fn write(&self) -> Node {
        write_table(self)
    }
}

/// A table, or a formula alone.
impl Value for Field {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        if matches!(node, Node::Table(_)) { read_table(node) } else { Formula::read(node).map(Self::from) }
    }

    fn write(&self) -> Node {
        match &self.formula {
            Some(formula) if *self == formula.clone().into() => formula.write(),
            _ => write_table(self),
        }
    }
}

impl Value for BTreeMap<String, Field> {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        let Node::Table(entries) = node else {
            return Err(expected("a table: start each named field with [field.NAME]", node));
        };
        let field = |(name, node): &(String, Node)| {
            Ok((name.clone(), Field::read(node).map_err(|fault| fault.within(name))?))
        };
        entries.iter().map(field).collect()
    }

    fn write(&self) -> Node {
        Node::Table(self.iter().map(|(name, field)| (name.clone(), write_table(field))).collect())
    }
}

/// A table, or the amount alone.
macro_rules! amount_or_table {
    ($($type:ty),+) => {$(
        impl Value for $type {
            fn read(node: &Node) -> Result<Self, RecipeError> {
                if matches!(node, Node::Table(_)) { read_table(node) } else { f64::read(node).map(Self::from) }
            }

            fn write(&self) -> Node {
                if *self == self.amount.into() { self.amount.write() } else { write_table(self) }
            }
        }
    )+};
}
amount_or_table!(Warp, Erosion);

impl Value for Material {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        read_table(node)
    }

    fn write(&self) -> Node {
        write_table(self)
    }
}

impl Value for Vec<Layer> {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        let Node::List(items) = node else {
            return Err(expected("a list: start each layer with [[layer]]", node));
        };
        let layer =
            |(i, node)| read_table(node).map_err(|fault: RecipeError| fault.within(&format!("[{i}]")));
        items.iter().enumerate().map(layer).collect()
    }

    fn write(&self) -> Node {
        Node::List(self.iter().map(write_table).collect())
    }
}

/// Counts along x and y, or along x alone.
#[derive(PartialEq)]
struct Stripes([f64; 2]);

impl Value for Stripes {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        if matches!(node, Node::List(_)) {
            Value::read(node).map(Self)
        } else {
            f64::read(node).map(|x| Self([x, 0.0]))
        }
    }

    fn write(&self) -> Node {
        self.0.write()
    }
}

#[derive(PartialEq)]
struct Version;

impl Value for Version {
    fn read(node: &Node) -> Result<Self, RecipeError> {
        match u32::read(node) {
            Ok(VERSION) => Ok(Self),
            Ok(newer) if newer > VERSION => Err(RecipeError::new(
                "",
                format!(
                    "this recipe is version {newer}, newer than the version {VERSION} that this release reads; upgrade wgpu-perlin"
                ),
            )),
            _ => Err(expected(&VERSION.to_string(), node)),
        }
    }

    fn write(&self) -> Node {
        VERSION.write()
    }
}
