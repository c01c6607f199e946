//! The hashes of a whole period, made once. The CPU reads them where texels cannot share lookups.

use std::{
    array::from_fn,
    fmt,
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use crate::lock::lock;

/// The only period that has them. Its table fits the second-level cache, and a byte wraps an index by itself.
pub const PERIOD: usize = 256;
/// Over about this many lookups, the table saves what it takes to make.
const WORTH_MAKING: usize = 1 << 16;

/// Entry `[b][a]` has the lowest four bits of `P[P[a + i] + b + j]` from bit `8 i + 4 j`, for `i` and `j` of 0 and 1.
///
/// With `a` as x and `b` as y, those are the corners of a cell in 2D. With `a` as `P[x] + y` and `b` as z, they are
/// one side of a cell in 3D.
pub type Squares = [[u16; PERIOD]; PERIOD];

/// [`Squares`] that are made once they would have paid, so that a small picture with a new seed does not wait for them.
pub struct LazySquares {
    /// The permutation.
    pub hashes: [u8; PERIOD],
    lookups: AtomicUsize,
    /// Reserved from the start, because a `Sampler` allocates nothing after its first calls.
    room: Mutex<Vec<[u16; PERIOD]>>,
    made: OnceLock<Vec<[u16; PERIOD]>>,
}

impl fmt::Debug for LazySquares {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("LazySquares").finish_non_exhaustive()
    }
}

impl LazySquares {
    pub fn new(hashes: [u8; PERIOD]) -> Self {
        Self { hashes, lookups: 0.into(), room: Vec::with_capacity(PERIOD).into(), made: OnceLock::new() }
    }

    /// Counts so many more `lookups`.
    pub fn get(&self, lookups: usize) -> Option<&Squares> {
        let pays = self.made.get().is_some() || self.lookups.fetch_add(lookups, Relaxed) >= WORTH_MAKING;
        pays.then(|| self.made.get_or_init(|| self.make()))?.first_chunk()
    }

    fn make(&self) -> Vec<[u16; PERIOD]> {
        let hash = |index: usize| self.hashes[index % PERIOD];
        let codes: [u8; 2 * PERIOD] = from_fn(|index| hash(index) & 0xf | hash(index + 1) << 4);
        let mut rows = std::mem::take(&mut *lock(&self.room));
        rows.extend((0..PERIOD).map(|b| {
            let of_a: [u8; PERIOD + 1] = from_fn(|a| codes[usize::from(hash(a)) + b]);
            from_fn(|a| u16::from_le_bytes([of_a[a], of_a[a + 1]]))
        }));
        rows
    }
}
