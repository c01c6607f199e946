//! A program's operations as the generated modules `sums` and `outputs`. They read their numbers from a buffer.

use super::{
    relief,
    text::{self, Lanes, Sources, Text},
    variant::{Destination, FunctionShape, OwnSum, Part, PassShape},
};
use crate::program::{Code, Reading, Sample, Value};

const IMPORTS: &str = "\
import package::core::data::{Here, data};
import package::core::image::{look_up};
import package::core::math::{quad_hashed, quad_hypotenuse, quad_if_less, quad_logarithm, quad_power, quad_quotient};
import package::core::math::{quad_sin_turns, quad_square_root, quad_unit_normal};
import package::core::sources::{from_gray, neighbour, phase, positions, ramp, spline};
import package::kernel::scattered::{sum_at};
import package::kernel::stamps::{mark_cells, next_stamp, scatter_at, start_search};
import package::output::planes::{difference_in_x, difference_in_y, read_neighbour, read_plane, write_plane};
";

/// The kind of shader that operations are part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Pass,
    /// A whole recipe as one function of position.
    Function,
}

fn quad(index: usize) -> String {
    format!("data.words[{index}]")
}

fn word(index: usize) -> String {
    format!("{}.{}", quad(index / 4), ["x", "y", "z", "w"][index % 4])
}

/// The member of `Sums` that holds a part of a sum.
fn member(sum: usize, part: Part) -> String {
    format!("{}_{sum}", ["slope_in_x", "slope_in_y", "slope_in_depth", "value"][part as usize])
}

impl Sources for Owner {
    fn number(&mut self, index: usize) -> String {
        format!("vec4f(bitcast<f32>({}))", word(index))
    }

    fn position(&mut self, axis: usize) -> String {
        format!("positions(here)[{axis}]")
    }

    fn phase(&mut self, index: usize) -> String {
        format!("phase(here, {}, {}, {})", quad(index / 4), quad(index / 4 + 1), word(index + 8))
    }

    fn input(&mut self, input: usize, reading: Reading) -> String {
        let plane = word(input);
        match (*self, reading) {
            (Self::Function, _) => format!("vec4f({})", relief::variable(input, reading)),
            (Self::Pass, Reading::Here) => format!("read_plane({plane}, here)"),
            (Self::Pass, Reading::DifferenceInX) => format!("difference_in_x({plane}, here)"),
            (Self::Pass, Reading::DifferenceInY) => format!("difference_in_y({plane}, here)"),
            (Self::Pass, Reading::Neighbour(index)) => {
                format!("read_neighbour({plane}, here, {})", quad(index))
            }
        }
    }

    fn sample(&mut self, _: &mut String, _: Value, sample: Sample, _: &[&str]) -> String {
        format!("sums.{}", member(sample.sum, Part::of(sample)))
    }

    fn ramp(&mut self, index: usize, height: &str) -> String {
        format!("ramp({}, {height})", word(index))
    }

    fn word(&mut self, index: usize) -> String {
        word(index)
    }

    fn stamps(&mut self, name: &str, scatter: usize, lattice: usize, shift: &[String], body: &str) -> String {
        let lines = [
            format!("let {name}_scatter = scatter_at({});", word(scatter)),
            format!("var {name}_search = start_search({}, here, {});", word(lattice), shift.join(", ")),
            "loop {".into(),
            format!("    mark_cells({name}_scatter, &{name}_search);"),
            "    loop {".into(),
            format!("        let {name} = next_stamp({name}_scatter, &{name}_search);"),
            format!("{}        if {name}_search.marks == 0u {{ break; }}", text::indented(body)),
            "    }".into(),
            format!("    if {name}_search.texel >= 4 {{ break; }}"),
            "}".into(),
        ];
        text::indented(&lines.join("\n"))
    }

    fn spline(&mut self, index: usize, value: &str) -> String {
        format!("spline({}, {value})", word(index))
    }
}

fn write(code: &Code, mut owner: Owner) -> Text {
    text::write(code, &[], Lanes::Four, &mut owner)
}

/// The statements of `code`, and its outputs as a matrix of red, green, blue and alpha.
fn color(code: &Code, owner: Owner) -> (String, String) {
    let Text { body, mut outputs } = write(code, owner);
    if let [gray] = &outputs[..] {
        return (body, format!("from_gray({gray})"));
    }
    outputs.resize(4, "vec4f(1.0)".into());
    (body, format!("mat4x4f({})", outputs.join(", ")))
}

/// `Sums` holds the sums, in members of their own because an array would leave the registers. `shift_of` gives the shift
/// for an iteration, and `keep` takes what that found.
fn sums(sums: &[OwnSum], owner: Owner) -> String {
    let (mut members, mut shifts, mut stores) = (String::new(), String::new(), String::new());
    for (index, sum) in sums.iter().enumerate() {
        let is_due = if sums.len() == 1 {
            "true".into()
        } else {
            format!("iteration == {}", word(sum.iteration_word))
        };
        for &part in &sum.parts {
            let member = member(index, part);
            members += &format!("    {member}: vec4f,\n");
            stores +=
                &format!("    sums.{member} = select(sums.{member}, found[{}], {is_due});\n", part as usize);
        }
        if !sum.shift.outputs.is_empty() {
            let Text { body, outputs } = write(&sum.shift, owner);
            let body = text::indented(&body);
            shifts += &format!(
                "    if {is_due} {{\n{body}        shift = mat4x4f({});\n    }}\n",
                outputs.join(", ")
            );
        }
    }
    let members = if sums.is_empty() { "    none: f32,\n" } else { &members };
    format!(
        "{IMPORTS}\nstruct Sums {{\n{members}}}\n\n\
         fn shift_of(sums: Sums, iteration: u32, here: Here) -> mat4x4f {{\n    var shift = mat4x4f();\n{shifts}    return shift;\n}}\n\n\
         fn keep(sums: ptr<function, Sums>, iteration: u32, found: mat4x4f) {{\n{stores}}}\n"
    )
}

/// Its `outputs` has `emit`, which stores the picture, or fills planes for a later pass.
pub fn of_pass(pass: &PassShape) -> [String; 2] {
    let body = match pass.destination {
        Destination::Picture(_) => {
            let (body, color) = color(&pass.code, Owner::Pass);
            format!("{body}    store_quad(tile, here.texel, {color});\n")
        }
        Destination::Planes => {
            let Text { body, outputs } = write(&pass.code, Owner::Pass);
            let store = |(plane, output)| format!("    write_plane({plane}u, here, {output});\n");
            body + &outputs.iter().enumerate().map(store).collect::<String>()
        }
    };
    let outputs = format!(
        "{IMPORTS}import package::generated::sums::{{Sums}};\n\
         import package::output::store::{{store_quad}};\nimport package::output::tile::{{Tile}};\n\n\
         fn emit(sums: Sums, here: Here, tile: Tile) {{\n{body}}}\n"
    );
    [sums(&pass.sums, Owner::Pass), outputs]
}

/// Its `outputs` has `picture`, the whole recipe at one place.
pub fn of_function(function: &FunctionShape) -> [String; 2] {
    const SUMS: &str = "    let sums = evaluate_sums(here);\n";
    let (parameter, stack, (body, color)) = match &function.relief {
        None => ("here", SUMS.into(), color(&function.stack, Owner::Function)),
        Some(code) => {
            let Text { body, outputs } = write(&function.stack, Owner::Function);
            let stack = format!("    let here = neighbour(center, iteration);\n{SUMS}{body}");
            let first_lanes: Vec<_> = outputs.iter().map(|output| format!("({output}).x")).collect();
            (
                "center",
                relief::gather(code, function.neighbour_count, &stack, &first_lanes),
                color(code, Owner::Function),
            )
        }
    };
    let outputs = format!(
        "{IMPORTS}import package::kernel::sum_loop::{{evaluate_sums}};\n\n\
         fn picture({parameter}: Here) -> mat4x4f {{\n{stack}{body}    return {color};\n}}\n"
    );
    [sums(&function.sums, Owner::Function), outputs]
}
