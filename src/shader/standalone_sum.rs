//! One octave sum as a function of a standalone export, with its numbers written in.

use super::{choices, syntax::Syntax, text::literal};
use crate::{
    program::{Octave, OctaveSum, Placement, Program, split},
    recipe::{Fractal, Generator, Worley},
};

pub fn vector(values: impl IntoIterator<Item = f64>) -> String {
    let values: Vec<_> = values.into_iter().map(literal).collect();
    format!("vec{}f({})", values.len(), values.join(", "))
}

/// To seven places, which is all that an f32 keeps beside a whole cell.
pub fn unit_fraction(position: u128) -> f64 {
    (f64::from(split(position).1) / 2f64.powi(32) * 1e7).round() / 1e7
}

/// It is a variable, because indexing a constant makes some compilers copy it each time.
pub fn array(name: &str, element: &str, items: &[String]) -> String {
    format!("    var {name} = array<{element}, {}>({});\n", items.len(), items.join(", "))
}

/// A long array for one function: what stands before that function, and what stands first in it. Godot 3 has constant arrays only
/// inside functions.
pub fn shared_array(name: &str, element: &str, items: &[String], syntax: Syntax) -> (String, String) {
    let array = array(name, element, items);
    match syntax {
        Syntax::Godot => (String::new(), array),
        _ => (array.replacen("    var", "var<private>", 1), String::new()),
    }
}

fn is_curved(sum: &OctaveSum) -> bool {
    matches!(sum.placement, Placement::Curved { .. })
}

/// The arrays that describe each octave of `sum`.
fn octave_arrays(program: &Program, sum: &OctaveSum) -> String {
    let array = |name, element, item: &dyn Fn(&Octave) -> String| {
        array(name, element, &sum.octaves.iter().map(item).collect::<Vec<_>>())
    };
    let whole =
        |values: [u32; 3]| format!("vec3i({})", values.map(|value| (value as i32).to_string()).join(", "));
    // A basis with a table repeats with it, so its cells can be small numbers.
    let mask =
        if sum.kind.generator.uses_table() && !sum.kind.wraps { program.tables.period - 1 } else { u32::MAX };
    let mut arrays =
        String::from("    // For each octave: its frequencies and weight, and where it starts.\n");
    arrays +=
        &array("scales", "vec4f", &|o| vector(o.shift_scale.into_iter().chain([o.weight]).map(f64::from)));
    arrays += &array("cells", "vec3i", &|octave| whole(octave.axes.map(|axis| split(axis.origin).0 & mask)));
    arrays +=
        &array("fractions", "vec3f", &|octave| vector(octave.axes.map(|axis| unit_fraction(axis.origin))));
    if sum.kind.wraps {
        arrays += &array("periods", "vec3i", &|octave| whole(octave.axes.map(|axis| axis.period)));
    }
    if is_curved(sum) {
        arrays += &array("depths", "f32", &|octave| literal(octave.frequency[2]));
    }
    arrays
}

/// The statements that find octave `i`'s `cell` and the place `q` in it.
fn placement(sum: &OctaveSum) -> Vec<String> {
    let (size, lanes) = if sum.kind.is_4d() { (4, ".xyzz") } else { (3, "") };
    let mut place = format!("p * scales[i]{}", if sum.kind.is_4d() { lanes } else { ".xyz" });
    if is_curved(sum) {
        place += &format!(" + vec3f(0.0, 0.0, z * depths[i]){lanes}");
    }
    let (mut lines, mut whole) = (Vec::new(), "");
    if sum.kind.generator == Generator::Simplex {
        // Three cells are skewed to whole ones, so only what is left of them goes through a rounding.
        lines.push(format!("let threes: vec3i = vec3i(floor(({place}) / 3.0));"));
        place += " - vec3f(threes * 3)";
        whole = " + threes * 3 + (threes.x + threes.y + threes.z)";
    }
    if sum.kind.generator.skew() != 0.0 {
        lines.push(format!("let d: vec3f = {place};"));
        place = format!("d + (d.x + d.y + d.z) * {}", literal(sum.kind.generator.skew()));
    }
    lines.push(format!("let q: vec{size}f = {place} + fractions[i]{lanes};"));
    lines.push(format!("let t: vec{size}f = q - floor(q);"));
    let cell = format!("cells[i]{lanes} + vec{size}i(floor(q)){whole}");
    if sum.kind.wraps {
        lines.push(format!("var cell: vec{size}i = {cell};"));
        let axes = ["x", "y", "z", "w"].into_iter().zip(["x", "y", "z", "z"]).take(size);
        lines.extend(
            axes.map(|(axis, period)| format!("cell.{axis} = wrapped(cell.{axis}, periods[i].{period});")),
        );
    } else {
        lines.push(format!("let cell: vec{size}i = {cell};"));
    }
    lines
}

/// The call that gives one octave's gradient and value.
fn basis(sum: &OctaveSum, takes_w: bool) -> String {
    let (kind, number) = (sum.kind, literal(sum.jitter.into()));
    let [facet, fade, measure, metric] =
        ["facet", "fade", "measure", "metric"].map(|choice| choices::constant(kind, choice));
    let table = if kind.generator.uses_table() { sum.octaves[0].table_start as i32 } else { sum.salt as i32 };
    let period = if kind.wraps { "periods[i]" } else { "vec3i(0, 0, 0)" };
    let (place, depth) = (format!("cell, {period}, t"), i32::from(kind.generator == Generator::Worley));
    match kind.generator {
        _ if kind.is_4d() => {
            let (takes_w, period) = (f32::from(takes_w), if kind.wraps { "periods[i].z" } else { "0" });
            format!("perlin4({fade}, {table}, {takes_w:?}, cell, {period}, t)")
        }
        Generator::Perlin | Generator::Value => format!("lattice({facet}, {fade}, 8, {table}, {place})"),
        Generator::Perlin2 => format!("lattice({facet}, {fade}, 4, {table}, {place})"),
        Generator::Simplex => format!("simplex({table}, cell, t)"),
        Generator::Simplex2 => format!("simplex2({table}, cell, t)"),
        Generator::TilingSimplex => format!("tiling_simplex({table}, {place})"),
        Generator::White => format!("white({table}, cell)"),
        Generator::Worley | Generator::Worley2 if kind.worley == Worley::Border => {
            format!("worley_border({depth}, {table}, {number}, {place})")
        }
        Generator::Worley | Generator::Worley2 => {
            format!("worley({measure}, {metric}, {depth}, {table}, {number}, {place})")
        }
        Generator::Gullies => format!("carved({table}, cell, {period}, t.xy, carving)"),
    }
}

/// A function that gives the sum's gradient, and in w its value.
pub fn function_of_sum(program: &Program, name: &str, sum: &OctaveSum, takes_w: bool) -> String {
    let (kind, basis) = (sum.kind, basis(sum, takes_w));
    let mut parameters = format!("p: vec{}f", if kind.is_4d() { 4 } else { 3 });
    if is_curved(sum) {
        parameters += ", z: f32";
    }
    let (mut state, mut lines) = ("", placement(sum));
    let term = if kind.generator == Generator::Gullies {
        parameters += ", slope: vec2f";
        state = "    var carving: vec4f = start_carving(slope);\n";
        lines.push(format!("carving = {basis};"));
        "carving".into()
    } else {
        let fractal = choices::constant(kind, "fractal");
        let is_sloped = program.stack.samples().any(|(_, sample)| sample.derivative.is_some());
        lines.push(format!(
            "let n: vec4f = {basis}{};",
            if is_sloped { " * vec4f(scales[i].xyz, 1.0)" } else { "" }
        ));
        match kind.fractal {
            Fractal::Fbm => "n".into(),
            Fractal::Hybrid => {
                state = "    var detail: vec4f = vec4f(0.0, 0.0, 0.0, 1.0);\n";
                lines.push(format!("let term: vec4f = fractal_term({fractal}, n, detail);"));
                lines.push("detail = next_detail(n, detail, term);".into());
                "term".into()
            }
            _ => format!("fractal_term({fractal}, n, n)"),
        }
    };
    format!(
        "fn {name}({parameters}) -> vec4f {{\n{}    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);\n{state}    \
             for (var i: i32 = 0; i < {}; i++) {{\n        {}\n        sum += {term} * scales[i].w;\n    }}\n    return sum;\n}}\n\n",
        octave_arrays(program, sum),
        sum.octaves.len(),
        lines.join("\n        ")
    )
}
