//! Deflate in pieces that can be compressed on any thread and then joined.
//!
//! Filtered noise is small numbers with few repeats, so searching for matches costs far more than it
//! saves. `fast` has only a Huffman code fitted to each piece, and runs of zeros. No crate offers that
//! in joinable pieces: fdeflate has one fixed code and one stream, and zlib is several times slower.

use std::{cmp::Reverse, collections::BinaryHeap, io};

use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Strategy};

/// Opens a zlib stream.
pub const HEADER: [u8; 2] = [0x78, 0x01];
/// An empty last block. The checksum follows it.
pub const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

const SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
/// Four codes of this length and seven waiting bits fit in a word.
const LONGEST_CODE: u8 = 14;
/// Input bytes between two visits to the output vector.
const STRETCH: usize = 4096;

/// The symbol, extra bits and their count for a match of 8 to 256 bytes.
fn length_code(length: usize) -> (usize, u64, u32) {
    let over = length - 3;
    let extra = over.ilog2() - 2;
    (257 + 4 * extra as usize + (over >> extra), (over & ((1 << extra) - 1)) as u64, extra)
}

enum Token<'a> {
    Literals(&'a [u8]),
    /// So many more of the zero before.
    Zeros(usize),
}

#[inline(always)]
fn tokens(data: &[u8], mut take: impl FnMut(Token)) {
    let (mut words, tail) = data.as_chunks::<8>();
    while let [word, rest @ ..] = words {
        take(Token::Literals(word));
        words = rest;
        while word[7] == 0 && words.first() == Some(&[0; 8]) {
            let run = words.iter().take(32).take_while(|word| **word == [0; 8]).count();
            take(Token::Zeros(8 * run));
            words = &words[run..];
        }
    }
    take(Token::Literals(tail));
}

/// Huffman code lengths. Every symbol gets a code, since the counts come from a sample.
fn code_lengths(counts: &[u32; SYMBOLS]) -> [u8; SYMBOLS] {
    let mut floor = (counts.iter().sum::<u32>() >> LONGEST_CODE).max(1);
    loop {
        let mut heap: BinaryHeap<_> =
            counts.iter().enumerate().map(|(node, &count)| Reverse((count.max(floor), node))).collect();
        let (mut parents, mut next) = ([0; 2 * SYMBOLS - 1], SYMBOLS);
        while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
            (parents[a.1], parents[b.1]) = (next, next);
            heap.push(Reverse((a.0 + b.0, next)));
            next += 1;
        }
        let mut depths = [0u8; 2 * SYMBOLS - 1];
        for node in (0..2 * SYMBOLS - 2).rev() {
            depths[node] = depths[parents[node]] + 1;
        }
        if depths.iter().all(|&depth| depth <= LONGEST_CODE) {
            return std::array::from_fn(|symbol| depths[symbol]);
        }
        floor *= 2;
    }
}

/// The canonical code for these lengths, with its bits in the order that they are written.
fn codes(lengths: &[u8; SYMBOLS]) -> [u16; SYMBOLS] {
    let (mut codes, mut next) = ([0; SYMBOLS], 0u16);
    for length in 1..=LONGEST_CODE {
        for symbol in (0..SYMBOLS).filter(|&symbol| lengths[symbol] == length) {
            codes[symbol] = next.reverse_bits() >> (16 - length);
            next += 1;
        }
        next <<= 1;
    }
    codes
}

struct Bits<'a> {
    waiting: u64,
    count: u32,
    bytes: &'a mut [u8; 2 * STRETCH + 8],
    length: usize,
}

impl Bits<'_> {
    /// Takes up to 56 bits.
    #[inline(always)]
    fn put(&mut self, bits: u64, count: u32) {
        self.waiting |= bits << self.count;
        self.count += count;
        self.bytes[self.length % (2 * STRETCH)..][..8].copy_from_slice(&self.waiting.to_le_bytes());
        self.length += (self.count / 8) as usize;
        self.waiting >>= self.count & !7;
        self.count %= 8;
    }

    #[inline(always)]
    fn drain(&mut self, out: &mut Vec<u8>) {
        out.extend(&self.bytes[..std::mem::take(&mut self.length)]);
    }
}

/// Appends `data` as one block that is not the last, and that ends on a byte.
pub fn fast(data: &[u8], out: &mut Vec<u8>) {
    let mut counts = [0; SYMBOLS];
    for sample in data.chunks(512).step_by(1 + (data.len() >> 15)) {
        tokens(sample, |token| match token {
            Token::Literals(bytes) => bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1),
            Token::Zeros(length) => counts[length_code(length).0] += 1,
        });
    }
    let lengths = code_lengths(&counts);
    let codes = codes(&lengths);
    let code = |symbol: usize| (u64::from(codes[symbol]), u32::from(lengths[symbol]));

    // A dynamic block with every length symbol, two distance codes of one bit, and all 19 entries of
    // the code for code lengths: none for the three repeat symbols, and four bits for each of the rest.
    let mut bits = Bits { waiting: 0, count: 0, bytes: &mut [0; 2 * STRETCH + 8], length: 0 };
    for (value, count) in
        [(0b100, 3), (SYMBOLS as u64 - 257, 5), (1, 5), (15, 4), (0, 9), (0o4444_4444_4444_4444, 48)]
    {
        bits.put(value, count);
    }
    for length in lengths.into_iter().chain([1, 1]) {
        bits.put(u64::from(length.reverse_bits() >> 4), 4);
    }

    for stretch in data.chunks(STRETCH) {
        tokens(
            stretch,
            #[inline(always)]
            |token| match token {
                Token::Literals(bytes) => {
                    for four in bytes.chunks(4) {
                        let join = |(all, total): (u64, u32), (bits, count): (u64, u32)| {
                            (all | bits << total, total + count)
                        };
                        let (all, total) = four.iter().map(|&byte| code(byte.into())).fold((0, 0), join);
                        bits.put(all, total);
                    }
                }
                Token::Zeros(length) => {
                    let (symbol, extra, extra_count) = length_code(length);
                    let (code, count) = code(symbol);
                    // The last bit, a 0, is the code for a distance of 1.
                    bits.put(code | extra << count, count + extra_count + 1);
                }
            },
        );
        bits.drain(out);
    }

    // An empty stored block is how deflate gets to the end of a byte.
    let (end, count) = code(END_OF_BLOCK);
    bits.put(end, count + 3);
    bits.put(0, (8 - bits.count) % 8);
    bits.put(0xffff_0000, 32);
    bits.drain(out);
}

/// As `fast`, but it also tries zlib's search for matches, and keeps the shorter.
pub fn small(data: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    let start = out.len();
    fast(data, out);
    let mut zlib = Deflate::new_with_config(DeflateConfig {
        level: 7,
        window_bits: -15,
        strategy: Strategy::Filtered,
        ..Default::default()
    });
    let mut rival = vec![0; out.len() - start];
    zlib.compress(data, &mut rival, DeflateFlush::SyncFlush)
        .map_err(|error| io::Error::other(error.as_str()))?;
    // If zlib filled the space, it has not finished and would not have been shorter.
    if (zlib.total_out() as usize) < rival.len() {
        out.truncate(start);
        out.extend(&rival[..zlib.total_out() as usize]);
    }
    Ok(())
}
