//! A heap that begins in huge pages. A short search otherwise spends up to a quarter of its time
//! on faults, a small page at a time.

use super::Budget;

const BYTES: usize = 16 << 20;

/// Does nothing unless the budget is so large that the waste of half-used pages cannot matter.
pub fn prefer_huge_pages(budget: &Budget) {
    if budget.left() >= 32 * BYTES {
        advise();
    }
}

/// Extends the heap by a block, and frees that for later requests to be cut from.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn advise() {
    const HUGE_PAGE: usize = 2 << 20;
    // SAFETY: the parameters and the advice change no contents, and the range is within the block.
    unsafe {
        // The block must neither be mapped apart from the heap, nor go back to the system.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * BYTES as libc::c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * BYTES as libc::c_int);
        let block = libc::malloc(BYTES + HUGE_PAGE);
        if !block.is_null() {
            let start = block.map_addr(|address| address.next_multiple_of(HUGE_PAGE));
            libc::madvise(start, BYTES, libc::MADV_HUGEPAGE);
            libc::free(block);
        }
        // Large tables that outgrow it are mapped apart, so that freeing them gives them back.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * HUGE_PAGE as libc::c_int);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn advise() {}
