//! Long calls that do not wait for each other are the iterations of one loop, because compilers inline every call.

use crate::program::{Code, Item, Op, Value};

/// A function that is worth that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Callee {
    LookUp,
    /// For a sum inside a loop. The others have a loop of their own, before all the operations.
    SumAt,
}

pub struct Call {
    pub value: Value,
    pub arguments: Vec<String>,
    /// What follows the call to give the value, such as `[3]`.
    pub part: String,
}

impl Callee {
    /// That of an operation in one of the renderer's shaders.
    pub fn of(op: Op) -> Option<Self> {
        match op {
            Op::Lookup { .. } => Some(Self::LookUp),
            Op::Sample(sample) => sample.shift.map(|_| Self::SumAt),
            _ => None,
        }
    }

    /// Its name, and each parameter with a value of its type.
    fn signature(self) -> (&'static str, &'static [(&'static str, &'static str)]) {
        const QUAD: &str = "vec4f()";
        match self {
            Self::LookUp => (
                "look_up",
                &[("start", "0u"), ("column", QUAD), ("row", QUAD), ("across", QUAD), ("down", QUAD)],
            ),
            Self::SumAt => ("sum_at", &[("sum", "0u"), ("place", "here"), ("moved_by", "mat4x4f()")]),
        }
    }
}

/// The `items` in an order that can be computed, in runs. A run is all the calls of one function that are ready, or any one other item.
pub fn runs<'a>(
    code: &Code,
    items: &'a [Item],
    callee_of: impl Fn(Op) -> Option<Callee>,
) -> Vec<Vec<&'a Item>> {
    // How many calls among these items wait for each other on the way to a value.
    let mut depths = vec![0; code.ops.len()];
    let mut keyed = Vec::new();
    for item in items {
        let (values, callee) =
            (item.values(), if let Item::Op(value) = item { callee_of(code.op(*value)) } else { None });
        let arguments = values.iter().flat_map(|&value| code.op(value).arguments());
        let depth =
            arguments.map(|argument| depths[argument.0]).max().unwrap_or(0) + usize::from(callee.is_some());
        values.iter().for_each(|value| depths[value.0] = depth);
        keyed.push(((depth, callee.is_none(), callee), item));
    }
    keyed.sort_by_key(|&(key, _)| key);
    let runs = keyed.chunk_by(|(a, _), (b, _)| a == b && a.2.is_some());
    runs.map(|run| run.iter().map(|&(_, item)| item).collect()).collect()
}

pub fn variable(value: Value) -> String {
    format!("called_{}", value.0)
}

/// Statements that give each call's [`variable`] its result. Calls with the same arguments share an iteration.
pub fn in_one_loop(callee: Callee, calls: &[Call]) -> String {
    let (function, parameters) = callee.signature();
    let mut distinct = Vec::<&[String]>::new();
    for Call { arguments, .. } in calls {
        distinct.extend((!distinct.contains(&&arguments[..])).then_some(&arguments[..]));
    }
    if let [arguments] = distinct[..] {
        let found = format!("found_for_{}", calls[0].value.0);
        let parts = calls
            .iter()
            .map(|Call { value, part, .. }| format!("    let {} = {found}{part};\n", variable(*value)));
        return format!(
            "    let {found} = {function}({});\n{}",
            arguments.join(", "),
            parts.collect::<String>()
        );
    }
    let (mut variables, mut choices, mut stores) = (String::new(), String::new(), String::new());
    let mut earlier: &[String] = &[];
    for (turn, &arguments) in distinct.iter().enumerate() {
        let changed = parameters
            .iter()
            .zip(arguments)
            .enumerate()
            .filter(|(index, (_, new))| earlier.get(*index) != Some(new));
        let assignments: String =
            changed.map(|(_, ((parameter, _), new))| format!("{parameter} = {new}; ")).collect();
        choices += &format!("            if turn == {turn}u {{ {assignments}}}\n");
        for Call { value, part, .. } in calls.iter().filter(|call| call.arguments == arguments) {
            let name = variable(*value);
            variables += &format!("    var {name} = vec4f();\n");
            stores += &format!("            {name} = select({name}, found{part}, turn == {turn}u);\n");
        }
        earlier = arguments;
    }
    let places: String =
        parameters.iter().map(|(parameter, blank)| format!(" var {parameter} = {blank};")).collect();
    format!(
        "{variables}    {{\n        var turn = 0u;{places}\n        loop {{\n{choices}            \
         let found = {function}({});\n{stores}            turn++;\n            if turn >= {}u {{ break; }}\n        }}\n    }}\n",
        parameters.iter().map(|(parameter, _)| *parameter).collect::<Vec<_>>().join(", "),
        distinct.len()
    )
}
