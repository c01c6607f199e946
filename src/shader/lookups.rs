//! Lookups that do not wait for each other are the iterations of one loop. Compilers inline every call, and a lookup is long.

use crate::program::{Code, Op, Value};

/// The arguments of `look_up`.
const PARAMETERS: [&str; 5] = ["start", "column", "row", "across", "down"];

/// The operations in an order that can be computed, in runs. A run is all the lookups that are ready, or any one other operation.
pub fn runs(code: &Code) -> Vec<Vec<Value>> {
    let (is_lookup, mut depths) = (|value: Value| matches!(code.op(value), Op::Lookup { .. }), Vec::new());
    for (value, op) in code.iter() {
        depths.push(
            op.arguments().map(|argument| depths[argument.0]).max().unwrap_or(0)
                + usize::from(is_lookup(value)),
        );
    }
    let mut order: Vec<_> = code.iter().map(|(value, _)| value).collect();
    order.sort_by_key(|&value| (depths[value.0], !is_lookup(value)));
    order
        .chunk_by(|&a, &b| is_lookup(a) && is_lookup(b) && depths[a.0] == depths[b.0])
        .map(Vec::from)
        .collect()
}

pub fn variable(value: Value) -> String {
    format!("looked_up_{}", value.0)
}

/// Statements that give each lookup's [`variable`] its result. Each comes with its arguments.
pub fn in_one_loop(lookups: &[(Value, Vec<String>)]) -> String {
    let (mut variables, mut choices, mut stores) = (String::new(), String::new(), String::new());
    let mut earlier: &[String] = &[];
    for (turn, (value, arguments)) in lookups.iter().enumerate() {
        let name = variable(*value);
        let changed = PARAMETERS
            .iter()
            .zip(arguments)
            .enumerate()
            .filter(|(index, (_, new))| earlier.get(*index) != Some(new));
        let assignments: String =
            changed.map(|(_, (parameter, new))| format!("{parameter} = {new}; ")).collect();
        variables += &format!("    var {name} = vec4f();\n");
        choices += &format!("            if lookup == {turn}u {{ {assignments}}}\n");
        stores += &format!("            {name} = select({name}, found, lookup == {turn}u);\n");
        earlier = arguments;
    }
    let places: String =
        PARAMETERS[1..].iter().map(|parameter| format!(" var {parameter} = vec4f();")).collect();
    format!(
        "{variables}    {{\n        var lookup = 0u; var start = 0u;{places}\n        loop {{\n{choices}            \
         let found = look_up({});\n{stores}            lookup++;\n            if lookup >= {}u {{ break; }}\n        }}\n    }}\n",
        PARAMETERS.join(", "),
        lookups.len()
    )
}
