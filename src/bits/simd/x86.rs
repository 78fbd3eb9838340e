//! The AVX2 and AVX-512 kernels.
//!
//! # Safety
//!
//! Every `unsafe` here calls an intrinsic on registers, or a function compiled with them, and needs
//! only that the processor has the instructions. `detect` is the only way to a kernel's value,
//! except that AVX-512 may make one of AVX2, whose features are among its own.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::must_cast;

use super::{Bitwise, Octet, Simd};

/// Inlined methods whose bodies are intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            unsafe { $body }
        }
    )*};
}

/// `detect` and `with_features`, from one list of features.
macro_rules! kernel {
    ($name:ident: $($feature:tt),*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            $(#[target_feature(enable = $feature)])*
            fn with_features<T>(self, work: impl FnOnce(Self) -> T) -> T {
                work(self)
            }
        }
    };
}

kernel!(Avx512: "avx512f", "avx512dq", "avx512vpopcntdq", "avx2", "sse4.2", "bmi1", "bmi2", "popcnt");
kernel!(Avx2: "avx2", "sse4.2", "bmi1", "bmi2", "popcnt");

impl Simd for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce(Self) -> T) -> T {
        unsafe { self.with_features(work) }
    }

    intrinsics! {
        fn splat(word: u32) -> __m512i { _mm512_set1_epi32(word as i32) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_epi32(a, b) }
        fn or(a: __m512i, b: __m512i) -> __m512i { _mm512_or_epi32(a, b) }
        fn without(a: __m512i, b: __m512i) -> __m512i { _mm512_andnot_epi32(b, a) }
        fn add(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi32(a, b) }
        fn multiply(a: __m512i, b: __m512i) -> __m512i { _mm512_mullo_epi32(a, b) }
        fn shift_left_16(a: __m512i) -> __m512i { _mm512_slli_epi32::<16>(a) }
        fn increment_where(a: __m512i, bits: __m512i, mask: __m512i) -> __m512i {
            _mm512_mask_add_epi32(a, _mm512_test_epi32_mask(bits, mask), a, _mm512_set1_epi32(1))
        }
        fn min_in(lanes: u16, a: __m512i, b: __m512i) -> __m512i { _mm512_mask_min_epi32(a, lanes, a, b) }
        fn least(a: __m512i) -> i32 { _mm512_reduce_min_epi32(a) }
        fn equal_lanes(a: __m512i, b: __m512i) -> u16 { _mm512_cmpeq_epi32_mask(a, b) }
        fn negative_lanes(a: __m512i) -> u16 { _mm512_movepi32_mask(a) }
        fn add_ones(partial: __m512i, bits: __m512i) -> __m512i {
            _mm512_add_epi32(partial, _mm512_popcnt_epi32(bits))
        }
    }

    #[inline(always)]
    fn common_places(self, a: Octet, b: Octet) -> u32 {
        Avx2(()).common_places(a, b)
    }
}

impl Bitwise for Avx512 {
    type Register = __m512i;

    intrinsics! {
        fn fill(word: u64) -> __m512i { _mm512_set1_epi64(word as i64) }
        fn both(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn either(a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn unlike(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn only(a: __m512i, b: __m512i) -> __m512i { _mm512_andnot_si512(b, a) }
        fn shift_left(a: __m512i, bits: u32) -> __m512i {
            _mm512_sll_epi64(a, _mm_cvtsi32_si128(bits as i32))
        }
        fn shift_right(a: __m512i, bits: u32) -> __m512i {
            _mm512_srl_epi64(a, _mm_cvtsi32_si128(bits as i32))
        }
        fn is_zero(a: __m512i) -> bool { _mm512_test_epi64_mask(a, a) == 0 }
        fn nonzero_words(a: __m512i) -> u32 { _mm512_test_epi64_mask(a, a).into() }
    }
}

type Pair = [__m256i; 2];

/// The same operation on both halves of its operands.
macro_rules! halves {
    (|$($operand:ident),*| $body:expr) => {
        [{ $(let $operand = $operand[0];)* $body }, { $(let $operand = $operand[1];)* $body }]
    };
}

impl Simd for Avx2 {
    type Vector = Pair;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce(Self) -> T) -> T {
        unsafe { self.with_features(work) }
    }

    intrinsics! {
        fn splat(word: u32) -> Pair { [_mm256_set1_epi32(word as i32); 2] }
        fn and(a: Pair, b: Pair) -> Pair { halves!(|a, b| _mm256_and_si256(a, b)) }
        fn or(a: Pair, b: Pair) -> Pair { halves!(|a, b| _mm256_or_si256(a, b)) }
        fn without(a: Pair, b: Pair) -> Pair { halves!(|a, b| _mm256_andnot_si256(b, a)) }
        fn add(a: Pair, b: Pair) -> Pair { halves!(|a, b| _mm256_add_epi32(a, b)) }
        fn multiply(a: Pair, b: Pair) -> Pair { halves!(|a, b| _mm256_mullo_epi32(a, b)) }
        fn shift_left_16(a: Pair) -> Pair { halves!(|a| _mm256_slli_epi32::<16>(a)) }
        fn increment_where(a: Pair, bits: Pair, mask: Pair) -> Pair {
            halves!(|a, bits, mask| {
                _mm256_sub_epi32(a, _mm256_cmpeq_epi32(_mm256_and_si256(bits, mask), mask))
            })
        }
        fn min_in(lanes: u16, a: Pair, b: Pair) -> Pair {
            // Each lane's bit is moved to its sign, which picks the result.
            let lanes = _mm256_set1_epi16(lanes as i16);
            let shifts = [
                _mm256_setr_epi32(15, 14, 13, 12, 11, 10, 9, 8),
                _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0),
            ];
            halves!(|a, b, shifts| {
                let [a, least, signs] = [a, _mm256_min_epi32(a, b), _mm256_sllv_epi32(lanes, shifts)];
                _mm256_castps_si256(_mm256_blendv_ps(
                    _mm256_castsi256_ps(a),
                    _mm256_castsi256_ps(least),
                    _mm256_castsi256_ps(signs),
                ))
            })
        }
        fn least(a: Pair) -> i32 {
            let eight = _mm256_min_epi32(a[0], a[1]);
            let high = _mm256_extracti128_si256::<1>(eight);
            let four = _mm_min_epi32(_mm256_castsi256_si128(eight), high);
            let two = _mm_min_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_shuffle_epi32::<0b01>(two)))
        }
        fn negative_lanes(a: Pair) -> u16 {
            let [low, high] = halves!(|a| _mm256_movemask_ps(_mm256_castsi256_ps(a)) as u16);
            low | high << 8
        }
        fn add_ones(partial: Pair, bits: Pair) -> Pair {
            // Partial counts are kept by the byte.
            let ones_of_nibble = _mm256_broadcastsi128_si256(
                _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4),
            );
            let nibble = _mm256_set1_epi8(15);
            halves!(|partial, bits| {
                let high = _mm256_and_si256(_mm256_srli_epi32::<4>(bits), nibble);
                let high = _mm256_shuffle_epi8(ones_of_nibble, high);
                let low = _mm256_shuffle_epi8(ones_of_nibble, _mm256_and_si256(bits, nibble));
                _mm256_add_epi8(partial, _mm256_add_epi8(low, high))
            })
        }
        fn common_places(a: Octet, b: Octet) -> u32 {
            _mm_cvtsi128_si32(_mm_cmpistrm::<_SIDD_UWORD_OPS>(must_cast(b), must_cast(a))) as u32
        }
        fn finish_count(partial: Pair) -> Pair {
            let (byte_ones, word_ones) = (_mm256_set1_epi8(1), _mm256_set1_epi16(1));
            halves!(|partial| _mm256_madd_epi16(_mm256_maddubs_epi16(partial, byte_ones), word_ones))
        }
    }

    #[inline(always)]
    fn equal_lanes(self, a: Pair, b: Pair) -> u16 {
        self.negative_lanes(unsafe { halves!(|a, b| _mm256_cmpeq_epi32(a, b)) })
    }
}

impl Bitwise for Avx2 {
    type Register = __m256i;

    intrinsics! {
        fn fill(word: u64) -> __m256i { _mm256_set1_epi64x(word as i64) }
        fn both(a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn either(a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn unlike(a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn only(a: __m256i, b: __m256i) -> __m256i { _mm256_andnot_si256(b, a) }
        fn shift_left(a: __m256i, bits: u32) -> __m256i {
            _mm256_sll_epi64(a, _mm_cvtsi32_si128(bits as i32))
        }
        fn shift_right(a: __m256i, bits: u32) -> __m256i {
            _mm256_srl_epi64(a, _mm_cvtsi32_si128(bits as i32))
        }
        fn is_zero(a: __m256i) -> bool { _mm256_testz_si256(a, a) != 0 }
        fn nonzero_words(a: __m256i) -> u32 {
            let zero = _mm256_cmpeq_epi64(a, _mm256_setzero_si256());
            _mm256_movemask_pd(_mm256_castsi256_pd(zero)) as u32 ^ 15
        }
    }
}
