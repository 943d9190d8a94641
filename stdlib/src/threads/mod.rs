//! Threads, locks and futures. Threads take turns on the one isolate.

mod futures;
mod java;
mod locks;
mod scheduler;
mod tag;

pub(crate) use scheduler::finish;
