//! Frees cycles. Subtracting the references that containers hold to each other leaves those held from
//! outside, so there is no root set for a builtin to forget.

use super::{Value, heap};
use std::cell::Cell;

/// Small enough that short-lived cycles are freed while they are still in the processor's cache.
const MIN_GROWTH: usize = 2_000;

thread_local! {
    static NEXT_COLLECTION: Cell<usize> = const { Cell::new(MIN_GROWTH) };
}

pub(crate) fn collect_if_due() {
    if heap::tracked_count() >= NEXT_COLLECTION.get() {
        collect_cycles();
    }
}

/// Frees every container of this thread that only other garbage refers to, and returns how many.
pub fn collect_cycles() -> usize {
    let (garbage, live_references) = heap::with_tracked(find_garbage);
    let freed = garbage.iter().filter_map(heap::contents).map(|it| it.clear()).count();
    // Last first, so that untracking rarely has to move an entry.
    garbage.into_iter().rev().for_each(drop);

    // The wait grows with the work that the next pass will have, which keeps the total linear. A pass
    // that found little suggests a heap that is only growing.
    let live = heap::tracked_count();
    let patience = if freed < live / 8 { 3 } else { 1 };
    NEXT_COLLECTION.set(live + MIN_GROWTH + live * patience + live_references / 16);
    heap::shrink();
    freed
}

/// The containers that nothing outside reaches, and how many references the others hold.
fn find_garbage(containers: &[Value]) -> (Vec<Value>, usize) {
    let mut outside: Vec<u32> = containers.iter().map(|it| it.count().map_or(0, Cell::get)).collect();
    for container in containers {
        heap::each_child(container, |child| {
            if let Some(references) = heap::slot_of(child).and_then(|slot| outside.get_mut(slot)) {
                *references = references.wrapping_sub(1);
            }
        });
    }

    let mut pending: Vec<usize> = (0..containers.len()).filter(|&slot| outside[slot] != 0).collect();
    let mut live_references = 0;
    while let Some(slot) = pending.pop() {
        heap::each_child(&containers[slot], |child| {
            live_references += 1;
            if let Some(child) = heap::slot_of(child).filter(|&child| outside.get(child) == Some(&0)) {
                outside[child] = 1;
                pending.push(child);
            }
        });
    }
    let garbage = containers.iter().zip(&outside).filter(|(_, references)| **references == 0);
    (garbage.map(|(container, _)| container.clone()).collect(), live_references)
}
