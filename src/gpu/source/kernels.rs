//! The WGSL that sums octaves, for just the kinds that a shader has.

use super::numbered;
use crate::{
    gpu::variant::SumShape,
    program::Kind,
    recipe::{Basis, Fade, Fractal, Gradients, Worley},
    shader::{
        portable::{Gives, Library, identifier},
        prefixed,
    },
};

/// The fields of `Sum` that select code. In capitals, each is also a constant or a variable.
const CHOICES: [&str; 5] = ["basis", "fade", "fractal", "gradients", "worley"];

fn choice_numbers(kind: Kind) -> [u32; CHOICES.len()] {
    [kind.basis as u32, kind.fade as u32, kind.fractal as u32, kind.gradients as u32, kind.worley as u32]
}

/// The file that defines a function with the basis's name.
fn basis_file(basis: Basis) -> &'static str {
    match basis {
        Basis::Perlin => files!("perlin"),
        Basis::Perlin2 => files!("perlin2"),
        Basis::Value => files!("value"),
        Basis::White => files!("white"),
        Basis::Simplex => files!("simplex"),
        Basis::Simplex2 => files!("simplex2"),
        Basis::Worley => files!("worley"),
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

fn is_basis(kind: &Kind) -> String {
    format!("BASIS == {}u", kind.basis as u32)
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
    let bases = Basis::ALL.iter().copied().filter(|&basis| kinds.iter().any(|kind| kind.basis == basis));
    let facets = kinds.iter().filter(|kind| kind.basis.is_lattice());
    let facets = facets.map(|kind| (is_basis(kind), format!("{}(hash, z, faded_z)", kind.basis)));
    [
        numbered("FADE", Fade::ALL).as_str(),
        &numbered("FRACTAL", Fractal::ALL),
        &format!(
            "const FRACTAL_MASK = {}u;\n",
            kinds.iter().fold(0, |mask, kind| mask | 1 << kind.fractal as u32)
        ),
        &numbered("GRADIENTS", Gradients::ALL),
        &numbered("WORLEY", Worley::ALL),
        files!("fractal"),
        if kinds.iter().any(|kind| kind.basis.is_lattice()) { files!("lattice") } else { "" },
        if kinds.iter().any(|kind| kind.is_4d()) { files!("perlin4") } else { "" },
        &bases.map(basis_file).collect::<String>(),
        &by_case("corner_facet(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32>", facets),
    ]
    .concat()
}

/// Defines `basis`, the noise at one point, for sums of these kinds.
fn basis_at_point(kinds: &[Kind]) -> String {
    let at_point = |kind: &Kind| match kind.basis.is_lattice() {
        true if kind.is_4d() => "perlin4(p)".into(),
        true => "lattice(p)".into(),
        false => format!("{}(p)", kind.basis),
    };
    by_case("basis(p: Point) -> f32", kinds.iter().map(|kind| (is_basis(kind), at_point(kind))))
}

/// Defines `scattered_derivative`, for sums of these kinds.
fn derivatives(kinds: &[Kind]) -> String {
    let mut library = Library::default();
    let bases = kinds.iter().map(|&kind| {
        let equalities = CHOICES
            .iter()
            .zip(choice_numbers(kind))
            .map(|(name, number)| format!("{} == {number}u", name.to_uppercase()));
        let (kernel, lanes) =
            (library.kernel(kind, Gives::ValueAndDerivative), if kind.is_4d() { "" } else { ".xyz" });
        let call = format!(
            "portable_{kernel}(bitcast<i32>(current.salt), cell{lanes}, period, t{lanes}, along{lanes})"
        );
        (equalities.collect::<Vec<_>>().join(" && "), call)
    });
    let bases =
        by_case("basis_derivative(cell: vec4i, period: vec3i, t: vec4f, along: vec4f) -> vec2f", bases);
    let fractals = kinds.iter().map(|kind| {
        let call = format!("{}_derivative(n, detail)", identifier(kind.fractal));
        library.supply(&call);
        (format!("FRACTAL == {}u", kind.fractal as u32), format!("portable_{call}"))
    });
    let fractals = by_case("fractal_derivative(n: vec2f, detail: vec2f) -> vec3f", fractals);
    prefixed(&library.text, "portable") + &bases + &fractals + files!("sum_derivative")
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

/// One way to evaluate the current sum.
struct Kernel {
    is_needed: bool,
    source: &'static str,
    call: &'static str,
}

/// Defines a function that calls the kernel for the current sum.
fn either(signature: &str, value: Kernel, derivative: Kernel) -> String {
    let cases = [("all(current.along == vec4(0.0))", value), ("true", derivative)];
    let needed = || cases.iter().filter(|(_, kernel)| kernel.is_needed);
    needed().map(|(_, kernel)| kernel.source).collect::<String>()
        + &by_case(signature, needed().map(|(test, kernel)| (test.to_string(), kernel.call.into())))
}

/// The kernels for sums of these `shapes`. They are from one recipe, so they tile alike.
pub fn kernels(shapes: &[SumShape], unit: Unit) -> String {
    let kinds_where = |keep: &dyn Fn(SumShape) -> bool| -> Vec<_> {
        shapes.iter().filter(|&&shape| keep(shape)).map(|shape| shape.kind).collect()
    };
    let is_warp = |shape: SumShape| unit == Unit::Quad && shape.is_grid();
    let (all, of_values) = (kinds_where(&|_| true), kinds_where(&|shape| !shape.is_derivative));
    let of_points = kinds_where(&|shape| !shape.is_derivative && !is_warp(shape));
    let of_derivatives = kinds_where(&|shape| shape.is_derivative);
    let Some(&Kind { wraps, wraps_in_z, .. }) = all.first() else { return String::new() };
    let has_points = unit == Unit::Point;
    let moved_axes =
        all.iter().map(|kind| if has_points { 4 } else { kind.shift.axis_count() }).max().unwrap_or(0);

    let value = |source, call| Kernel { is_needed: !of_points.is_empty(), source, call };
    let derivative = |source, call| Kernel { is_needed: !of_derivatives.is_empty(), source, call };
    let sums = match unit {
        Unit::Block => files!("turns", "grid", "grid_block", "quad_value").into(),
        Unit::Quad => {
            let has_warps = shapes.iter().any(|&shape| is_warp(shape));
            either(
                "quad_sum(texel: vec2u, shifts: mat4x4f) -> vec4f",
                value(files!("quad_value"), "scattered_quad(texel, shifts, 0u, NO_OCTAVES).sum"),
                derivative(files!("quad_derivative"), "derivative_quad(texel, shifts)"),
            ) + files!("turns", "scattered_turns")
                + if has_warps { files!("grid", "warps") } else { "fn sum_warps(texel: vec2u) {}\n" }
        }
        Unit::Point => either(
            "sum_at(here: SamplePoint, shift: vec4f) -> f32",
            value(files!("sum_value"), "scattered(here, shift)"),
            derivative("", "scattered_derivative(here, shift)"),
        ),
    };
    [
        format!("const WRAPS = {wraps};\nconst WRAPS_IN_Z = {wraps_in_z};\n").as_str(),
        &format!("const HAS_POINTS = {has_points};\nconst MOVED_AXES = {moved_axes}u;\n"),
        &choices(&all),
        files!("wrap", "hash", "scattered"),
        &by_case(
            "is_skewed() -> bool",
            all.iter().map(|kind| (is_basis(kind), (kind.basis.skew() != 0.0).to_string())),
        ),
        &if of_values.is_empty() { String::new() } else { bases(&of_values) },
        &basis_at_point(&of_points),
        &if of_derivatives.is_empty() { String::new() } else { derivatives(&of_derivatives) },
        &sums,
    ]
    .concat()
}
