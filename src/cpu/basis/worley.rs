//! Worley noise: distances to the nearest sites. Each cell holds one site.

use std::f32::consts::SQRT_2;

use crate::{
    cpu::{
        hash::table::{mix, signed},
        place::coordinate::{Coordinate, Point},
        simd::lanes::*,
    },
    program::{Kind, OctaveSum},
    recipe::{Metric, Worley},
};

/// How far a lane may move, in x and in y, before the sites that can matter are chosen again.
const LEEWAY: f32 = 0.1;

#[derive(Clone, Copy)]
pub struct Site<S: Simd> {
    hash: U<S>,
    /// From the first corner of the cell that a lane is in.
    pub position: [F<S>; 3],
    /// The square of its distance from the lane, along the axis in which the lanes stay put.
    pub squared_gap: F<S>,
}

/// The sites around each lane. They are kept from one vector to the next, which in a coarse octave is nearly always
/// in the same cells, at the same depth, and nearest to the same few sites.
pub struct Sites<S: Simd> {
    cells: Option<[U<S>; 3]>,
    /// The fractions at which `candidates` were chosen, or else those of the last vector.
    center: [F<S>; 3],
    pub all: [Site<S>; 27],
    /// The sites that can matter. While there is no count, all can.
    candidates: [u8; 32],
    candidate_count: Option<usize>,
}

/// A distance, and its derivative. During a search, a straight one is squared and has half the derivative of that.
#[derive(Clone, Copy)]
pub struct Distance<S: Simd> {
    pub value: F<S>,
    pub rate: F<S>,
}

impl<S: Simd> Distance<S> {
    /// From 0 to 2.
    #[cfg_attr(optimized, inline(always))]
    fn scaled(mut self, metric: Metric, reach: f32) -> Self {
        if metric == Metric::Euclidean {
            self.value = self.value.sqrt();
            self.rate /= self.value.max(1e-9);
        }
        let rate = self.value.simd_lt(reach).select(self.rate, splat(self.rate.token(), 0.0));
        Self { value: self.value.min(reach) * (2.0 / reach), rate: rate * (2.0 / reach) }
    }
}

/// The two nearest sites so far.
pub struct Search<S: Simd> {
    nearest: Distance<S>,
    second: Distance<S>,
    owner: Site<S>,
}

impl<S: Simd> Search<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(any: Site<S>) -> Self {
        let far = Distance { value: splat(any.hash.token(), 100.0), rate: splat(any.hash.token(), 0.0) };
        Self { nearest: far, second: far, owner: any }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn consider(&mut self, site: &Site<S>, Distance { value, rate }: Distance<S>) {
        let Self { nearest, second, owner } = self;
        let is_nearest = value.simd_lt(nearest.value);
        second.rate = is_nearest.select(nearest.rate, value.simd_lt(second.value).select(rate, second.rate));
        second.value = second.value.min(nearest.value.max(value));
        *nearest = Distance { value: nearest.value.min(value), rate: is_nearest.select(rate, nearest.rate) };
        owner.hash = is_nearest.select(site.hash, owner.hash);
        for (own, along) in owner.position.iter_mut().zip(site.position) {
            *own = is_nearest.select(along, *own);
        }
    }

    /// The noise and its derivative, for the measures that need no more than distances and the owner.
    #[cfg_attr(optimized, inline(always))]
    pub fn noise(&self, kind: Kind, reach: f32) -> (F<S>, F<S>) {
        let (nearest, second) =
            (self.nearest.scaled(kind.metric, reach), self.second.scaled(kind.metric, reach));
        match kind.worley {
            Worley::Nearest => (nearest.value - 1.0, nearest.rate),
            Worley::Second => (second.value - 1.0, second.rate),
            Worley::Difference | Worley::Border | Worley::Dx | Worley::Dy => {
                (second.value - nearest.value - 1.0, second.rate - nearest.rate)
            }
            Worley::Cell => (signed::<S>(mix::<S>(self.owner.hash)), splat(second.rate.token(), 0.0)),
        }
    }

    /// The same for the least distance to a plane halfway between the nearest site and another.
    #[cfg_attr(optimized, inline(always))]
    fn border(&self, sites: &[Site<S>], here: [F<S>; 3], axis: usize) -> (F<S>, F<S>) {
        let (from_owner, simd) = (minus::<S>(here, self.owner.position), here[0].token());
        let (mut least, mut rate) = (splat(simd, 1.0), splat(simd, 0.0));
        for site in sites {
            let apart = minus::<S>(site.position, self.owner.position);
            let squared = dot::<S>(apart, apart);
            let per_length = squared.max(1e-12).sqrt().recip();
            let distance = squared.mul_add(0.5, -dot::<S>(from_owner, apart)) * per_length;
            let is_least = squared.simd_gt(1e-8) & distance.simd_lt(least);
            (least, rate) =
                (is_least.select(distance, least), is_least.select(apart[axis % 3] * per_length, rate));
        }
        (least.mul_add(2.0, -1.0), rate * -2.0)
    }
}

#[cfg_attr(optimized, inline(always))]
fn dot<S: Simd>([a, b, c]: [F<S>; 3], [x, y, z]: [F<S>; 3]) -> F<S> {
    a.mul_add(x, b.mul_add(y, c * z))
}

#[cfg_attr(optimized, inline(always))]
fn minus<S: Simd>([a, b, c]: [F<S>; 3], [x, y, z]: [F<S>; 3]) -> [F<S>; 3] {
    [a - x, b - y, c - z]
}

/// From `site` to `here`, and how fast that grows as `here` moves along `axis`.
#[cfg_attr(optimized, inline(always))]
fn distance<S: Simd>(metric: Metric, site: &Site<S>, here: [F<S>; 3], axis: usize) -> Distance<S> {
    let gap @ [x, y, z] = minus::<S>(here, site.position);
    let (along, zero) = (gap[axis % 3], splat(x.token(), 0.0));
    let sign = times_sign::<S>(zero + 1.0, along);
    match metric {
        Metric::Euclidean => Distance { value: x.mul_add(x, y.mul_add(y, site.squared_gap)), rate: along },
        Metric::Manhattan => Distance { value: x.abs() + y.abs() + z.abs(), rate: sign },
        Metric::Chebyshev => {
            let value = x.abs().max(y.abs()).max(z.abs());
            Distance { value, rate: along.abs().simd_eq(value).select(sign, zero) }
        }
    }
}

/// Cells that are searched along x and y, and along z.
#[cfg_attr(optimized, inline(always))]
fn extent(kind: Kind) -> (usize, usize) {
    match (kind.generator.is_2d(), kind.worley) {
        (true, Worley::Border) => (5, 1),
        (true, _) => (3, 1),
        (false, _) => (3, 3),
    }
}

/// The indices of the cells from two before to two after. A period may be shorter than that.
#[cfg_attr(optimized, inline(always))]
fn cells_around<S: Simd>(along: Coordinate<S>) -> [U<S>; 5] {
    let [before, after] =
        [Coordinate { cell: along.corner(-1), ..along }, Coordinate { cell: along.corner(1), ..along }];
    [before.corner(-1), before.cell, along.cell, after.cell, after.corner(1)]
}

impl<S: Simd> Sites<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let all = [Site { hash: splat_bits(simd, 0), position: [zero; 3], squared_gap: zero }; 27];
        Self { cells: None, center: [zero; 3], all, candidates: [0; 32], candidate_count: None }
    }

    /// Finds the sites around these cells.
    #[cfg_attr(optimized, inline(always))]
    pub fn scatter(&mut self, kind: Kind, sum: &OctaveSum, [x, y, z]: [Coordinate<S>; 3]) {
        let ((width, depth), columns, rows) = (extent(kind), cells_around(x), cells_around(y));
        let middle = [width / 2, width / 2, depth / 2];
        for (k, slab) in self.all.chunks_exact_mut(width * width).take(depth).enumerate() {
            let hash = mix::<S>(z.corner(k as i32 - middle[2] as i32) + sum.salt);
            for (j, line) in slab.chunks_exact_mut(width).enumerate() {
                let hash = mix::<S>(hash + rows[j + 2 - middle[1]]);
                for (i, site) in line.iter_mut().enumerate() {
                    site.hash = mix::<S>(hash + columns[i + 2 - middle[0]]);
                    for (axis, index) in [i, j, k].into_iter().enumerate().take(2 + depth / 2) {
                        // Ten bits for each axis, converted where they lie.
                        let (bits, lowest) = (1023 << (10 * axis), index as f32 - middle[axis] as f32 + 0.5);
                        site.position[axis] = float::<S>(site.hash & bits)
                            .mul_add(sum.jitter / bits as f32, lowest - sum.jitter / 2.0);
                    }
                    let gap = site.position[2] - z.fraction;
                    site.squared_gap = gap * gap;
                }
            }
        }
    }

    /// Leaves out the sites that stay beyond `distance` from the center, however the lanes use their leeway.
    #[cfg_attr(optimized, inline(always))]
    fn prune(&mut self, distance: F<S>) {
        // The lane may come nearer to such a site, and go as much farther from the one at `distance`.
        let (limit, mut count) = (distance + 2.01 * SQRT_2 * LEEWAY, 0);
        for (index, site) in self.all.iter().enumerate() {
            let squared = self::distance(Metric::Euclidean, site, self.center, 0).value;
            self.candidates[count % 32] = index as u8;
            count += usize::from(squared.simd_lt(limit * limit).any_true());
        }
        self.candidate_count = Some(count);
    }

    /// Gives whether the lanes move so slowly that pruning would pay.
    #[cfg_attr(optimized, inline(always))]
    fn move_to(&mut self, kind: Kind, sum: &OctaveSum, place @ [x, y, z]: [Coordinate<S>; 3]) -> bool {
        let is_in_same_cells = match self.cells.replace([x.cell, y.cell, z.cell]) {
            Some([a, b, c]) => (a.simd_eq(x.cell) & b.simd_eq(y.cell) & c.simd_eq(z.cell)).all_true(),
            None => false,
        };
        let is_level = self.center[2].simd_eq(z.fraction).all_true();
        let moved = (x.fraction - self.center[0]).abs().max((y.fraction - self.center[1]).abs());
        let was_pruned = self.candidate_count.is_some();
        if is_in_same_cells && is_level && was_pruned && moved.simd_lt(LEEWAY).all_true() {
            return false;
        }
        (self.center, self.candidate_count) = ([x.fraction, y.fraction, z.fraction], None);
        if !is_in_same_cells {
            self.scatter(kind, sum, place);
        } else if !is_level {
            for site in &mut self.all {
                let gap = site.position[2] - z.fraction;
                site.squared_gap = gap * gap;
            }
        }
        is_in_same_cells && is_level && (was_pruned || moved.simd_lt(LEEWAY / 4.0).all_true())
    }

    /// The noise, or its `derivative` along an axis.
    #[cfg_attr(optimized, inline(always))]
    pub fn noise(
        &mut self,
        kind: Kind,
        sum: &OctaveSum,
        [x, y, z, _]: Point<S>,
        derivative: Option<usize>,
    ) -> F<S> {
        let z = if kind.generator.is_2d() { Coordinate::zero(x.cell.token()) } else { z };
        let (is_slow, (width, depth)) = (self.move_to(kind, sum, [x, y, z]), extent(kind));
        let (here, axis) = ([x.fraction, y.fraction, z.fraction], derivative.unwrap_or(0));
        let can_prune = depth > 1 && kind.metric == Metric::Euclidean && kind.worley != Worley::Border;
        let (sites, mut search) = (&self.all[..width * width * depth], Search::new(self.all[0]));
        if let Some(count) = self.candidate_count.filter(|_| can_prune) {
            for &index in &self.candidates[..count] {
                let site = &self.all[usize::from(index).min(26)];
                search.consider(site, distance(kind.metric, site, here, axis));
            }
        } else {
            for site in sites {
                search.consider(site, distance(kind.metric, site, here, axis));
            }
        }
        let (value, rate) = match (kind.worley, kind.worley.axis()) {
            (Worley::Border, _) => search.border(sites, here, axis),
            (_, Some(own)) => {
                (here[own] - search.owner.position[own], splat(x.cell.token(), f32::from(own == axis)))
            }
            _ => search.noise(kind, sum.reach),
        };
        if is_slow && can_prune {
            let needs_second = matches!(kind.worley, Worley::Second | Worley::Difference);
            self.prune(if needs_second { search.second.value } else { search.nearest.value }.sqrt());
        }
        if derivative.is_some() { rate } else { value }
    }
}
