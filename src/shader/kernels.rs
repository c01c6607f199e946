//! The WGSL that sums octaves, for just the kinds that a shader has.

use std::collections::BTreeSet;

use super::renderer::numbered;
use crate::{
    program::Kind,
    recipe::{Fade, Fractal, Generator, Gradients, Metric, Worley},
    shader::variant::SumShape,
    shader::{
        portable::{Gives, Library, identifier},
        prefixed,
    },
};

/// The fields of `Sum` that select code. In capitals, each is also a constant or a variable.
const CHOICES: [&str; 6] = ["generator", "fade", "fractal", "gradients", "worley", "metric"];

fn choice_numbers(
    Kind { generator, fade, fractal, gradients, worley, metric, .. }: Kind,
) -> [u32; CHOICES.len()] {
    [generator as u32, fade as u32, fractal as u32, gradients as u32, worley as u32, metric as u32]
}

/// The file that defines a function with the generator's name. Without one, it takes its portable form.
fn own_file(kind: Kind) -> Option<&'static str> {
    match kind.generator {
        Generator::Perlin => Some(files!("perlin")),
        Generator::Perlin2 => Some(files!("perlin2")),
        Generator::Value => Some(files!("value")),
        Generator::White => Some(files!("white")),
        Generator::Simplex => Some(files!("simplex")),
        Generator::Simplex2 => Some(files!("simplex2")),
        Generator::Worley | Generator::Worley2 => (kind.worley != Worley::Border).then_some(files!("worley")),
        Generator::TilingSimplex | Generator::Gullies => None,
    }
}

/// A function that returns the value of the first case whose condition holds, or else that of the last.
fn by_case(signature: &str, cases: impl Iterator<Item = (String, String)>) -> String {
    let mut distinct = Vec::new();
    for case in cases {
        if !distinct.contains(&case) {
            distinct.push(case);
        }
    }
    let Some(((_, last), others)) = distinct.split_last() else { return String::new() };
    let branch = |(condition, value): &(String, String)| {
        format!("    if {condition} {{\n        return {value};\n    }}\n")
    };
    format!("fn {signature} {{\n{}    return {last};\n}}\n\n", others.iter().map(branch).collect::<String>())
}

fn is_generator(generator: Generator) -> String {
    format!("GENERATOR == {}u", generator as u32)
}

fn is_kind(kind: Kind) -> String {
    let equality = |(name, number): (&str, u32)| format!("{} == {number}u", name.to_uppercase());
    CHOICES.into_iter().zip(choice_numbers(kind)).map(equality).collect::<Vec<_>>().join(" && ")
}

/// The call that gives an octave at the point `p`, and its derivative `along` a vector.
fn portable_call(library: &mut Library, kind: Kind, along: &str) -> String {
    let (kernel, lanes) =
        (library.kernel(kind, Gives::ValueAndDerivative), if kind.is_4d() { "" } else { ".xyz" });
    let jitter = if kind.generator.is_worley() { "current.jitter, " } else { "" };
    format!(
        "portable_{kernel}(bitcast<i32>(current.salt), {jitter}cells_of(p){lanes}, periods_of(p), fractions_of(p){lanes}, {along}{lanes})"
    )
}

/// A constant for each choice that all the sums agree on, which leaves a driver far less to compile. The
/// others are variables, and `load_choices` sets them from the current sum.
fn choices(kinds: &[Kind]) -> String {
    let (mut declarations, mut loads) = (String::new(), String::new());
    for (i, field) in CHOICES.into_iter().enumerate() {
        let (name, first) = (field.to_uppercase(), choice_numbers(kinds[0])[i]);
        if kinds.iter().all(|&kind| choice_numbers(kind)[i] == first) {
            declarations += &format!("const {name} = {first}u;\n");
        } else {
            declarations += &format!("var<private> {name}: u32;\n");
            loads += &format!("    {name} = current.{field};\n");
        }
    }
    format!("{declarations}\nfn load_choices() {{\n{loads}}}\n\n")
}

/// Defines what the values of sums of these kinds need, but for `basis`.
fn bases(kinds: &[Kind]) -> String {
    let own_files: BTreeSet<_> = kinds.iter().filter_map(|&kind| own_file(kind)).collect();
    let facets = kinds.iter().filter(|kind| kind.generator.is_lattice());
    let facets =
        facets.map(|kind| (is_generator(kind.generator), format!("{}(hash, z, faded_z)", kind.generator)));
    [
        numbered("FADE", Fade::ALL).as_str(),
        &numbered("FRACTAL", Fractal::ALL),
        &format!(
            "const FRACTAL_MASK = {}u;\n",
            kinds.iter().fold(0, |mask, kind| mask | 1 << kind.fractal as u32)
        ),
        &numbered("GRADIENTS", Gradients::ALL),
        &numbered("WORLEY", Worley::ALL),
        &numbered("METRIC", Metric::ALL),
        files!("fractal"),
        if kinds.iter().any(|kind| kind.generator.is_lattice()) { files!("lattice") } else { "" },
        if kinds.iter().any(|kind| kind.is_4d()) { files!("perlin4") } else { "" },
        &own_files.into_iter().collect::<String>(),
        &by_case("corner_facet(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32>", facets),
    ]
    .concat()
}

/// Defines `basis`, the noise at one point, for sums of these kinds.
fn basis_at_point(kinds: &[Kind], library: &mut Library) -> String {
    // The portable ones come first, because their tests are the stricter.
    let (own, portable): (Vec<Kind>, Vec<Kind>) = kinds.iter().partition(|&&kind| own_file(kind).is_some());
    let portable =
        portable.into_iter().map(|kind| (is_kind(kind), portable_call(library, kind, "vec4f()") + ".x"));
    let call = |kind: Kind| match kind.generator.is_lattice() {
        true if kind.is_4d() => "perlin4(p)".into(),
        true => "lattice(p)".into(),
        false => format!("{}(p)", kind.generator),
    };
    by_case(
        "basis(p: Point) -> f32",
        portable.chain(own.into_iter().map(|kind| (is_generator(kind.generator), call(kind)))),
    )
}

/// Defines `scattered_derivative`, for sums of these kinds.
fn derivatives(kinds: &[Kind], library: &mut Library) -> String {
    let bases = kinds.iter().map(|&kind| (is_kind(kind), portable_call(library, kind, "along")));
    let bases = by_case("basis_derivative(p: Point, along: vec4f) -> vec2f", bases);
    let fractals = kinds.iter().map(|kind| {
        let call = format!("{}_derivative(n, detail)", identifier(kind.fractal));
        library.supply(&call);
        (format!("FRACTAL == {}u", kind.fractal as u32), format!("portable_{call}"))
    });
    bases
        + &by_case("fractal_derivative(n: vec2f, detail: vec2f) -> vec3f", fractals)
        + files!("sum_derivative")
}

/// How a shader takes its sums.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// One sum on a grid. The kernels define `grid_block`, and `scattered_quad` for its fine octaves.
    Block,
    /// They define `sum_warps` and `sum_scattered`.
    Quad,
    /// They define `sum_at`.
    Point,
}

/// The kernels for sums of these `shapes`.
pub fn kernels(shapes: &[SumShape], unit: Unit) -> String {
    if shapes.is_empty() {
        return String::new();
    }
    let kinds_where = |keep: &dyn Fn(SumShape) -> bool| -> Vec<_> {
        shapes.iter().filter(|&&shape| keep(shape)).map(|shape| shape.kind).collect()
    };
    let is_warp = |shape: SumShape| unit == Unit::Quad && shape.is_grid();
    let is_value = |shape: SumShape| !shape.is_derivative && shape.kind.generator != Generator::Gullies;
    let (all, of_values) = (kinds_where(&|_| true), kinds_where(&is_value));
    let of_points = kinds_where(&|shape| is_value(shape) && !is_warp(shape));
    let of_derivatives = kinds_where(&|shape| shape.is_derivative);
    let mut library = Library::default();
    let mut source =
        [constants(&all, unit), choices(&all), files!("wrap", "hash", "scattered").into()].concat();
    if !of_values.is_empty() {
        source += &(bases(&of_values) + &basis_at_point(&of_points, &mut library));
    }

    // The cases of `sum_at`, which takes one sample point.
    let mut at_point = Vec::<(String, String)>::new();
    if !of_derivatives.is_empty() {
        source += &derivatives(&of_derivatives, &mut library);
        at_point.push(("any(current.along != vec4(0.0))".into(), "scattered_derivative(here, shift)".into()));
    }
    if let Some(&kind) = all.iter().find(|kind| kind.generator == Generator::Gullies) {
        library.kernel(kind, Gives::Value);
        source += files!("sum_gullies");
        at_point.push((is_generator(Generator::Gullies), "scattered_gullies(here, shift)".into()));
    }
    match unit {
        Unit::Block => source += files!("turns", "grid", "grid_block", "quad_value"),
        Unit::Quad => {
            let mut cases = Vec::new();
            if !at_point.is_empty() {
                source += files!("quad_by_texel");
                let tests: Vec<_> = at_point.iter().map(|(test, _)| test.as_str()).collect();
                cases.push((tests.join(" || "), "quad_by_texel(texel, shifts)".into()));
            }
            if !of_points.is_empty() {
                source += files!("quad_value");
                cases.push(("true".into(), "scattered_quad(texel, shifts, 0u, NO_OCTAVES).sum".into()));
            }
            source += &by_case("quad_sum(texel: vec2u, shifts: mat4x4f) -> vec4f", cases.into_iter());
            source += files!("turns", "scattered_turns");
            source += if shapes.iter().any(|&shape| is_warp(shape)) {
                files!("grid", "warps")
            } else {
                "fn sum_warps(texel: vec2u) {}\n"
            };
        }
        Unit::Point if of_points.is_empty() => {}
        Unit::Point => {
            source += files!("sum_value");
            at_point.push(("true".into(), "scattered(here, shift)".into()));
        }
    }
    source += &by_case("sum_at(here: SamplePoint, shift: vec4f) -> f32", at_point.into_iter());
    if !library.text.is_empty() {
        source += &(prefixed(&library.text, "portable") + files!("to_portable"));
    }
    source
}

/// What places the sums on their lattices: the most that any of them needs.
fn constants(kinds: &[Kind], unit: Unit) -> String {
    let has_points = unit == Unit::Point;
    let moved_axes =
        kinds.iter().map(|kind| if has_points { 4 } else { kind.shift.axis_count() }).max().unwrap_or(0);
    format!(
        "const WRAPS = {};\nconst WRAPS_IN_Z = {};\nconst IS_SLANTED = {};\nconst HAS_POINTS = {has_points};\nconst MOVED_AXES = {moved_axes}u;\n",
        kinds.iter().any(|kind| kind.wraps),
        kinds.iter().any(|kind| kind.wraps_in_z),
        kinds.iter().any(|kind| kind.is_slanted()),
    )
}
