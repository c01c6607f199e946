//! From the stack and the material to each map's channels.

use std::collections::HashMap;

use super::{
    color::{ALPHA, Color, mean},
    formula::apply,
    globe::{Globe, Stretch},
    lowering::Lowering,
    stack::{gray_ramp, ramp},
    wave::Place,
};
use crate::{
    program::{
        Op, Reading,
        builder::{Node, append},
        derivative::derivative,
    },
    recipe::{
        Channels, Field, Map, NormalY, Projection,
        formula::{Expression, Term},
        limits::MAGNITUDE,
    },
};

/// The direction of the light on a shaded map, with y down and z scaled so that flat ground gets 1.
const LIGHT: [f64; 3] = [-0.7, -0.7, 1.0];
/// The light that a slope facing away still gets.
const AMBIENT: f64 = 0.35;

/// Lowers each part once, when a map first needs it.
pub struct Maps<'a> {
    pub lowering: Lowering<'a>,
    /// Under the texel's middle.
    globe: Option<Globe<'a>>,
    cells_per_texel: [f64; 3],
    /// With relief, the values that the stack stores for it.
    pub stored: Option<Vec<Node<'a>>>,
    /// The maps so far, which a packed one may name again.
    made: HashMap<Map, Color<'a>>,
    dither: Option<Node<'a>>,
}

impl<'a> Maps<'a> {
    pub fn new(lowering: Lowering<'a>, cells_per_texel: [f64; 3], has_relief: bool) -> Self {
        let middle = || Globe::new(lowering.recipe, lowering.builder, false, Place::default());
        Self {
            globe: if lowering.samples.is_some() { middle() } else { lowering.globe },
            lowering,
            cells_per_texel,
            stored: has_relief.then(Vec::new),
            made: HashMap::new(),
            dither: None,
        }
    }

    /// A value of the stack, as a map sees it.
    fn read(&mut self, node: Node<'a>, reading: Reading) -> Node<'a> {
        let is_constant = matches!(node.builder.op(node.value), Op::Constant(_)) && reading == Reading::Here;
        let Some(stored) = self.stored.as_mut().filter(|_| !is_constant) else { return node };
        let input =
            stored.iter().position(|known| known.value == node.value).unwrap_or_else(|| append(stored, node));
        node.builder.add(Op::Input(input, reading))
    }

    pub fn here(&mut self, node: Node<'a>) -> Node<'a> {
        self.read(node, Reading::Here)
    }

    fn stack(&mut self) -> Color<'a> {
        self.lowering.stack(self.lowering.start())
    }

    /// Over the texel's samples.
    fn averaged(&self, value: Node<'a>) -> Node<'a> {
        self.lowering.samples.map_or(value, |samples| samples.mean(value))
    }

    /// A value of the stack.
    pub fn height(&mut self) -> Node<'a> {
        let height = self.lowering.height(self.lowering.start());
        self.averaged(height)
    }

    /// The same so many cells away.
    fn height_beside(&mut self, by: &[Node]) -> Node<'a> {
        let height = self.lowering.height(self.lowering.start().shifted(by));
        self.averaged(height)
    }

    fn material(&mut self, field: &'a Option<Field>, name: &str, default: f64) -> Node<'a> {
        let Some(field) = field else { return self.lowering.builder.constant(default) };
        let value = self.lowering.field(field, self.lowering.start(), name).saturate();
        self.here(self.averaged(value))
    }

    pub fn color(&mut self) -> Color<'a> {
        let stack = self.stack();
        self.colored(stack)
    }

    fn colored(&mut self, stack: Color<'a>) -> Color<'a> {
        let (recipe, samples) = (self.lowering.recipe, self.lowering.samples);
        // A ramp comes after the stack, where it has less to store, unless its colours are averaged.
        let mut read = |value| if samples.is_some() { value } else { self.here(value) };
        let color = match &recipe.ramp {
            None => stack.map(read),
            Some(colors) => {
                let [r, g, b, a] = ramp(&colors.stops(), read(mean(stack)));
                [r, g, b, a * read(stack[ALPHA])]
            }
        };
        let Some(samples) = samples else { return color };
        let color = if recipe.is_paint() {
            samples.mean_color(color)
        } else {
            color.map(|channel| samples.mean(channel))
        };
        color.map(|channel| self.here(channel))
    }

    /// `scale` times how fast the surface rises along the row and down the column.
    fn gradient(&mut self, scale: f64) -> [Node<'a>; 2] {
        let (height, strength) = (self.height(), scale * self.lowering.recipe.strength);
        let height = self.lowering.with_sloped_edges(height);
        let on_texture = [(0, Reading::DifferenceInX), (1, Reading::DifferenceInY)].map(|(axis, reading)| {
            let scale = strength / (2.0 * self.cells_per_texel[axis]);
            self.read(height, reading) * height.builder.number(scale.clamp(-MAGNITUDE, MAGNITUDE))
        });
        let Some(globe) = self.globe else { return on_texture };
        let Stretch { across, down, shear } = globe.stretch;
        let stretch = Stretch { across: self.here(across), down: self.here(down), shear: self.here(shear) };
        let [east, south] = stretch.apply(on_texture);
        let Some(step) = self.lowering.recipe.polar_step(self.cells_per_texel) else { return [east, south] };

        let (builder, [x, _, z]) = (height.builder, globe.position);
        let [ahead, behind] = [step, -step].map(|step| {
            let share = builder.number(step) / x.hypot(z);
            self.height_beside(&[z * share, builder.constant(0.0), x * share * -1.0])
        });
        let rise = self.here(ahead - behind)
            * builder.number((strength / (2.0 * step)).clamp(-MAGNITUDE, MAGNITUDE));
        [stretch.across.if_less(builder.number(self.cells_per_texel[0] / step), east, rise.limited()), south]
    }

    /// With y down.
    pub fn normal(&mut self) -> [Node<'a>; 3] {
        let [x, y] = self.gradient(-1.0);
        x.builder.add(Op::Normal { x: x.value, y: y.value }).parts()
    }

    fn object_normal(&mut self) -> [Node<'a>; 3] {
        let [x, y, z] = self.normal();
        let Some(globe) = self.globe else { return [x, y * -1.0, z] };
        let [along, down, up] = globe.frame().map(|vector| vector.map(|part| self.here(part)));
        [0, 1, 2].map(|axis| along[axis] * x + down[axis] * y + up[axis] * z)
    }

    /// How far a normal's x and y lean towards the light. On a cube that comes from the north-west, as it does on
    /// a sphere, whichever way a face's rows run.
    fn towards_light(&mut self, [x, y]: [Node<'a>; 2]) -> Node<'a> {
        let cube = self.globe.filter(|_| self.lowering.recipe.projection == Projection::Cube);
        let [east, south] = cube.map_or([x, y], |cube| {
            let [across, down] = cube.south().map(|along| self.here(along));
            [x * down - y * across, x * across + y * down]
        });
        east * LIGHT[0] + south * LIGHT[1]
    }

    /// A hollow lies under its blurred surroundings.
    fn baked_occlusion(&mut self) -> Node<'a> {
        let (recipe, builder, height) = (self.lowering.recipe, self.lowering.builder, self.height());
        let mut shade = builder.constant(1.0);
        for (sigma, stage) in recipe.stages_of_occlusion() {
            let depth = self.lowering.baked(&stage, Place::default()) - height;
            shade = shade
                + (depth * builder.number((recipe.strength / sigma).clamp(-MAGNITUDE, MAGNITUDE))).max(0.0);
        }
        1.0 / self.here(shade)
    }

    /// Along each line through the texel, the two sides' slopes up from it add up to 0 on any plane, and to
    /// more in a hollow.
    fn occlusion(&mut self) -> Node<'a> {
        if self.lowering.recipe.material.baked_occlusion {
            return self.baked_occlusion();
        }
        let (recipe, builder, height) = (self.lowering.recipe, self.lowering.builder, self.height());
        let (lines, [across, down, _]) = (recipe.occlusion_lines(self.cells_per_texel), self.cells_per_texel);
        let far_lines = recipe.far_occlusion_lines(self.cells_per_texel);
        if far_lines.is_none() {
            builder.data.borrow_mut().neighbours =
                lines.iter().flat_map(|&[x, y]| [[x, y], [-x, -y]]).collect();
        }
        let here = if far_lines.is_some() { height } else { self.here(height) };
        let mut shade = builder.constant(1.0);
        for (line, [x, y]) in lines.into_iter().enumerate() {
            let [x, y] = far_lines.map_or([f64::from(x) * across, f64::from(y) * down], |lines| lines[line]);
            let [ahead, behind] = [(0, 1.0), (1, -1.0)].map(|(side, way)| match far_lines {
                Some(_) => self.height_beside(&[x, y].map(|cells| builder.number(way * cells))),
                None => self.read(height, Reading::Neighbour(2 * line + side)),
            });
            let scale = recipe.strength / libm::hypot(x, y) / lines.len() as f64;
            shade = shade
                + ((ahead + behind - here * 2.0) * builder.number(scale.clamp(-MAGNITUDE, MAGNITUDE)))
                    .max(0.0);
        }
        let shade = if far_lines.is_some() { self.here(shade) } else { shade };
        1.0 / shade
    }

    fn flow(&mut self) -> [Node<'a>; 3] {
        let (recipe, builder) = (self.lowering.recipe, self.lowering.builder);
        if recipe.size.depth == 1 {
            let [x, y] = self.gradient(1.0);
            return [y, x * -1.0, builder.constant(0.0)];
        }
        // The height itself is the potential's z, as in a flat map, and two copies of it are the x and the y.
        let [_, offsets @ ..] = recipe.flow_offsets();
        let [x, y] = offsets.map(|offset| self.height_beside(&offset.map(|cells| builder.number(cells))));
        let (z, strength) = (self.height(), builder.number(recipe.strength));
        let slope = |copy, axis| derivative(copy, axis).limited();
        [slope(z, 1) - slope(y, 2), slope(x, 2) - slope(z, 0), slope(y, 0) - slope(x, 1)]
            .map(|curl| self.here(curl * strength))
    }

    /// Maps are made after the stack, so all that a packed formula takes from that is read from it.
    fn packed(&mut self, expression: &'a Expression) -> Node<'a> {
        let recipe = self.lowering.recipe;
        match &expression.term {
            Term::Field(name) if let Some((map, channel)) = recipe.map_named(name) => self.rgba(map)[channel],
            Term::Call(operator, arguments)
                if expression.mentions().any(|(name, _)| recipe.map_named(name).is_some()) =>
            {
                apply(*operator, &arguments.iter().map(|argument| self.packed(argument)).collect::<Vec<_>>())
            }
            &Term::Number(number) => self.lowering.builder.number(number),
            _ => {
                let value = self.lowering.expression(expression, self.lowering.start());
                self.here(self.averaged(value))
            }
        }
    }

    fn rgba(&mut self, map: Map) -> Color<'a> {
        let color = self.made.get(&map).copied().unwrap_or_else(|| self.make(map));
        *self.made.entry(map).or_insert(color)
    }

    fn make(&mut self, map: Map) -> Color<'a> {
        let (recipe, builder) = (self.lowering.recipe, self.lowering.builder);
        let (material, opaque) = (&recipe.material, builder.constant(1.0));
        let gray = |value| [value, value, value, opaque];
        match map {
            Map::Color => self.color(),
            Map::Height => {
                let alpha = if recipe.paints_alpha() { self.stack()[ALPHA] } else { opaque };
                let [height, alpha] = [self.height(), self.averaged(alpha)].map(|value| self.here(value));
                [height, height, height, alpha]
            }
            Map::Normal => {
                let ([x, y, z], green) =
                    (self.normal(), if recipe.normal_y == NormalY::Up { -0.5 } else { 0.5 });
                [x * 0.5 + 0.5, y * builder.number(green) + 0.5, z * 0.5 + 0.5, opaque]
            }
            Map::ObjectNormal => {
                let [x, y, z] = self.object_normal().map(|part| part * 0.5 + 0.5);
                [x, y, z, opaque]
            }
            Map::Shaded => {
                // With the edges that the normal has, the two share all their work.
                let stack = self.stack().map(|channel| self.lowering.with_sloped_edges(channel));
                let ([x, y, z], [r, g, b, a]) = (self.normal(), self.colored(stack));
                let light = (self.towards_light([x, y]) + z * LIGHT[2]).max(0.0) * (1.0 - AMBIENT) + AMBIENT;
                [r * light, g * light, b * light, a]
            }
            Map::Roughness => gray(self.material(&material.roughness, "roughness", 1.0)),
            Map::Metallic => gray(self.material(&material.metallic, "metallic", 0.0)),
            Map::Occlusion => gray(self.occlusion()),
            Map::Orm => [self.occlusion(), self.rgba(Map::Roughness)[0], self.rgba(Map::Metallic)[0], opaque],
            Map::Emission => {
                let ([r, g, b, _], glow) =
                    (self.rgba(Map::Color), self.material(&material.emission, "emission", 0.0));
                [r * glow, g * glow, b * glow, opaque]
            }
            Map::Packed => {
                let values: Vec<_> =
                    recipe.packed_formulas().map(|formula| self.packed(formula.root())).collect();
                match values[..] {
                    [only] => gray(only),
                    _ => [0, 1, 2, 3].map(|channel| {
                        values.get(channel).copied().unwrap_or(builder.constant(f64::from(channel == ALPHA)))
                    }),
                }
            }
            Map::Flow => {
                let [x, y, z] = self.flow().map(|speed| speed * 0.5 + 0.5);
                [x, y, z, opaque]
            }
        }
    }

    pub fn channels(&mut self, map: Map, channels: Channels) -> Vec<Node<'a>> {
        let mut values = match (channels, map, &self.lowering.recipe.ramp) {
            (Channels::Gray, Map::Color, Some(colors)) if self.lowering.samples.is_none() => {
                let height = mean(self.stack());
                vec![gray_ramp(colors.stops(), self.here(height))]
            }
            (Channels::Gray, ..) => vec![mean(self.rgba(map))],
            _ => self.rgba(map)[..channels.count()].to_vec(),
        };
        if self.lowering.recipe.dither {
            let dither = *self.dither.get_or_insert_with(|| self.lowering.dither());
            let dither = self.here(dither);
            values.iter_mut().for_each(|value| *value = *value + dither);
        }
        values
    }
}
