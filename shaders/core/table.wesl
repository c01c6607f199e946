// The permutation tables. Each entry is two words: P[index] and P[index + 1] in the halves of one, and their gradients
// in the other. A standalone export has its own.

import package::core::data::{data, stored_word};
@if(standalone) import package::generated::constants::{shuffled, table_length};

fn entry_word(table: i32, index: i32, word: u32) -> u32 {
    return stored_word(2u * (u32(table) + (bitcast<u32>(index) & data.settings.table_mask)) + word);
}

@if(!standalone) fn table_length() -> i32 {
    return i32(data.settings.table_mask) + 1;
}

@if(!standalone) fn shuffled(table: i32, index: i32) -> i32 {
    return i32(entry_word(table, index, 0u) & 0xffffu);
}

// P[index] and P[index + 1], in one lookup.
fn adjacent_pair(table: i32, index: i32) -> vec2i {
    let both = entry_word(table, index, 0u);
    return vec2(i32(both & 0xffffu), i32(both >> 16u));
}

// P[index] and P[next], which are side by side unless the lattice has a seam between them.
fn shuffled_pair(table: i32, index: i32, next: i32) -> vec2i {
    @if(wraps || standalone) return vec2i(shuffled(table, index), shuffled(table, next));
    @if(!wraps && !standalone) return adjacent_pair(table, index);
}
