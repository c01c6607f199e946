//! The export that people paste: one short file with the numbers written in, and no buffer or binding.

use super::{
    choices,
    link::{Flags, link},
    names::{declared, prefixed},
    options::ShaderOptions,
    relief,
    standalone_scatter::{offset_function, stamp_loop},
    standalone_sum::{array, function_of_sum, shared_array, unit_fraction, vector},
    syntax::Syntax,
    text::{self, Lanes, Sources, Text, literal},
    variant::Part,
};
use crate::{
    error::{Error, Result},
    program::{Code, Line, Placement, Program, Reading, Sample, Value},
    recipe::{Generator, GlobeQuery, Recipe},
};

const IMPORTS: &str = "\
import package::basis::gullies::{carved, start_carving};
import package::basis::lattice::{lattice};
import package::basis::perlin4::{perlin4};
import package::basis::simplex::{simplex, simplex2, tiling_simplex};
import package::basis::white::{white};
import package::basis::worley::{worley, worley_border};
import package::portable::fractal::{fractal_term, next_detail};
import package::portable::hash::{hashed, wrapped};
import package::portable::math::{hypotenuse, if_less, logarithm, power, quotient, sin_turns, square_root, unit_normal};
import package::portable::scatter::{entry_index, entry_offset, near_wrapped, point_hash, stamp_seed, stamp_shape, sway_at, unswayed};
";

/// Cells from the first texel beyond which an f32 has no fraction left, and a formula's limits are dropped.
const REACH: f64 = 1e7;
/// Entries of all the permutation tables together. More would be slow to compile, and no longer short.
const TABLE_ENTRIES: usize = 16_384;
/// The longest array that WGSL lets a shader write out.
const WGSL_ARRAY_LENGTH: usize = 2047;

/// The program's names, made distinct: a field has one value under each warp.
fn distinct_names(program: &Program) -> Vec<(Value, String)> {
    let unnamed =
        program.stack.samples().filter(|(value, _)| program.names.iter().all(|(named, _)| named != value));
    let unnamed = unnamed.map(|(value, _)| (value, "derivative".to_string()));
    let mut names = Vec::<(Value, String)>::new();
    for (value, name) in program.names.iter().cloned().chain(unnamed) {
        let mut candidates = [name.clone()].into_iter().chain((2..).map(|copy| format!("{name}_{copy}")));
        let free = candidates.find(|candidate| names.iter().all(|(_, taken)| taken != candidate));
        names.push((value, free.unwrap_or(name)));
    }
    names
}

struct Writer<'a> {
    program: &'a Program,
    prefix: &'a str,
    syntax: Syntax,
    names: &'a [(Value, String)],
    /// The functions of the sums and ramps.
    functions: String,
    /// Each sum that has a function, whether that gives the slope in w, and the function's name.
    sum_functions: Vec<(usize, bool, String)>,
    /// The calls whose value and gradient are in a variable, by its number.
    calls: Vec<String>,
}

impl Sources for Writer<'_> {
    fn number(&mut self, number: usize) -> String {
        let data = &self.program.data;
        data.open_parameter(number)
            .map_or_else(|| literal(data.numbers[number]), |name| uniform_name(self.prefix, name))
    }

    fn position(&mut self, axis: usize) -> String {
        ["p.x", "p.y", "p.z"][axis].into()
    }

    fn phase(&mut self, phase: usize) -> String {
        let phase = &self.program.data.phases[phase];
        format!(
            "(dot(p.xy, {}) + {})",
            vector(phase.turns_per_cell),
            literal(unit_fraction(phase.axis.origin))
        )
    }

    fn input(&mut self, input: usize, reading: Reading) -> String {
        relief::variable(input, reading)
    }

    fn sample(&mut self, body: &mut String, value: Value, sample: Sample, shift: &[&str]) -> String {
        let (sum, takes_w) = (&self.program.data.sums[sample.sum], sample.derivative == Some(3));
        let known = self.sum_functions.iter().find(|(sum, in_w, _)| (*sum, *in_w) == (sample.sum, takes_w));
        let function = known.map(|(.., name)| name.clone()).unwrap_or_else(|| {
            let name = self.names.iter().find(|(named, _)| *named == value).map_or("", |(_, name)| name);
            let function = format!("sum_{name}_octaves");
            self.functions += &function_of_sum(self.program, &function, sum, takes_w);
            self.sum_functions.push((sample.sum, takes_w, function.clone()));
            function
        });
        let size = if sum.kind.is_4d() { 4 } else { 3 };
        let row = |axis: usize| vector(sum.rotation().row(axis));
        let position = if sum.kind.is_rotated {
            format!("vec3f(dot(p, {}), dot(p, {}), p.z)", row(0), row(1))
        } else {
            "p".into()
        };
        let arguments = match (shift, sum.placement) {
            ([], _) => position,
            ([x, y, slope @ ..], _) if sum.kind.generator == Generator::Gullies => {
                let place = match sum.placement {
                    Placement::Curved { .. } => format!("vec3f({x}, {y}, 0.0), p.z"),
                    Placement::Flat | Placement::Rotated(_) => format!("p + vec3f({x}, {y}, 0.0)"),
                };
                format!("{place}, vec2f({})", slope.join(", "))
            }
            (_, Placement::Flat | Placement::Rotated(_)) => {
                format!("{position} + vec3f({})", shift[..size].join(", "))
            }
            (_, Placement::Curved { .. }) => format!("vec{size}f({}), p.z", shift[..size].join(", ")),
        };
        let (call, part) =
            (format!("{function}({arguments})"), ["x", "y", "z", "w"][Part::of(sample) as usize]);
        if self
            .program
            .stack
            .samples()
            .all(|(_, other)| other.sum != sample.sum || other.derivative.is_none())
        {
            return format!("{call}.{part}");
        }
        let number = self.calls.iter().position(|earlier| *earlier == call).unwrap_or_else(|| {
            *body += &format!("    let sloped{}: vec4f = {call};\n", self.calls.len());
            self.calls.push(call);
            self.calls.len() - 1
        });
        format!("sloped{number}.{part}")
    }

    fn ramp(&mut self, index: usize, height: &str) -> String {
        let (ramp, name) = (&self.program.data.ramps[index], format!("ramp_{}_color", index + 1));
        if !self.functions.contains(&format!("fn {name}(")) {
            let steps = ramp.segments.iter().map(|segment| {
                let (end, slope) = (literal(segment.end.into()), literal(segment.slope.into()));
                let change = vector(segment.change.map(f64::from));
                format!("    color += {change} * clamp((height - {end}) * {slope} + 1.0, 0.0, 1.0);\n")
            });
            self.functions += &format!(
                "fn {name}(height: f32) -> vec4f {{\n    var color: vec4f = {};\n{}    return color;\n}}\n\n",
                vector(ramp.first.map(f64::from)),
                steps.collect::<String>()
            );
        }
        format!("{name}({height})")
    }

    /// An export has no words.
    fn word(&mut self, _: usize) -> String {
        String::new()
    }

    fn stamps(&mut self, name: &str, scatter: usize, lattice: usize, shift: &[String], body: &str) -> String {
        let (scatters, sum) = (&self.program.data.scatters, &self.program.data.sums[lattice]);
        let first =
            scatters.iter().position(|other| other.lattice == scatters[scatter].lattice).unwrap_or(scatter);
        let offset = format!("scatter_{}_offset", first + 1);
        if !self.functions.contains(&format!("fn {offset}(")) {
            self.functions += &offset_function(&offset, &scatters[scatter], self.syntax);
        }
        stamp_loop(name, &offset, &scatters[scatter], sum, shift, body)
    }

    fn spline(&mut self, index: usize, value: &str) -> String {
        let name = format!("curve_{}_value", index + 1);
        if !self.functions.contains(&format!("fn {name}(")) {
            let pieces = self.program.data.splines[index].pieces.iter().map(|piece| {
                let [start, per_width] = [piece.start, piece.per_width].map(|number| literal(number.into()));
                (start, per_width, vector(piece.terms.map(f64::from)))
            });
            let lines = pieces.enumerate().map(|(index, (start, per_width, terms))| match index {
                0 => format!("    var t: f32 = (value - ({start})) * {per_width};\n    var terms: vec4f = {terms};\n"),
                _ => format!("    if (value >= {start}) {{ t = (value - ({start})) * {per_width}; terms = {terms}; }}\n"),
            });
            self.functions += &format!(
                "fn {name}(value: f32) -> f32 {{\n{}    return terms.x + t * (terms.y + t * (terms.z + t * terms.w));\n}}\n\n",
                lines.collect::<String>()
            );
        }
        format!("{name}({value})")
    }
}

impl Writer<'_> {
    /// Statements that end by returning the picture's RGBA.
    fn picture(&mut self, code: &Code, names: &[(Value, String)]) -> String {
        let Text { body, mut outputs } = text::write(code, names, Lanes::One, self);
        let [gray] = &outputs[..] else {
            outputs.resize(4, "1.0".into());
            return format!("{body}    return vec4f({});\n", outputs.join(", "));
        };
        let gray = match self.program.pictures[0].float_range {
            Line::IDENTITY => gray.clone(),
            Line { scale, offset } => {
                format!("({gray}) * {} + {}", literal(scale.into()), literal(offset.into()))
            }
        };
        format!("{body}    let gray: f32 = {gray};\n    return vec4f(gray, gray, gray, 1.0);\n")
    }

    /// The functions that people call.
    fn entry_points(&mut self, globe: Option<GlobeQuery>) -> String {
        let (program, names) = (self.program, self.names);
        let (point, at) = match &program.relief {
            None => ("p", self.picture(&program.stack, names)),
            Some(code) => {
                let Text { body, outputs } = text::write(&program.stack, names, Lanes::One, self);
                let in_cells = |offset: &[i32; 2]| {
                    vector([0, 1].map(|axis| f64::from(offset[axis]) * program.cells_per_texel[axis]))
                };
                let places: Vec<_> =
                    relief::NEAREST.iter().chain(&program.data.neighbours).map(in_cells).collect();
                let stack = format!("    let p: vec3f = center + vec3f(places[iteration], 0.0);\n{body}");
                let parts = [
                    "    // Relief takes the layers here and at the texels around.\n".into(),
                    array("places", "vec2f", &places),
                    relief::gather(code, program.data.neighbours.len(), &stack, &outputs),
                    self.picture(code, &[]),
                ];
                ("center", parts.concat())
            }
        };
        if let Some(query) = globe {
            let what =
                if query == GlobeQuery::Color { "RGBA" } else { "The height, and in yzw its gradient," };
            return format!(
                "// {what} in a direction from the globe's centre.\nfn at({point}: vec3f) -> vec4f {{\n{at}}}\n"
            );
        }
        format!(
            "// RGBA at a point, in cells from the recipe's offset and z.\nfn at({point}: vec3f) -> vec4f {{\n{at}}}\n\n\
             // RGBA at texture coordinates from 0 to 1, where (0, 0) is the top left texel.\n\
             fn at_uv(uv: vec2f) -> vec4f {{\n    return at(vec3f(uv * {}, 0.0));\n}}\n\n\
             // RGBA as the recipe's picture has it in a texture: (0, 0) is its top left corner.\n\
             fn texture(uv: vec2f) -> vec4f {{\n    return at_uv(uv - {});\n}}\n",
            vector(program.cells.into_iter().take(2)),
            vector(program.size.map(|texels| 0.5 / f64::from(texels)))
        )
    }
}

/// The permutation tables, as many entries to an integer as fit, and the functions that read them.
fn tables(program: &Program, syntax: Syntax) -> Result<String> {
    let (entries, period) = (&program.tables.entries, program.tables.period);
    let bits = if period == 256 { 8 } else { 16 };
    let (per_word, last) = (32 / bits, period - 1);
    let most = if syntax == Syntax::Wgsl { WGSL_ARRAY_LENGTH * per_word } else { TABLE_ENTRIES };
    if entries.len() > most && program.data.sums.iter().any(|sum| sum.kind.generator.uses_table()) {
        return Err(Error::Input(format!(
            "this standalone shader holds {most} table entries, and these seeds and this period need {}; \
             use a shorter period, or the export with data",
            entries.len()
        )));
    }
    let word =
        |entries: &[u32]| entries.iter().rev().fold(0, |word, entry| word << bits | entry & last) as i32;
    let words: Vec<_> = entries.chunks(per_word).map(|entries| word(entries).to_string()).collect();
    let (outside, inside) = shared_array("entries", "i32", &words, syntax);
    Ok(format!(
        "{outside}// The permutation table, {per_word} entries to a number.\nfn shuffled(table: i32, index: i32) -> i32 {{\n\
         {inside}    let i: i32 = table + (index & {last});\n    \
         return (entries[i >> {}] >> u32((i & {}) * {bits})) & {last};\n}}\n\nfn table_length() -> i32 {{\n    return {period};\n}}\n",
        per_word.ilog2(),
        per_word - 1
    ))
}

fn heading(syntax: Syntax, options: &ShaderOptions) -> String {
    let precision =
        if syntax == Syntax::Glsl { "precision highp float;\nprecision highp int;\n" } else { "" };
    format!(
        "// A recipe from wgpu-perlin. Call {}, at the end of this file.\n{precision}\n",
        options.functions()
    )
}

fn uniform_name(prefix: &str, parameter: &str) -> String {
    format!("{prefix}_parameter_{parameter}")
}

pub fn export(recipe: &Recipe, mut program: Program, options: &ShaderOptions) -> Result<String> {
    let ShaderOptions { language, prefix, .. } = options;
    let syntax = Syntax::of(*language).ok_or_else(|| {
        Error::Input(format!(
            "{language} has no standalone form; use wgsl, glsl, hlsl or godot, or the export with data"
        ))
    })?;
    program.data.has_open_parameters = options.uniforms;
    let open = recipe.parameters.iter().filter(|_| options.uniforms);
    let uniforms: String =
        open.map(|(name, parameter)| syntax.uniform(&uniform_name(prefix, name), parameter)).collect();
    let program = &program.simplified(REACH);
    let names = &distinct_names(program);
    let mut writer = Writer {
        program,
        prefix,
        syntax,
        names,
        functions: String::new(),
        sum_functions: Vec::new(),
        calls: Vec::new(),
    };
    let entry_points = writer.entry_points(options.globe);

    let mut flags = Flags::from(["standalone".into()]);
    for (_, sample) in program.stack.samples() {
        flags.extend(choices::flags(program.data.sums[sample.sum].kind));
        flags.extend(sample.derivative.map(|_| "gradient".into()));
    }
    let constants = choices::constants(&[]);
    let imported = constants.lines().filter_map(declared).collect::<Vec<_>>().join(", ");
    let recipe = format!(
        "{IMPORTS}import package::generated::constants::{{{imported}}};\n\n{}{entry_points}",
        writer.functions
    );
    let generated =
        [("generated::constants", constants + &tables(program, syntax)?), ("generated::recipe", recipe)];
    let wgsl = link(&generated, &flags, &["generated::recipe"]);
    Ok(heading(syntax, options) + &uniforms + &syntax.translate(&prefixed(wgsl.trim_end(), prefix), prefix))
}
