//! An allocator that keeps count for each thread, so that tests can run side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
    static HELD_BYTES: Cell<isize> = const { Cell::new(0) };
}

/// Allocations and frees that this thread has made.
pub fn calls() -> usize {
    CALLS.get()
}

/// What this thread has allocated, less what it has freed.
pub fn held_bytes() -> isize {
    HELD_BYTES.get()
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(bytes: isize) {
    CALLS.set(CALLS.get() + 1);
    HELD_BYTES.set(HELD_BYTES.get() + bytes);
}

// SAFETY: the system's allocator does the work. The trait's other methods come down to these two.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn it_sees_an_allocation_and_a_free() {
    let (calls_before, bytes_before) = (calls(), held_bytes());
    let block = std::hint::black_box(vec![0u8; 100]);
    assert_eq!(held_bytes(), bytes_before + 100);
    drop(block);
    assert_eq!((calls(), held_bytes()), (calls_before + 2, bytes_before));
}
