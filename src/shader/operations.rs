//! A program's operations as WGSL functions that read their numbers from a buffer.

use crate::{
    program::{Code, Reading, Sample, Value},
    shader::variant::{FunctionShape, OwnSum},
    shader::{
        relief,
        text::{self, Lanes, Sources, Text},
    },
};

/// The kind of shader that operations are part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Pass,
    /// A whole recipe as one function of position.
    Anywhere,
}

impl Owner {
    fn quad(self, index: usize) -> String {
        format!("{}.words[{index}]", if self == Self::Pass { "job" } else { "data" })
    }

    fn word(self, index: usize) -> String {
        format!("{}.{}", self.quad(index / 4), ["x", "y", "z", "w"][index % 4])
    }
}

impl Sources for Owner {
    fn number(&mut self, word: usize) -> String {
        format!("vec4f(bitcast<f32>({}))", self.word(word))
    }

    fn position(&mut self, axis: usize) -> String {
        format!("position_{}(here)", ["x", "y", "z"][axis])
    }

    fn phase(&mut self, word: usize) -> String {
        format!("phase({}, here)", [0, 1, 2].map(|quad| self.quad(word / 4 + quad)).join(", "))
    }

    fn input(&mut self, input: usize, reading: Reading) -> String {
        let plane = self.word(input);
        match (*self, reading) {
            (Self::Anywhere, _) => format!("vec4f({})", relief::variable(input, reading)),
            (Self::Pass, Reading::Here) => format!("read_plane({plane}, here.texel)"),
            (Self::Pass, Reading::DifferenceInX) => format!("difference_in_x({plane}, here.texel)"),
            (Self::Pass, Reading::DifferenceInY) => format!("difference_in_y({plane}, here.texel)"),
            (Self::Pass, Reading::Neighbour(index)) => {
                format!("read_neighbour({plane}, here.texel, {})", self.quad(index))
            }
        }
    }

    fn sample(&mut self, _: Value, sample: Sample, _: &[&str]) -> String {
        match self {
            Self::Pass => format!("sum_{}", sample.sum),
            Self::Anywhere => format!("vec4f(sum_{})", sample.sum),
        }
    }

    fn ramp(&mut self, word: usize, height: &str) -> String {
        format!("ramp({}, {height})", self.word(word))
    }
}

/// The statements of `code`, and its outputs as the columns of a matrix.
fn statements(code: &Code, mut owner: Owner) -> (String, String) {
    let Text { body, mut outputs } = text::write(code, &[], Lanes::Four, &mut owner);
    outputs.resize(4, "vec4f(0.0)".into());
    (body, format!("mat4x4f({})", outputs.join(", ")))
}

/// Defines `outputs_at`, for a pass that makes a picture.
pub fn outputs(code: &Code) -> String {
    let (body, outputs) = statements(code, Owner::Pass);
    format!("fn outputs_at(here: SamplePoint) -> mat4x4f {{\n{body}    return {outputs};\n}}\n\n")
}

/// Defines `emit`, for a pass whose outputs wait in planes for a later one.
pub fn emit_to_planes(code: &Code) -> String {
    let Text { body, outputs } = text::write(code, &[], Lanes::Four, &mut Owner::Pass);
    let store = |(plane, output)| format!("    write_plane({plane}u, texel, {output});\n");
    let stores: String = outputs.iter().enumerate().map(store).collect();
    format!("fn emit(texel: vec2u) {{\n    let here = SamplePoint(texel, vec3(0.0));\n{body}{stores}}}\n\n")
}

/// For a pass whose sums take turns: `shift_at` gives the current one's shift, and `keep` takes its value.
pub fn turns(sums: &[OwnSum]) -> String {
    let (mut shifts, mut stores) = (String::new(), String::new());
    for (index, OwnSum { shift, .. }) in sums.iter().enumerate() {
        let is_current = if sums.len() == 1 {
            "true".into()
        } else {
            format!("(current.twin_mask & {}u) != 0u", 1 << index)
        };
        stores += &format!("    sum_{index} = select(sum_{index}, found, {is_current});\n");
        if !shift.outputs.is_empty() {
            let (body, outputs) = statements(shift, Owner::Pass);
            let body = body.replace("    let", "        let");
            shifts += &format!("    if {is_current} {{\n{body}        return {outputs};\n    }}\n");
        }
    }
    format!(
        "fn shift_at(here: SamplePoint) -> mat4x4f {{\n{shifts}    return mat4x4f();\n}}\n\n\
         fn keep(found: vec4f) {{\n{stores}}}\n\n"
    )
}

/// The statements for the sums of a whole recipe. They take turns in one loop, so that drivers compile each kernel once.
/// They are kept in variables of their own, because an array would leave the registers.
fn sums(function: &FunctionShape) -> String {
    let each = |line: &dyn Fn(usize) -> String| (0..function.sums.len()).map(line).collect::<String>();
    let variables = each(&|sum| format!("    var sum_{sum} = 0.0;\n"));
    let shifts = each(&|sum| {
        let shift = &function.sums[sum].shift;
        if shift.outputs.is_empty() {
            return String::new();
        }
        let (body, outputs) = statements(shift, Owner::Anywhere);
        let body = body.replace("    let", "            let");
        format!(
            "        if current_index == {sum}u {{\n{body}            shift = first_lanes({outputs});\n        }}\n"
        )
    });
    let recalls = each(&|sum| format!("        found = select(found, sum_{sum}, current.twin == {sum}u);\n"));
    let stores =
        each(&|sum| format!("        sum_{sum} = select(sum_{sum}, found, current_index == {sum}u);\n"));
    let sums = format!(
        "{variables}    for (current_index = 0u; current_index < SUM_COUNT; current_index++) {{
        current = data.noises[current_index].sum;
        load_choices();
        var shift = vec4f(0.0);
{shifts}        var found = 0.0;
{recalls}        if current.twin == current_index {{
            found = sum_at(here, shift);
        }}
{stores}    }}\n"
    );
    if function.sums.is_empty() { String::new() } else { sums }
}

/// Defines `picture`, a whole recipe at a sample point.
pub fn picture(function: &FunctionShape) -> String {
    let Some(code) = &function.relief else {
        let (body, outputs) = statements(&function.stack, Owner::Anywhere);
        return format!(
            "fn picture(here: SamplePoint) -> mat4x4f {{\n{}{body}    return {outputs};\n}}\n\n",
            sums(function)
        );
    };
    let Text { body, outputs } = text::write(&function.stack, &[], Lanes::Four, &mut Owner::Anywhere);
    let stack = format!("    let here = neighbour(center, turn);\n{}{body}", sums(function));
    let first_lanes: Vec<_> = outputs.iter().map(|output| format!("({output}).x")).collect();
    let gather = relief::gather(code, function.neighbour_count, &stack, &first_lanes);
    let (body, outputs) = statements(code, Owner::Anywhere);
    format!("fn picture(center: SamplePoint) -> mat4x4f {{\n{gather}{body}    return {outputs};\n}}\n\n")
}
