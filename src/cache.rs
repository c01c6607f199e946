//! What is kept from call to call, within a budget of bytes.

use std::{collections::HashMap, sync::Mutex};

use crate::lock::lock;

const DEFAULT_BUDGET: usize = 256 << 20;
/// Each entry counts as this much more than is known of it. That covers its small parts, and keeps the list short.
const OVERHEAD: usize = 64 << 10;

/// Memory that several entries may hold, such as an image. It counts once.
#[derive(Clone, Copy)]
pub struct Allocation {
    pub identity: u64,
    pub bytes: usize,
}

struct Entry<T> {
    hash: u64,
    value: T,
    allocations: Vec<Allocation>,
}

struct Entries<T> {
    /// The one that was used last is last.
    list: Vec<Entry<T>>,
    /// How many of them hold each allocation.
    holders: HashMap<u64, usize>,
    bytes: usize,
    budget: usize,
}

pub struct Cache<T>(Mutex<Entries<T>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::new(Entries {
            list: Vec::new(),
            holders: HashMap::new(),
            bytes: 0,
            budget: DEFAULT_BUDGET,
        }))
    }
}

impl<T> Entry<T> {
    fn bytes(&self) -> usize {
        OVERHEAD + self.allocations.iter().map(|allocation| allocation.bytes).sum::<usize>()
    }
}

impl<T> Entries<T> {
    /// What is old and large goes first, so that one big image does not push out a thousand small programs.
    fn trim_to(&mut self, limit: usize) {
        while self.bytes > limit {
            let age = |index: usize| (self.list.len() - 1 - index) as u64;
            let Some(index) =
                (0..self.list.len()).max_by_key(|&index| age(index) * self.list[index].bytes() as u64)
            else {
                return;
            };
            self.bytes -= OVERHEAD;
            for Allocation { identity, bytes } in self.list.remove(index).allocations {
                match self.holders.remove(&identity) {
                    Some(count @ 2..) => drop(self.holders.insert(identity, count - 1)),
                    _ => self.bytes -= bytes,
                }
            }
        }
    }
}

impl<T> Cache<T> {
    /// What `pick` takes from the first entry with this `hash` that it takes anything from.
    pub fn find<R>(&self, hash: u64, pick: impl Fn(&T) -> Option<R>) -> Option<R> {
        let list = &mut lock(&self.0).list;
        let mut candidates = list.iter().enumerate().rev().filter(|(_, entry)| entry.hash == hash);
        let (index, found) = candidates.find_map(|(index, entry)| Some((index, pick(&entry.value)?)))?;
        list[index..].rotate_left(1);
        Some(found)
    }

    /// What `pick` takes from the entry that was used last. That needs no hash.
    pub fn newest<R>(&self, pick: impl Fn(&T) -> Option<R>) -> Option<R> {
        pick(&lock(&self.0).list.last()?.value)
    }

    /// An entry that is larger than the whole budget is in use, so it stays on top of that until the next one comes.
    pub fn keep(&self, hash: u64, value: T, allocations: Vec<Allocation>) {
        let (entries, entry) = (&mut *lock(&self.0), Entry { hash, value, allocations });
        for Allocation { identity, bytes } in &entry.allocations {
            let holders = entries.holders.entry(*identity).or_default();
            entries.bytes += if *holders == 0 { *bytes } else { 0 };
            *holders += 1;
        }
        let excess = if entry.bytes() > entries.budget { entry.bytes() } else { 0 };
        entries.bytes += OVERHEAD;
        entries.list.push(entry);
        entries.trim_to(entries.budget.saturating_add(excess));
    }

    pub fn budget(&self) -> usize {
        lock(&self.0).budget
    }

    pub fn set_budget(&self, bytes: usize) {
        let mut entries = lock(&self.0);
        entries.budget = bytes;
        entries.trim_to(bytes);
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        lock(&self.0).list.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn image(identity: u64, mebibytes: usize) -> Vec<Allocation> {
        vec![Allocation { identity, bytes: mebibytes << 20 }]
    }

    fn has(cache: &Cache<()>, hash: u64) -> bool {
        cache.find(hash, |()| Some(())).is_some()
    }

    #[test]
    fn a_shared_image_counts_once() {
        let cache = Cache::default();
        (0..20).for_each(|hash| cache.keep(hash, (), image(7, 200)));
        assert_eq!(cache.len(), 20);
        cache.keep(20, (), image(8, 200));
        assert_eq!((cache.len(), has(&cache, 20)), (1, true));
    }

    #[test]
    fn a_huge_entry_stays_while_it_is_the_newest_and_pushes_out_no_small_one() {
        let cache = Cache::default();
        (0..100).for_each(|hash| cache.keep(hash, (), Vec::new()));
        cache.keep(100, (), image(1, 1000));
        assert_eq!(cache.len(), 101);
        cache.keep(101, (), Vec::new());
        assert!((0..100).all(|hash| has(&cache, hash)) && !has(&cache, 100));
        cache.set_budget(0);
        assert_eq!(cache.len(), 0);
    }
}
