//! Memory that cannot be had ends the process with a message and status 3, and never by an abort.
//!
//! That holds for the heap and for stacks, on every thread. Only a request made inside
//! [`fallibly`] is refused instead.

// An allocator is unsafe to implement, and the rest are calls into C.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Once;
use std::{io, panic};

use crate::error::GAVE_UP;

/// As much as a new thread has. The searches that recurse add to it as they go.
const STACK_BYTES: usize = 2 << 20;

thread_local!(static MAY_FAIL: Cell<bool> = const { Cell::new(false) });

/// Lets a `try_reserve` in `request` return its error.
pub fn fallibly<T>(request: impl FnOnce() -> T) -> T {
    let before = MAY_FAIL.replace(true);
    let result = request();
    MAY_FAIL.set(before);
    result
}

/// Runs the whole program, having prepared for the shortages that the allocator does not see.
pub fn guard<T>(program: impl FnOnce() -> T) -> T {
    // The standard library and `stacker` panic, with the system's message, if a stack is refused.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let (error, text) = (io::Error::last_os_error(), panic.payload().downcast_ref::<String>());
        if error.kind() == io::ErrorKind::OutOfMemory
            && text.is_some_and(|text| text.contains(&error.to_string()))
        {
            give_up();
        }
        usual_hook(panic);
    }));
    // SAFETY: the handler never returns, as C++ asks of one that cannot free any memory.
    #[cfg(unix)]
    let _ = unsafe { set_new_handler(give_up) };
    if !fit_a_limited_address_space() {
        return program();
    }
    // The main stack is mapped as it is touched, and a refusal then is a segmentation fault.
    stacker::grow(STACK_BYTES, program)
}

#[cfg(unix)]
unsafe extern "C" {
    /// C++'s `std::set_new_handler`, for the SAT solver, whose `new` would otherwise throw.
    #[link_name = "_ZSt15set_new_handlerPFvvE"]
    fn set_new_handler(handler: extern "C" fn() -> !) -> Option<extern "C" fn()>;
}

/// Says whether `ulimit -v` is in force, and if so keeps glibc from mapping 64 MB for each thread.
fn fit_a_limited_address_space() -> bool {
    #[cfg(target_os = "linux")]
    {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is valid for writing.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
        if limit.rlim_cur != libc::RLIM_INFINITY {
            // SAFETY: this only sets a parameter, and no other thread exists yet.
            #[cfg(target_env = "gnu")]
            let _ = unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
            return true;
        }
    }
    false
}

/// It allocates nothing, and takes no lock that the failing code might hold.
#[cold]
extern "C" fn give_up() -> ! {
    const MESSAGE: &str =
        "dance: out of memory: the problem is too large for the memory available\n";
    static FIRST: Once = Once::new();
    // SAFETY: the message is valid for its length.
    FIRST.call_once(|| _ = unsafe { libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len() as _) });
    // SAFETY: `_exit` has no precondition.
    unsafe { libc::_exit(GAVE_UP.into()) }
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && !MAY_FAIL.get() {
        give_up();
    }
    block
}

// SAFETY: each method passes its arguments to the system's allocator, and returns its result.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
