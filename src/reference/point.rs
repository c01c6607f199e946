//! A position on a lattice, with cell and fraction apart so that far places keep their detail.

/// The period of an axis that does not wrap. Every table length divides it.
pub const UNWRAPPED: f64 = (1u64 << 32) as f64;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    cell: [f64; 4],
    pub fraction: [f64; 4],
    period: [f64; 4],
}

impl Point {
    pub fn origin(period: [f64; 4]) -> Self {
        Self { cell: [0.0; 4], fraction: [0.0; 4], period }
    }

    pub fn at(position: [f64; 4]) -> Self {
        Self::origin([UNWRAPPED; 4]).plus(position)
    }

    pub fn plus(mut self, distance: [f64; 4]) -> Self {
        for (axis, distance) in distance.into_iter().enumerate().filter(|&(_, distance)| distance != 0.0) {
            let fraction = self.fraction[axis] + (distance - distance.floor());
            let cells = distance.floor() % self.period[axis] + fraction.floor();
            self.cell[axis] += cells;
            self.fraction[axis] = fraction - fraction.floor();
        }
        self
    }

    /// Moves `count` steps, with no rounding of the product.
    pub fn plus_steps(self, count: f64, step: [f64; 4]) -> Self {
        let rounded = step.map(|step| count * step);
        self.plus(rounded).plus(std::array::from_fn(|axis| count.mul_add(step[axis], -rounded[axis])))
    }

    /// The index, along `axis`, of the lattice point `ahead` cells from this cell's first corner.
    pub fn corner(&self, axis: usize, ahead: i64) -> u32 {
        (self.cell[axis] as i64 + ahead).rem_euclid(self.period[axis] as i64) as u32
    }
}
