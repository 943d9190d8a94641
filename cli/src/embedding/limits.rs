//! The limits of one VM. Unlike the command's, they need no thread and take no signal.

use fusor_vm::{Error, Result, Signal};
use std::cell::Cell;
use std::time::{Duration, Instant};

const MEMORY_POLL: Duration = Duration::from_millis(1);

thread_local! {
    /// The memory limit of the call that is running on this thread.
    static MEMORY_LIMIT: Cell<Option<usize>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory: Option<usize>,
    /// When the running call began, and how much memory the process then held.
    start: Cell<Option<(Instant, usize)>>,
    last_poll: Cell<Option<Instant>>,
}

fn halt(kind: &str, message: String) -> Error {
    let mut error = Error::signal(Signal::Halt { exit_code: 1 }, message);
    error.kind = kind.into();
    error
}

fn check_memory(bytes: usize) -> Result<()> {
    let passed = MEMORY_LIMIT.get().filter(|&limit| bytes > limit);
    passed.map_or(Ok(()), |limit| {
        Err(halt("fusor.memory", format!("the code passed its memory limit of {limit} bytes")))
    })
}

pub fn resident_memory() -> Option<usize> {
    memory_stats::memory_stats().map(|stats| stats.physical_mem)
}

impl Limits {
    pub fn during<T>(&self, call: impl FnOnce() -> T) -> T {
        let held = self
            .memory
            .and_then(|_| resident_memory())
            .inspect(|_| fusor_vm::guard_large_sizes(check_memory));
        self.start.set(Some((Instant::now(), held.unwrap_or(0))));
        let outer = MEMORY_LIMIT.replace(self.memory);
        let result = call();
        MEMORY_LIMIT.set(outer);
        result
    }

    pub fn check(&self) -> Result<()> {
        let (Some((start, held)), now) = (self.start.get(), Instant::now()) else { return Ok(()) };
        if let Some(limit) = self.time.filter(|&limit| now - start > limit) {
            return Err(halt("fusor.timeout", format!("the code passed its time limit of {limit:?}")));
        }
        if self.memory.is_some() && self.last_poll.get().is_none_or(|last| now - last > MEMORY_POLL) {
            self.last_poll.set(Some(now));
            check_memory(resident_memory().unwrap_or(0).saturating_sub(held))?;
        }
        Ok(())
    }
}
