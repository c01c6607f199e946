// The permutation tables. Each entry is two words: P[index] and P[index + 1] in the halves of one, and their gradients
// in the other. A table is there twice, as Perlin's own is, so that a hash plus an index needs no wrapping. A standalone
// export has its own.

import package::core::data::{data, stored_word};
@if(standalone) import package::generated::constants::{shuffled, table_length};

// Where the entry of any index is.
fn entry_of(table: i32, index: i32) -> i32 {
    return table + (index & i32(data.settings.table_mask));
}

// A word of the entry that is `hash` after another.
fn entry_word(entry: i32, hash: i32, word: u32) -> u32 {
    return stored_word(2u * u32(hash) + 2u * u32(entry) + word);
}

// Its P[index] and P[index + 1], in one lookup.
fn entry_pair(entry: i32, hash: i32) -> vec2i {
    let both = entry_word(entry, hash, 0u);
    return vec2(i32(both & 0xffffu), i32(both >> 16u));
}

@if(!standalone) fn table_length() -> i32 {
    return i32(data.settings.table_mask) + 1;
}

@if(!standalone) fn shuffled(table: i32, index: i32) -> i32 {
    return entry_pair(entry_of(table, index), 0).x;
}

// P[index] and P[next], which are side by side unless the lattice has a seam between them.
fn shuffled_pair(table: i32, index: i32, next: i32) -> vec2i {
    @if(wraps || standalone) return vec2i(shuffled(table, index), shuffled(table, next));
    @if(!wraps && !standalone) return entry_pair(entry_of(table, index), 0);
}
