//! Relief for a shader that has no planes. It takes the stack at each place that relief reads, in a loop, so that
//! drivers compile the stack only once.

use super::text::indented;
use crate::program::{Code, Op, Reading};

/// The columns and rows of the loop's first iterations. The program's further neighbours follow.
pub const NEAREST: [[i32; 2]; 5] = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]];

/// The variable that holds a reading after the loop.
pub fn variable(input: usize, reading: Reading) -> String {
    match reading {
        Reading::Here => format!("stored_{input}"),
        Reading::DifferenceInX => format!("stored_{input}_across"),
        Reading::DifferenceInY => format!("stored_{input}_down"),
        Reading::Neighbour(index) => format!("stored_{input}_near_{index}"),
    }
}

/// The loop, over `iteration`. `stack` has the statements that give `outputs` at that iteration's place.
pub fn gather(relief: &Code, neighbour_count: usize, stack: &str, outputs: &[String]) -> String {
    let (mut declarations, mut sums) = (String::new(), String::new());
    for &op in &relief.ops {
        let Op::Input(input, reading) = op else { continue };
        let weight = match reading {
            Reading::Here => "f32(iteration == 0)".into(),
            Reading::DifferenceInX => "(f32(iteration == 1) - f32(iteration == 2))".into(),
            Reading::DifferenceInY => "(f32(iteration == 3) - f32(iteration == 4))".into(),
            Reading::Neighbour(index) => format!("f32(iteration == {})", NEAREST.len() + index),
        };
        declarations += &format!("    var {}: f32 = 0.0;\n", variable(input, reading));
        sums += &format!("        {} += found_{input} * {weight};\n", variable(input, reading));
    }
    let stack = indented(stack);
    let found: String = outputs
        .iter()
        .enumerate()
        .map(|(index, output)| format!("        let found_{index}: f32 = {output};\n"))
        .collect();
    let iteration_count = NEAREST.len() + neighbour_count;
    format!(
        "{declarations}    for (var iteration: i32 = 0; iteration < {iteration_count}; iteration++) {{\n{stack}{found}{sums}    }}\n"
    )
}
