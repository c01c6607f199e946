//! The operations, and lists of them.

/// The result of an operation, by its place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The bits of an f64 that is the same in every recipe.
    Constant(u64),
    /// One of the recipe's numbers.
    Number(usize),
    /// Cells from the first texel along an axis.
    Position(usize),
    /// The fraction of a linear function of the position, exact however far away.
    Phase(usize),
    /// A value that an earlier list of operations has stored.
    Input(usize, Reading),
    Sample(Sample),
    /// The red of a ramp at a height. Green, blue and alpha are its further parts.
    Ramp {
        ramp: usize,
        height: Value,
    },
    /// A curve at a value between its ends.
    Spline {
        spline: usize,
        value: Value,
    },
    /// An image at a column and a row, which are whole, plus a fraction of each.
    Lookup {
        lookup: usize,
        pixel: [Value; 2],
        fraction: [Value; 2],
    },
    /// The x of the unit vector along `(x, y, 1)`. y and z are its further parts.
    Normal {
        x: Value,
        y: Value,
    },
    /// A further result, from 1, of an operation that has several.
    Part {
        of: Value,
        index: usize,
    },
    /// Arguments that the function does not take repeat the first.
    Apply(Function, [Value; 4]),
    /// The head of a loop. All that depends on it is the loop's body, up to a [`Combine`](Self::Combine).
    Loop(Loop),
    /// Something of the stamp that a loop has come to.
    OfStamp {
        stamps: Value,
        part: StampPart,
    },
    /// The sum of a value over a loop's rounds. With a `rank`, it is the value of the first round whose rank is highest, or 0 if
    /// none is above [`LOWEST_RANK`].
    Combine {
        over: Value,
        value: Value,
        rank: Option<Value>,
    },
}

pub const LOWEST_RANK: f64 = -1e30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Loop {
    /// So many rounds. Its value is the round's number, from 0.
    Counted(u32),
    /// A round for each stamp that covers the position, and perhaps idle ones. Its value is 1, and 0 in those.
    Stamps {
        scatter: usize,
        /// The sum whose one octave says where the position is on the scatter's lattice.
        lattice: usize,
        shift: Option<[Value; 2]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StampPart {
    /// From −1 to 1, along the stamp's own axes.
    X,
    Y,
    /// Of the angle that it is turned by.
    Cos,
    Sin,
    /// Half of each, in cells.
    Length,
    Width,
    /// What `stamp_random` starts from.
    Seed,
}

/// An octave sum at the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub sum: usize,
    /// How far a warp, a drift or a curved surface moves the position in x, y, z and w. Gullies are flat, and
    /// take the ground's slope in place of the last two.
    pub shift: Option<[Value; 4]>,
    /// If set, the result is the sum's derivative along this axis of the shift.
    pub derivative: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Here,
    /// The value at the texel to the right, less that at the one to the left.
    DifferenceInX,
    /// The value at the texel below, less that at the one above.
    DifferenceInY,
    /// The value at one of the program's further neighbours.
    Neighbour(usize),
}

/// Arithmetic on arguments a, b, c and d.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    /// 0 if b is nearer to 0 than `1 / MAGNITUDE`.
    Divide,
    /// a * b + c.
    MultiplyAdd,
    Min,
    Max,
    /// a, kept from b to c, which are in order.
    Clamp,
    Abs,
    Floor,
    /// 0 below 0.
    Sqrt,
    Hypot,
    /// Of an angle in turns.
    Sine,
    /// a to the power b, up to about `MAGNITUDE`; 0 unless a is above 0.
    Power,
    /// The natural logarithm, of a tiny number if a is not above 0.
    Log,
    /// c if a is less than b, and else d.
    IfLess,
    /// A whole number of 24 bits, fixed by a, which is one too, and by b, which is whole and within 2^30.
    Hash,
}

impl Function {
    pub fn argument_count(self) -> usize {
        match self {
            Self::Abs | Self::Floor | Self::Sqrt | Self::Sine | Self::Log => 1,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide => 2,
            Self::Min | Self::Max | Self::Hypot | Self::Power | Self::Hash => 2,
            Self::MultiplyAdd | Self::Clamp => 3,
            Self::IfLess => 4,
        }
    }
}

impl Op {
    pub fn constant(value: f64) -> Self {
        Self::Constant(value.to_bits())
    }

    /// The same operation on other values.
    pub fn with_arguments(self, mut replace: impl FnMut(Value) -> Value) -> Self {
        match self {
            Self::Constant(_) | Self::Number(_) | Self::Position(_) | Self::Phase(_) | Self::Input(..) => {
                self
            }
            Self::Sample(sample) => {
                Self::Sample(Sample { shift: sample.shift.map(|shift| shift.map(replace)), ..sample })
            }
            Self::Ramp { ramp, height } => Self::Ramp { ramp, height: replace(height) },
            Self::Spline { spline, value } => Self::Spline { spline, value: replace(value) },
            Self::Lookup { lookup, pixel, fraction } => {
                Self::Lookup { lookup, pixel: pixel.map(&mut replace), fraction: fraction.map(replace) }
            }
            Self::Normal { x, y } => Self::Normal { x: replace(x), y: replace(y) },
            Self::Part { of, index } => Self::Part { of: replace(of), index },
            Self::Apply(function, arguments) => Self::Apply(function, arguments.map(replace)),
            Self::Loop(Loop::Counted(_)) => self,
            Self::Loop(Loop::Stamps { scatter, lattice, shift }) => {
                Self::Loop(Loop::Stamps { scatter, lattice, shift: shift.map(|shift| shift.map(replace)) })
            }
            Self::OfStamp { stamps, part } => Self::OfStamp { stamps: replace(stamps), part },
            Self::Combine { over, value, rank } => {
                Self::Combine { over: replace(over), value: replace(value), rank: rank.map(replace) }
            }
        }
    }

    pub fn arguments(self) -> impl Iterator<Item = Value> {
        let (mut arguments, mut count) = ([Value(0); 4], 0);
        self.with_arguments(|value| {
            arguments[count] = value;
            count += 1;
            value
        });
        arguments.into_iter().take(if let Self::Apply(function, _) = self {
            function.argument_count()
        } else {
            count
        })
    }

    /// How many results it has.
    pub fn part_count(self) -> usize {
        match self {
            Self::Ramp { .. } => 4,
            Self::Normal { .. } => 3,
            Self::Constant(_) | Self::Number(_) | Self::Position(_) | Self::Phase(_) | Self::Input(..) => 1,
            Self::Sample(_)
            | Self::Spline { .. }
            | Self::Lookup { .. }
            | Self::Part { .. }
            | Self::Apply(..) => 1,
            Self::Loop(_) | Self::OfStamp { .. } | Self::Combine { .. } => 1,
        }
    }

    /// The sum on whose lattices it places the position, if it does.
    pub fn placed_sum(self) -> Option<Sample> {
        match self {
            Self::Sample(sample) => Some(sample),
            Self::Loop(Loop::Stamps { lattice, .. }) => {
                Some(Sample { sum: lattice, shift: None, derivative: None })
            }
            _ => None,
        }
    }
}

/// Operations that each read earlier ones, and the values that they are for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Code {
    pub ops: Vec<Op>,
    pub outputs: Vec<Value>,
}

/// Which of `ops` the `outputs` depend on. Those that are `stored` need nothing.
pub fn needed(ops: &[Op], outputs: &[Value], is_stored: impl Fn(Value) -> bool) -> Vec<bool> {
    let mut needed = vec![false; outputs.iter().max().map_or(0, |last| last.0 + 1)];
    outputs.iter().for_each(|output| needed[output.0] = true);
    for index in (0..needed.len()).rev() {
        if needed[index] && !is_stored(Value(index)) {
            ops[index].arguments().for_each(|argument| needed[argument.0] = true);
        }
    }
    needed
}

impl Code {
    pub fn op(&self, value: Value) -> Op {
        self.ops[value.0]
    }

    pub fn iter(&self) -> impl Iterator<Item = (Value, Op)> {
        self.ops.iter().enumerate().map(|(index, &op)| (Value(index), op))
    }

    pub fn samples(&self) -> impl Iterator<Item = (Value, Sample)> {
        self.iter()
            .filter_map(|(value, op)| if let Op::Sample(sample) = op { Some((value, sample)) } else { None })
    }

    pub fn lookups(&self) -> impl Iterator<Item = usize> {
        self.ops.iter().filter_map(|op| if let Op::Lookup { lookup, .. } = op { Some(*lookup) } else { None })
    }

    /// The part that `outputs` need, and the new place of each value in it. A value that is `stored` is
    /// not computed: `translate`, which sees every operation that is kept, must replace it by an input.
    pub fn extract(
        &self,
        outputs: &[Value],
        is_stored: impl Fn(Value) -> bool,
        mut translate: impl FnMut(Value, Op) -> Op,
    ) -> (Self, Vec<Option<Value>>) {
        let (mut ops, mut places) = (Vec::new(), vec![None; self.ops.len()]);
        for ((value, op), is_needed) in self.iter().zip(needed(&self.ops, outputs, is_stored)) {
            if is_needed {
                ops.push(
                    translate(value, op).with_arguments(|argument| places[argument.0].unwrap_or(argument)),
                );
                places[value.0] = Some(Value(ops.len() - 1));
            }
        }
        let outputs = outputs.iter().filter_map(|output| places[output.0]).collect();
        (Self { ops, outputs }, places)
    }
}
