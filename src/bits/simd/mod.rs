//! Sixteen 32-bit lanes, on whichever instructions the processor has.
//!
//! Each algorithm is written once over [`Simd`], with every call inlined, and [`vectorized!`]
//! compiles it once for each kernel.

#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use bytemuck::Pod;

use super::set::{Block, LANES};
use crate::error::{Error, Result};

/// Up to eight positive numbers, and then zeros.
pub type Octet = [u16; 8];

/// A value of such a type proves that the processor has its instructions. Lanes are signed.
pub trait Simd: Copy {
    type Vector: Pod;

    /// Calls `work` with this kernel's instructions enabled.
    fn enable<T>(self, work: impl FnOnce(Self) -> T) -> T;

    fn splat(self, word: u32) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a & !b`
    fn without(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn multiply(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shift_left_16(self, a: Self::Vector) -> Self::Vector;
    /// Adds 1 in the lanes where `bits & mask` is not zero. `mask` has one bit.
    fn increment_where(
        self,
        a: Self::Vector,
        bits: Self::Vector,
        mask: Self::Vector,
    ) -> Self::Vector;
    /// The smaller of `a` and `b` in the lanes that have their bit, and `a` in the others.
    fn min_in(self, lanes: u16, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn least(self, a: Self::Vector) -> i32;
    /// One bit for each lane.
    fn equal_lanes(self, a: Self::Vector, b: Self::Vector) -> u16;
    fn negative_lanes(self, a: Self::Vector) -> u16;
    /// Adds each lane's number of ones to a partial count, which starts at zero and can take 31
    /// calls.
    fn add_ones(self, partial: Self::Vector, bits: Self::Vector) -> Self::Vector;

    /// A bit for each number in `a` that is also in `b`.
    fn common_places(self, a: Octet, b: Octet) -> u32;

    #[inline(always)]
    fn finish_count(self, partial: Self::Vector) -> Self::Vector {
        partial
    }

    #[inline(always)]
    fn nonzero_lanes(self, a: Self::Vector) -> u16 {
        !self.equal_lanes(a, self.splat(0))
    }

    #[inline(always)]
    fn load(self, block: Block) -> Self::Vector {
        bytemuck::must_cast(block)
    }

    #[inline(always)]
    fn store(self, a: Self::Vector) -> Block {
        bytemuck::must_cast(a)
    }
}

/// Logic on the widest register that the processor has, of four or eight 64-bit words. As with
/// [`Simd`], a value proves that it has the instructions.
pub trait Bitwise: Copy {
    type Register: Pod;

    fn fill(self, word: u64) -> Self::Register;
    fn both(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn either(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn unlike(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// `a & !b`
    fn only(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// Shifts each word by less than 64.
    fn shift_left(self, a: Self::Register, bits: u32) -> Self::Register;
    fn shift_right(self, a: Self::Register, bits: u32) -> Self::Register;
    fn is_zero(self, a: Self::Register) -> bool;
    /// One bit for each word.
    fn nonzero_words(self, a: Self::Register) -> u32;
}

#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

/// Evaluates an expression with `simd` bound to the kernel's [`Simd`] and [`Bitwise`].
macro_rules! vectorized {
    ($kernel:expr, |$simd:ident| $work:expr) => {{
        use $crate::bits::{Kernel, Simd};
        match $kernel {
            Kernel::Portable(kernel) => kernel.enable(
                #[inline(always)]
                |$simd| $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(kernel) => kernel.enable(
                #[inline(always)]
                |$simd| $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512(kernel) => kernel.enable(
                #[inline(always)]
                |$simd| $work,
            ),
        }
    }};
}
pub(crate) use vectorized;

impl Kernel {
    /// Those that this processor runs, by name, the fastest last.
    pub fn available() -> Vec<(&'static str, Self)> {
        let kernels = [
            Some(("portable", Self::Portable(Portable))),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(|kernel| ("avx2", Self::Avx2(kernel))),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(|kernel| ("avx512", Self::Avx512(kernel))),
        ];
        kernels.into_iter().flatten().collect()
    }

    /// The one that `DANCE_SIMD` names, or else the fastest.
    pub fn select() -> Result<Self> {
        let (wanted, available) =
            (std::env::var("DANCE_SIMD").unwrap_or_default(), Self::available());
        let found = available.iter().rfind(|(name, _)| wanted.is_empty() || wanted == *name);
        found.map(|&(_, kernel)| kernel).ok_or_else(|| {
            let names = Vec::from_iter(available.iter().map(|&(name, _)| name)).join(", ");
            Error::Usage(format!(
                "DANCE_SIMD is {wanted:?}, but this processor's kernels are: {names}"
            ))
        })
    }
}

/// Plain arrays: the kernel for any processor, and the others' safe twin.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

type Lanes = [i32; LANES];

#[inline(always)]
fn lane_mask(holds: impl Fn(usize) -> bool) -> u16 {
    (0..LANES).fold(0, |mask, lane| mask | u16::from(holds(lane)) << lane)
}

/// Methods that are always inlined, and have no use for `self`.
macro_rules! inlined {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result $body
    )*};
}

impl Simd for Portable {
    type Vector = Lanes;

    #[inline(never)]
    fn enable<T>(self, work: impl FnOnce(Self) -> T) -> T {
        work(self)
    }

    inlined! {
        fn splat(word: u32) -> Lanes { [word as i32; LANES] }
        fn and(a: Lanes, b: Lanes) -> Lanes { from_fn(|lane| a[lane] & b[lane]) }
        fn or(a: Lanes, b: Lanes) -> Lanes { from_fn(|lane| a[lane] | b[lane]) }
        fn without(a: Lanes, b: Lanes) -> Lanes { from_fn(|lane| a[lane] & !b[lane]) }
        fn add(a: Lanes, b: Lanes) -> Lanes { from_fn(|lane| a[lane].wrapping_add(b[lane])) }
        fn multiply(a: Lanes, b: Lanes) -> Lanes {
            from_fn(|lane| a[lane].wrapping_mul(b[lane]))
        }
        fn shift_left_16(a: Lanes) -> Lanes { from_fn(|lane| a[lane] << 16) }
        fn increment_where(a: Lanes, bits: Lanes, mask: Lanes) -> Lanes {
            Portable.add(a, from_fn(|lane| i32::from(bits[lane] & mask[lane] != 0)))
        }
        fn min_in(lanes: u16, a: Lanes, b: Lanes) -> Lanes {
            from_fn(|lane| {
                a[lane].min(if u32::from(lanes) & 1 << lane != 0 { b[lane] } else { i32::MAX })
            })
        }
        fn least(a: Lanes) -> i32 { a.into_iter().fold(i32::MAX, i32::min) }
        fn equal_lanes(a: Lanes, b: Lanes) -> u16 { lane_mask(|lane| a[lane] == b[lane]) }
        fn negative_lanes(a: Lanes) -> u16 { lane_mask(|lane| a[lane] < 0) }
        fn add_ones(partial: Lanes, bits: Lanes) -> Lanes {
            Portable.add(partial, from_fn(|lane| bits[lane].count_ones() as i32))
        }
        fn common_places(a: Octet, b: Octet) -> u32 {
            (0..8).fold(0, |mask, at| mask | u32::from(a[at] != 0 && b.contains(&a[at])) << at)
        }
    }
}

type Words = [u64; 4];

impl Bitwise for Portable {
    type Register = Words;

    inlined! {
        fn fill(word: u64) -> Words { [word; 4] }
        fn both(a: Words, b: Words) -> Words { from_fn(|word| a[word] & b[word]) }
        fn either(a: Words, b: Words) -> Words { from_fn(|word| a[word] | b[word]) }
        fn unlike(a: Words, b: Words) -> Words { from_fn(|word| a[word] ^ b[word]) }
        fn only(a: Words, b: Words) -> Words { from_fn(|word| a[word] & !b[word]) }
        fn shift_left(a: Words, bits: u32) -> Words { a.map(|word| word << bits) }
        fn shift_right(a: Words, bits: u32) -> Words { a.map(|word| word >> bits) }
        fn is_zero(a: Words) -> bool { a[0] | a[1] | a[2] | a[3] == 0 }
        fn nonzero_words(a: Words) -> u32 {
            (0..4).fold(0, |mask, word| mask | u32::from(a[word] != 0) << word)
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[inline(always)]
    fn every_operation<S: Simd>(
        simd: S,
        blocks: [Block; 3],
        bit: u32,
    ) -> (Vec<Block>, i32, [u16; 3]) {
        let [a, b, c] = blocks.map(|block| simd.load(block));
        let partial = (0..31).fold(simd.splat(0), |sum, _| simd.add_ones(sum, a));
        let vectors = [
            simd.and(a, b),
            simd.or(a, b),
            simd.without(a, b),
            simd.add(a, b),
            simd.multiply(a, b),
            simd.shift_left_16(a),
            simd.increment_where(a, b, simd.splat(1 << bit)),
            simd.min_in(simd.negative_lanes(c), a, b),
            simd.finish_count(partial),
        ];
        let masks = [simd.equal_lanes(a, b), simd.negative_lanes(a), simd.nonzero_lanes(a)];
        (vectors.map(|vector| simd.store(vector)).into(), simd.least(a), masks)
    }

    #[inline(always)]
    fn check_bitwise<B: Bitwise>(kernel: B, blocks: [Block; 3], shift: u32) {
        let [a, b, _] = blocks.map(|block| bytemuck::cast_slice::<_, B::Register>(&[block])[0]);
        let words = |register| bytemuck::cast_slice::<B::Register, u64>(&[register]).to_vec();
        let pairs = Vec::from_iter(words(a).into_iter().zip(words(b)));
        let each =
            |rule: &dyn Fn(u64, u64) -> u64| Vec::from_iter(pairs.iter().map(|&(a, b)| rule(a, b)));
        assert_eq!(words(kernel.fill(pairs[0].0)), each(&|_, _| pairs[0].0));
        assert_eq!(words(kernel.both(a, b)), each(&|a, b| a & b));
        assert_eq!(words(kernel.either(a, b)), each(&|a, b| a | b));
        assert_eq!(words(kernel.unlike(a, b)), each(&|a, b| a ^ b));
        assert_eq!(words(kernel.only(a, b)), each(&|a, b| a & !b));
        assert_eq!(words(kernel.shift_left(a, shift)), each(&|a, _| a << shift));
        assert_eq!(words(kernel.shift_right(a, shift)), each(&|a, _| a >> shift));
        let nonzero = pairs.iter().rfold(0, |mask, pair| 2 * mask + u32::from(pair.0 != 0));
        assert_eq!(kernel.nonzero_words(a), nonzero);
        let few = kernel.both(kernel.both(a, b), kernel.fill(1 << shift));
        assert_eq!(kernel.is_zero(few), words(few).iter().all(|&word| word == 0));
    }

    #[test]
    fn every_kernel_agrees_with_the_portable_one() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for round in 0..2000 {
            let mut word = |_| [0, u32::MAX, rng.random(), rng.random()][rng.random_range(0..4)];
            let blocks = from_fn(|_| Block(from_fn(&mut word)));
            let [a, b]: [Octet; 2] = [round % 9, round / 9 % 9].map(|length| {
                from_fn(|at| if at < length as usize { rng.random_range(1..16) << 12 } else { 0 })
            });
            for (name, kernel) in Kernel::available() {
                let seen = vectorized!(kernel, |simd| every_operation(simd, blocks, round % 32));
                assert_eq!(seen, every_operation(Portable, blocks, round % 32), "{name}");
                let shared = vectorized!(kernel, |simd| simd.common_places(a, b));
                assert_eq!(shared, Portable.common_places(a, b), "{name}");
                vectorized!(kernel, |kernel| check_bitwise(kernel, blocks, round % 64));
            }
        }
    }
}
