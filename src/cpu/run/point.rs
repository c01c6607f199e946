//! One point at a time, with a sum's octaves side by side in the lanes.
//!
//! A bundle would leave all lanes but one idle, and pass each value through memory.

use fearless_simd::{Level, dispatch};

use super::{
    arguments::Argument,
    executable::{Depths, Executable, Routine},
    function,
    lookup::look_up_vector,
    render::points,
};
use crate::{
    cpu::{
        basis::{
            any::{self, Randomness},
            fractal::{self, Detail},
            gullies::{Carving, Phases},
            worley::Sites,
        },
        hash::table::{Hashes, Table, takes_codes},
        place::{
            coordinate::{Coordinate, Period, Point, unit_fraction},
            near::{self, Doubles, Near, load_doubles, near_reach, splat_doubles},
            places::shift_distance,
        },
        simd::lanes::*,
    },
    program::{Kind, OctaveSum, Op, Program, Sample, Shift, split},
    recipe::{
        Fade, Fractal, Generator,
        limits::{MAGNITUDE, OCTAVES},
    },
};

/// Registers that fit on the stack. Hardly any recipe needs more.
const FEW_REGISTERS: usize = 32;

/// One number for each octave of a sum, and room to fill the last vector.
type ByOctave<T> = Aligned<T, { (OCTAVES as usize).next_multiple_of(WIDEST) }>;

/// What places a point on the lattices of one sum.
struct Lattices {
    near: [Near<ByOctave<f64>, ByOctave<u32>>; 3],
    /// How far a point may be from the first texel for `near` to serve.
    reach: f64,
    shift_scales: [ByOctave<f32>; 3],
    slope_scales: [ByOctave<f32>; 3],
    periods: [ByOctave<u32>; 3],
    weights: ByOctave<f32>,
}

/// A program without relief, made ready for single points.
pub struct PointExecutable {
    program: Program,
    routine: Routine,
    lattices: Vec<Lattices>,
    /// Stands in for those, if the program has a loop.
    bundled: Option<Box<Executable>>,
}

impl Lattices {
    fn new(sum: &OctaveSum) -> Self {
        let mut lattices = Self {
            near: Default::default(),
            reach: sum.octaves.iter().map(|octave| near_reach(sum, octave)).fold(f64::MAX, f64::min),
            shift_scales: Default::default(),
            slope_scales: Default::default(),
            periods: Default::default(),
            weights: Default::default(),
        };
        for (index, octave) in sum.octaves.iter().enumerate() {
            lattices.weights[index] = octave.weight;
            for axis in 0..3 {
                let (lanes, near) = (&mut lattices.near[axis], Near::new(sum, octave, axis));
                lanes.factors.iter_mut().zip(near.factors).for_each(|(lanes, factor)| lanes[index] = factor);
                (lanes.period[index], lanes.inverse_period[index]) = (near.period, near.inverse_period);
                (lanes.aligned_origin[index], lanes.origin_cell[index]) =
                    (near.aligned_origin, near.origin_cell);
                lattices.shift_scales[axis][index] = octave.shift_scale[axis];
                lattices.slope_scales[axis][index] = octave.slope_scale[axis];
                lattices.periods[axis][index] = octave.axes[axis].period;
            }
        }
        lattices
    }

    /// For the octaves from `first`.
    #[cfg_attr(optimized, inline(always))]
    fn near<S: Simd>(&self, simd: S, axis: usize, first: usize) -> Near<Doubles<S>, U<S>> {
        let Near { factors: [x, y, z], period, inverse_period, aligned_origin, origin_cell } =
            &self.near[axis];
        Near {
            factors: [
                load_doubles(simd, x, first),
                load_doubles(simd, y, first),
                load_doubles(simd, z, first),
            ],
            period: load_doubles(simd, period, first),
            inverse_period: load_doubles(simd, inverse_period, first),
            aligned_origin: load_doubles(simd, aligned_origin, first),
            origin_cell: load_bits(simd, origin_cell, first),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn period<S: Simd>(&self, simd: S, kind: Kind, axis: usize, first: usize) -> Option<Period<S>> {
        let periods = &self.periods[axis];
        if !kind.wraps || periods[0] == 0 {
            None
        } else {
            Some(Period::of_lanes(load_bits(simd, periods, first).max(1)))
        }
    }
}

impl PointExecutable {
    pub fn new(program: Program) -> Self {
        let bundled = program.stack.has_loops().then(|| Box::new(Executable::new(program.clone())));
        let program = program.simplified(MAGNITUDE);
        let lattices = program.data.sums.iter().map(Lattices::new).collect();
        Self {
            routine: Routine::new(&program.stack, &program, &[], Depths::OfLanes),
            program,
            lattices,
            bundled,
        }
    }

    /// The program's outputs at a point, in cells from the first texel.
    pub fn at(&self, level: Level, point: [f64; 3]) -> [f32; 4] {
        if let Some(executable) = &self.bundled {
            let mut values = [0.0; 4];
            points(level, executable, &[point], &mut values[..self.program.channel_count()]);
            return values;
        }
        let (mut few, mut many) = ([0.0; FEW_REGISTERS], Vec::new());
        let registers = few.get_mut(..self.routine.register_count).unwrap_or_else(|| {
            many.resize(self.routine.register_count, 0.0);
            &mut many
        });
        dispatch!(level, simd => self.run(simd, point, registers));
        // Adding 0 drops the sign of a zero, on which the `min` and `max` of x86 and ARM disagree.
        std::array::from_fn(|i| {
            self.routine.outputs.get(i).map_or(0.0, |&register| registers[register] + 0.0)
        })
    }

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(&self, simd: S, point: [f64; 3], registers: &mut [f32]) {
        let data = &self.program.data;
        for step in &self.routine.steps {
            let (mut arguments, mut vectors) = ([0.0; 4], [splat(simd, 0.0); 4]);
            for ((argument, vector), source) in arguments.iter_mut().zip(&mut vectors).zip(step.sources) {
                *argument = match source {
                    Argument::Register(register) => registers[register],
                    Argument::Constant(value) => value,
                    Argument::Depth => point[2] as f32,
                    // Only relief reads one.
                    Argument::Input(..) => continue,
                };
                *vector = splat(simd, *argument);
            }
            registers[step.targets[0]] = match step.op {
                Op::Number(number) => data.numbers[number] as f32,
                Op::Position(axis) => point[axis] as f32,
                Op::Phase(phase) => {
                    unit_fraction::<S>(splat_bits(simd, split(data.phases[phase].at_point(point)).1))[0]
                }
                Op::Sample(sample) => self.sample(simd, sample, point, arguments),
                Op::Ramp { ramp, .. } => {
                    let [color] = function::colors::<S, 1, 4>(&data.ramps[ramp], [vectors[0]]);
                    step.targets
                        .iter()
                        .zip(color)
                        .for_each(|(&target, channel)| registers[target] = channel[0]);
                    continue;
                }
                Op::Spline { spline, .. } => function::on_spline::<S>(&data.splines[spline], vectors[0])[0],
                Op::Lookup { lookup, .. } => look_up_vector(simd, &data.lookups[lookup], vectors)[0],
                Op::Apply(function, _) => function::evaluate::<S>(function, vectors)[0],
                // A program with a loop goes through a bundle.
                Op::Loop(_) | Op::OfStamp { .. } | Op::Combine { .. } => continue,
                // Normals are for relief, and the others are arguments.
                Op::Normal { .. } | Op::Constant(_) | Op::Input(..) | Op::Part { .. } => continue,
            };
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn sample<S: Simd>(&self, simd: S, sample: Sample, point: [f64; 3], shift: [f32; 4]) -> f32 {
        let (sum, lattices) = (&self.program.data.sums[sample.sum], &self.lattices[sample.sum]);
        let (kind, table) = (sum.kind, Table::new(&self.program.tables, sum.octaves[0].table_start));
        let at = SumAtPoint { sum, kind, lattices, table, point, shift };
        // Plain Perlin noise gets a function of its own, without the other kinds' branches.
        if kind == plain(kind) && sample.derivative.is_none() {
            vectorized!(simd, move || SumAtPoint { kind: plain(kind), ..at }.total(simd, None))
        } else if kind.generator == Generator::Gullies {
            vectorized!(simd, move || at.gullies(simd))
        } else {
            vectorized!(simd, move || at.total(simd, sample.derivative))
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn plain(kind: Kind) -> Kind {
    Kind {
        generator: Generator::Perlin,
        fade: Fade::Quintic,
        fractal: Fractal::Fbm,
        shift: Shift::None,
        wraps: false,
        is_rotated: false,
        ..kind
    }
}

#[derive(Clone, Copy)]
struct SumAtPoint<'a> {
    sum: &'a OctaveSum,
    kind: Kind,
    lattices: &'a Lattices,
    table: Table<'a>,
    point: [f64; 3],
    shift: [f32; 4],
}

impl SumAtPoint<'_> {
    /// The point on the lattices of the octaves from `first`.
    #[cfg_attr(optimized, inline(always))]
    fn place<S: Simd>(&self, simd: S, first: usize) -> Point<S> {
        let Self { sum, kind, lattices, point: point @ [x, y, z], .. } = *self;
        let mut place = [Coordinate::zero(simd); 4];
        let lanes = [splat_doubles(simd, x), splat_doubles(simd, y), splat_doubles(simd, z)];
        for (axis, along) in place[..3].iter_mut().enumerate() {
            let near = lattices.near(simd, axis, first);
            let distance = match kind.is_slanted() {
                false => near::along::<S>(near.factors[axis], lanes[axis]),
                true => near::skewed::<S>(near.factors, lanes),
            };
            *along = near::locate(near, distance, lattices.period(simd, kind, axis, first));
        }
        if point.iter().any(|coordinate| coordinate.abs() > lattices.reach) {
            let (mut cells, mut fractions) = ([[0; WIDEST]; 3], [[0.0; WIDEST]; 3]);
            for (lane, octave) in (0..F::<S>::LEN).zip(&sum.octaves[first..]) {
                for (axis, coordinate) in near::locate_far(sum, octave, point).into_iter().enumerate() {
                    (cells[axis][lane], fractions[axis][lane]) = coordinate;
                }
            }
            for axis in 0..3 {
                (place[axis].cell, place[axis].fraction) =
                    (load_bits(simd, &cells[axis], 0), load(simd, &fractions[axis], 0));
            }
        }
        place[3] = place[2];
        if kind.shift != Shift::None {
            let ([x, y, z, w], [a, b, c]) = (self.shift, &lattices.shift_scales);
            let shift = [splat(simd, x), splat(simd, y), splat(simd, z), splat(simd, w)];
            let scales = [load(simd, a, first), load(simd, b, first), load(simd, c, first)];
            for (axis, along) in place.iter_mut().enumerate() {
                *along = along.plus(shift_distance::<S>(kind, axis, shift, scales));
            }
        }
        place
    }

    #[cfg_attr(optimized, inline(always))]
    fn hashes<S: Simd>(&self, simd: S, first: usize, [x, y, z, _]: Point<S>) -> Hashes<S> {
        let kind = self.kind;
        if let Some(bytes) = self.table.in_registers(simd).filter(|_| takes_codes(kind)) {
            return [bytes.codes(x, y, if kind.generator.is_2d() { None } else { Some(z) }); 4];
        }
        let mut hashes = [[0; WIDEST]; 4];
        for (lane, octave) in (0..F::<S>::LEN).zip(&self.sum.octaves[first..]) {
            let periods = [0, 1, 2].map(|axis| if kind.wraps { octave.axes[axis].period } else { 0 });
            let of_cell = self.table.of_cell(kind, [x.cell[lane], y.cell[lane], z.cell[lane]], periods);
            hashes.iter_mut().zip(of_cell).for_each(|(hashes, hash)| hashes[lane] = hash);
        }
        let [a, b, c, d] = &hashes;
        [load_bits(simd, a, 0), load_bits(simd, b, 0), load_bits(simd, c, 0), load_bits(simd, d, 0)]
    }

    #[cfg_attr(optimized, inline(always))]
    fn noise<S: Simd>(&self, simd: S, hashes: Hashes<S>, place: Point<S>, derivative: Option<usize>) -> F<S> {
        let randomness = Randomness { table: self.table, hashes, sum: self.sum };
        any::noise(self.kind, randomness, &mut Sites::new(simd), place, derivative)
    }

    /// Each octave depends on the one before, so they cannot lie side by side.
    #[cfg_attr(optimized, inline(always))]
    fn gullies<S: Simd>(self, simd: S) -> f32 {
        let (mut carving, mut total) =
            (Carving::<S>::new([splat(simd, self.shift[2]), splat(simd, self.shift[3])]), 0.0);
        for (first, octaves) in row_vectors::<S>(OCTAVES as usize).zip(self.sum.octaves.chunks(F::<S>::LEN)) {
            let place = self.place(simd, first);
            for (lane, octave) in octaves.iter().enumerate() {
                let mut own = [Coordinate::zero(simd); 2];
                for ((own, all), axis) in own.iter_mut().zip(place).zip(&octave.axes) {
                    (own.cell, own.fraction) =
                        (splat_bits(simd, all.cell[lane]), splat(simd, all.fraction[lane]));
                    own.period = Period::new(simd, axis.period);
                }
                let ([x, y], across) = (own, carving.across());
                carving.carve(
                    across,
                    Phases::of_cell(self.sum.salt, x, y).waves(across, [x.fraction, y.fraction]),
                );
                total += octave.weight * carving.height[0];
            }
        }
        total
    }

    #[cfg_attr(optimized, inline(always))]
    fn total<S: Simd>(self, simd: S, derivative: Option<usize>) -> f32 {
        let (Self { sum, kind, lattices, .. }, mut total, mut detail) = (self, 0.0, Detail::new(simd));
        for first in row_vectors::<S>(sum.octaves.len().min(OCTAVES as usize)) {
            let place = self.place(simd, first);
            let hashes = self.hashes(simd, first, place);
            let (noise, weights) =
                (self.noise(simd, hashes, place, None), load(simd, &lattices.weights, first));
            let mut slope = None;
            if let Some(axis) = derivative {
                let scales = load(simd, &lattices.slope_scales[axis.min(2)], first);
                slope = Some(self.noise(simd, hashes, place, derivative) * scales);
            }
            if kind.fractal != Fractal::Hybrid {
                // One by one, so that the order does not depend on the vector's width.
                let terms = term(kind.fractal, noise, slope, &mut detail) * weights;
                terms.as_slice().iter().take(sum.octaves.len() - first).for_each(|term| total += term);
                continue;
            }
            // Each octave of a hybrid depends on the one before.
            for lane in 0..F::<S>::LEN.min(sum.octaves.len() - first) {
                let slope = slope.map(
                    #[cfg_attr(optimized, inline(always))]
                    |slope| splat(simd, slope[lane]),
                );
                total +=
                    term(Fractal::Hybrid, splat(simd, noise[lane]), slope, &mut detail)[0] * weights[lane];
            }
        }
        total
    }
}

/// The fractal's term, or given the noise's `slope` its derivative.
#[cfg_attr(optimized, inline(always))]
fn term<S: Simd>(fractal: Fractal, noise: F<S>, slope: Option<F<S>>, detail: &mut Detail<S>) -> F<S> {
    match slope {
        None => fractal::term(fractal, noise, detail),
        Some(slope) => fractal::term_derivative(fractal, noise, slope, detail),
    }
}
