//! Advice to the compiler and the processor, which changes nothing but the speed.

/// Tells the compiler to favour the other side of a branch.
#[cold]
pub fn unlikely() {}

/// Asks the processor for a value that will soon be wanted. The index need not be in range.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    let _address = values.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 has the instruction, and it faults at no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
