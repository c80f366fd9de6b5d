//! The generator that one writes by hand: recursive, for this one grammar, with the size split at
//! random. It hits the size exactly, but is far from uniform.

use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

const LEAVES: &[u8; 6] = b"xyz012";
const BINARY: [&[u8; 3]; 4] = [b" + ", b" - ", b" * ", b" / "];

/// Takes a draw below `bound` out of `bits`. One 32-bit word serves a whole node.
#[inline]
fn take(bits: &mut u32, bound: usize) -> usize {
    let product = u64::from(*bits) * bound as u64;
    *bits = product as u32;
    (product >> 32) as usize
}

pub fn write(rng: &mut ChaCha8Rng, size: usize, out: &mut Vec<u8>) {
    let mut bits = rng.next_u32();
    if size == 1 {
        return out.push(LEAVES[take(&mut bits, LEAVES.len())]);
    }
    match BINARY.get(take(&mut bits, BINARY.len() + 1)) {
        Some(&symbol) if size > 2 => {
            let left = 1 + take(&mut bits, size - 2);
            out.push(b'(');
            write(rng, left, out);
            out.extend_from_slice(symbol);
            write(rng, size - 1 - left, out);
        }
        _ => {
            out.extend_from_slice(b"(-");
            write(rng, size - 1, out);
        }
    }
    out.push(b')');
}
