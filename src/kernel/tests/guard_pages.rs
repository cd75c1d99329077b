//! Runs the kernels with every buffer against an inaccessible page, so that one stray byte kills the process.
//!
//! The buffers include those that the codec allocates for itself, which is why this is an allocator.

use super::*;
use crate::{Level, Options};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

/// Larger than any page, and than any buffer here. The arena alternates guards and slots of this size.
const SLOT: usize = 256 << 10;
const SLOTS: usize = 32;

#[derive(Clone, Copy)]
enum Edge {
    Start,
    End,
}

static ARENA: OnceLock<usize> = OnceLock::new();

thread_local! {
    /// Which edge of this thread's allocations touches a guard, and how many slots are taken.
    static FENCE: Cell<Option<(Edge, usize)>> = const { Cell::new(None) };
}

struct Fenced;

#[global_allocator]
static ALLOCATOR: Fenced = Fenced;

// SAFETY: one test uses the arena. It hands each slot out once within `fenced`, and nothing outlives that call.
unsafe impl GlobalAlloc for Fenced {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (Some((edge, taken)), Some(arena), false) = (FENCE.get(), ARENA.get(), std::thread::panicking()) else {
            // SAFETY: the caller's promises are passed on.
            return unsafe { System.alloc(layout) };
        };
        if taken == SLOTS || layout.size() > SLOT {
            return std::ptr::null_mut();
        }
        FENCE.set(Some((edge, taken + 1)));
        let offset = if let Edge::Start = edge { 0 } else { SLOT - layout.pad_to_align().size() };
        (arena + (2 * taken + 1) * SLOT + offset) as *mut u8
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        if ARENA.get().is_none_or(|&arena| (address as usize).wrapping_sub(arena) >= 2 * SLOTS * SLOT) {
            // SAFETY: what is not in the arena came from the system.
            unsafe { System.dealloc(address, layout) };
        }
    }
}

fn map_arena() -> usize {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: this maps fresh memory, and changes the protection of parts of it only.
    unsafe {
        let arena = libc::mmap(std::ptr::null_mut(), (2 * SLOTS + 1) * SLOT, libc::PROT_NONE, flags, -1, 0);
        assert_ne!(arena, libc::MAP_FAILED);
        for slot in 0..SLOTS {
            assert_eq!(
                libc::mprotect(arena.byte_add((2 * slot + 1) * SLOT), SLOT, libc::PROT_READ | libc::PROT_WRITE),
                0
            );
        }
        arena as usize
    }
}

/// Asserts `holds` on each back end, with its allocations at each edge.
#[track_caller]
fn fenced(holds: impl Fn(Backend) -> bool) {
    ARENA.get_or_init(map_arena);
    for (backend, edge) in Backend::available().flat_map(|backend| [(backend, Edge::Start), (backend, Edge::End)]) {
        FENCE.set(Some((edge, 0)));
        let held = holds(backend);
        FENCE.set(None);
        assert!(held, "{backend:?}");
    }
}

/// A copy, which `fenced` puts against a guard.
fn guarded(bytes: &[u8]) -> Vec<u8> {
    std::hint::black_box(bytes.to_vec())
}

/// Asks the operating system, which answers with an error where a load would be a crash.
fn is_readable(address: *const u8) -> bool {
    let (_reader, writer) = std::io::pipe().unwrap();
    // SAFETY: the call checks the address itself.
    unsafe { libc::write(std::os::fd::AsRawFd::as_raw_fd(&writer), address.cast(), 1) == 1 }
}

#[test]
fn nothing_strays_outside_its_buffers() {
    fenced(|_| {
        let buffer = guarded(&[0; 100]);
        let edges = buffer.as_ptr_range();
        is_readable(edges.start) && is_readable(edges.start.wrapping_sub(1)) != is_readable(edges.end)
    });

    bitmaps::for_each_check(|check| fenced(check));

    let mut random = Random(13);
    for (level, plane_masks) in
        [(Level::Fast, [0x3F; 2]), (Level::Default, [0xFF, 0x3F]), (Level::Default, [1, 0]), (Level::Best, [0x1F; 2])]
    {
        let data: Vec<u8> = (0..50_001).map(|index| random.next() as u8 & plane_masks[index % 2]).collect();
        let options = Options::new().level(level);
        let valid = options.compress(&data);
        fenced(|backend| {
            let mut output = guarded(&valid);
            options.backend(backend).compress_into(&guarded(&data), &mut output) == Ok(valid.len()) && output == valid
        });
        for damaged_at in (0..150).chain(valid.len() - 30..=valid.len()) {
            let mut packed = valid.clone();
            packed.iter_mut().skip(damaged_at).take(1).for_each(|byte| *byte ^= 1 << (random.next() % 8));
            fenced(|backend| {
                options.backend(backend).decompress_into(&guarded(&packed), &mut guarded(&data)).is_ok()
                    == (packed == valid)
            });
        }
    }
}
