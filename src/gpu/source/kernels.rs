//! The WGSL that sums octaves, for just the kinds that a shader has.

use super::{numbered, operations::Owner};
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

/// Defines `scattered`, for sums of these kinds.
fn values(kinds: &[Kind]) -> String {
    let bases = Basis::ALL.iter().copied().filter(|&basis| kinds.iter().any(|kind| kind.basis == basis));
    let facets = kinds.iter().filter(|kind| kind.basis.is_lattice());
    let facets = facets.map(|kind| (is_basis(kind), format!("{}(hash, z, faded_z)", kind.basis)));
    let at_point = |kind: &Kind| match kind.basis.is_lattice() {
        true if kind.is_4d() => "perlin4(p)".into(),
        true => "lattice(p)".into(),
        false => format!("{}(p)", kind.basis),
    };
    [
        numbered("FADE", Fade::ALL).as_str(),
        &numbered("FRACTAL", Fractal::ALL),
        &numbered("GRADIENTS", Gradients::ALL),
        &numbered("WORLEY", Worley::ALL),
        files!("fractal", "sum_value"),
        if kinds.iter().any(|kind| kind.basis.is_lattice()) { files!("lattice") } else { "" },
        if kinds.iter().any(|kind| kind.is_4d()) { files!("perlin4") } else { "" },
        &bases.map(basis_file).collect::<String>(),
        &by_case("corner_facet(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32>", facets),
        &by_case("basis(p: Point) -> f32", kinds.iter().map(|kind| (is_basis(kind), at_point(kind)))),
    ]
    .concat()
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

/// Defines `sum_at(here, shift)` for the current sum, which has one of these `shapes`. They are from one
/// recipe, so they tile alike.
pub fn kernels(shapes: &[SumShape], owner: Owner) -> String {
    let kinds_where =
        |keep: fn(&&SumShape) -> bool| shapes.iter().filter(keep).map(|shape| shape.kind).collect::<Vec<_>>();
    let (all, of_values, of_derivatives) = (
        kinds_where(|_| true),
        kinds_where(|shape| !shape.is_derivative),
        kinds_where(|shape| shape.is_derivative),
    );
    let Some(&Kind { wraps, shift, .. }) = all.first() else { return String::new() };
    let has_points = owner == Owner::Anywhere;
    let sums = [
        (&of_values, "all(current.along == vec4(0.0))", "scattered(here, shift, 0u, NO_OCTAVES)"),
        (&of_derivatives, "true", "scattered_derivative(here, shift)"),
    ];
    let sums = sums.into_iter().filter(|(kinds, ..)| !kinds.is_empty());
    [
        format!("const WRAPS = {wraps};\nconst HAS_POINTS = {has_points};\n").as_str(),
        &format!("const MOVED_AXES = {}u;\n", if has_points { 4 } else { shift.axis_count() }),
        &choices(&all),
        files!("wrap", "hash", "scattered"),
        &by_case(
            "is_skewed() -> bool",
            all.iter().map(|kind| (is_basis(kind), (kind.basis.skew() != 0.0).to_string())),
        ),
        &if of_values.is_empty() { String::new() } else { values(&of_values) },
        &if of_derivatives.is_empty() { String::new() } else { derivatives(&of_derivatives) },
        &by_case(
            "sum_at(here: SamplePoint, shift: vec4f) -> f32",
            sums.map(|(_, test, call)| (test.into(), call.into())),
        ),
    ]
    .concat()
}
