//! Which operations are in which loop. That follows from what they depend on, so all that is the same in each round stays outside.

use super::code::{Code, Op, Value, needed};

/// An operation, or a loop of them.
pub enum Item {
    Op(Value),
    Loop { head: Value, body: Vec<Item>, results: Vec<Value> },
}

impl Item {
    /// All its values, in an order that can be computed.
    pub fn values(&self) -> Vec<Value> {
        match self {
            Self::Op(value) => vec![*value],
            Self::Loop { head, body, results } => {
                [*head].into_iter().chain(body.iter().flat_map(Self::values)).chain(results.clone()).collect()
            }
        }
    }
}

struct Arranger<'a> {
    code: &'a Code,
    loops: Vec<Option<Value>>,
    is_placed: Vec<bool>,
}

impl Arranger<'_> {
    /// What `wanted` still needs directly inside the loop with this head, or outside all loops.
    fn items(&mut self, inside: Option<Value>, wanted: &[Value]) -> Vec<Item> {
        let mut items = Vec::new();
        for ((value, op), is_needed) in self.code.iter().zip(needed(&self.code.ops, wanted, |_| false)) {
            if !is_needed || self.is_placed[value.0] || self.loops[value.0] != inside {
                continue;
            }
            self.is_placed[value.0] = true;
            let Op::Combine { over: head, .. } = op else {
                items.push(Item::Op(value));
                continue;
            };
            let results = self.code.results_of(head);
            results.iter().chain([&head]).for_each(|value| self.is_placed[value.0] = true);
            items.extend(self.items(inside, &results));
            items.push(Item::Loop { head, body: self.items(Some(head), &results), results });
        }
        items
    }
}

impl Code {
    pub fn has_loops(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Loop(_)))
    }

    /// For each value, the head of the innermost loop that it changes in.
    pub fn loops(&self) -> Vec<Option<Value>> {
        let mut loops = Vec::<Option<Value>>::with_capacity(self.ops.len());
        for (value, op) in self.iter() {
            // An inner loop's head depends on the outer one's, and so comes later.
            let innermost = |op: Op| op.arguments().filter_map(|argument| loops[argument.0]).max();
            loops.push(match op {
                Op::Loop(_) => Some(value),
                Op::Combine { over, .. } => innermost(self.op(over)),
                _ => innermost(op),
            });
        }
        loops
    }

    /// What is combined over the loop with this head.
    pub fn results_of(&self, head: Value) -> Vec<Value> {
        let is_result = |op| matches!(op, Op::Combine { over, .. } if over == head);
        self.iter().filter(|&(_, op)| is_result(op)).map(|(value, _)| value).collect()
    }

    /// The operations in an order that can be computed.
    pub fn items(&self) -> Vec<Item> {
        let all: Vec<_> = self.iter().map(|(value, _)| value).collect();
        Arranger { code: self, loops: self.loops(), is_placed: vec![false; all.len()] }.items(None, &all)
    }

    /// The same code, with each loop in one piece: its head, its body, and then its results.
    pub fn with_whole_loops(&self) -> Self {
        let (mut ops, mut places) = (Vec::new(), vec![Value(0); self.ops.len()]);
        for value in self.items().iter().flat_map(Item::values) {
            places[value.0] = Value(ops.len());
            ops.push(self.op(value).with_arguments(|argument| places[argument.0]));
        }
        Self { ops, outputs: self.outputs.iter().map(|output| places[output.0]).collect() }
    }
}
