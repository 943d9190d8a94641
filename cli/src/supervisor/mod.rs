//! Stops the programs of this process at Ctrl-C, or past the limits on time and memory.
//!
//! A cause is first raised as a flag, which every VM turns into an error that no script code sees. If the
//! process has not ended soon after, something is busy that never looks at the flag, and it is ended by force.

#[cfg(unix)]
#[allow(unsafe_code)]
mod interrupt;
mod limits;

pub use limits::Limits;

use fusor_vm::{Error, Result, Signal, Vm};
use std::io::Write;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// How long a program has to stop by itself.
const GRACE: Duration = Duration::from_secs(1);
const MEMORY_POLL: Duration = Duration::from_millis(2);
const TIME_POLL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Interrupt = 1,
    Time,
    Memory,
}

/// Zero, or the first [`Cause`] met.
static STOP: AtomicU8 = AtomicU8::new(0);
static LIMITS: OnceLock<Limits> = OnceLock::new();
/// `None` while no program runs.
static STARTED: Mutex<Option<Instant>> = Mutex::new(None);
/// The process holds a user's session, which one Ctrl-C must never end.
static IS_INTERACTIVE: AtomicBool = AtomicBool::new(false);

fn started() -> MutexGuard<'static, Option<Instant>> {
    STARTED.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cause {
    fn raised() -> Option<Self> {
        [Self::Interrupt, Self::Time, Self::Memory]
            .get(usize::from(STOP.load(Relaxed)).checked_sub(1)?)
            .copied()
    }

    fn raise(self) {
        _ = STOP.compare_exchange(0, self as u8, Relaxed, Relaxed);
    }

    const fn exit_code(self) -> u8 {
        if matches!(self, Self::Interrupt) { 130 } else { 1 }
    }

    fn message(self) -> String {
        let limits = LIMITS.get().copied().unwrap_or_default();
        match self {
            Self::Interrupt => "interrupted".into(),
            Self::Time => limits.time_message(),
            Self::Memory => limits.memory_message(),
        }
    }
}

/// Starts to watch the process. The limits of the first call hold for all its VMs together.
pub fn start(limits: Limits) -> Result<()> {
    if LIMITS.set(limits).is_err() {
        return Ok(());
    }
    #[cfg(unix)]
    interrupt::listen();
    if limits.timeout.is_none() && limits.max_memory.is_none() {
        return Ok(());
    }
    if limits.max_memory.is_some() && memory_stats::memory_stats().is_none() {
        return Err(Error::unsupported("on this system, --max-memory"));
    }
    *started() = (!IS_INTERACTIVE.load(Relaxed)).then(Instant::now);
    let watcher = std::thread::Builder::new().spawn(move || watch(limits));
    watcher.map(drop).map_err(|error| Error::application(format!("can't watch the limits: {error}")))
}

/// Makes a VM of this thread stop when the process must.
pub fn attach(vm: &mut Vm) {
    fusor_vm::guard_large_sizes(check_size);
    vm.tick_hooks.push(Rc::new(|_| check()));
}

/// The error that ends the command, once there is a cause.
pub fn check() -> Result<()> {
    Cause::raised().map_or(Ok(()), |cause| {
        Err(Error::signal(Signal::Halt { exit_code: cause.exit_code() }, cause.message()))
    })
}

/// For a session that outlives its programs: stops the clock, and forgets any cause, until [`resume`].
pub fn pause() {
    IS_INTERACTIVE.store(true, Relaxed);
    restart(None);
}

/// Gives the next program of a session the whole time limit.
pub fn resume() {
    restart(Some(Instant::now()));
}

fn restart(at: Option<Instant>) {
    let mut started = started();
    *started = at;
    STOP.store(0, Relaxed);
    #[cfg(unix)]
    interrupt::forget();
}

fn check_size(bytes: usize) -> Result<()> {
    if LIMITS.get().and_then(|limits| limits.max_memory).is_some_and(|limit| bytes > limit) {
        Cause::Memory.raise();
    }
    check()
}

/// Sampling the process's resident memory costs allocations nothing, and counts stacks and libraries too.
fn watch(limits: Limits) {
    let mut overdue_since = None;
    loop {
        std::thread::sleep(if limits.max_memory.is_some() { MEMORY_POLL } else { TIME_POLL });
        let started = started();
        let Some(start) = *started else { continue };
        if limits.timeout.is_some_and(|timeout| start.elapsed() >= timeout) {
            Cause::Time.raise();
        }
        if let Some(limit) = limits.max_memory {
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
            if used > limit {
                Cause::Memory.raise();
            }
            if used > limits::forced_stop_at(limit) {
                force_exit(Cause::Memory);
            }
        }
        if let Some(cause) = Cause::raised().filter(|&cause| cause != Cause::Interrupt) {
            let since = overdue_since.filter(|&since| since >= start).unwrap_or_else(Instant::now);
            overdue_since = Some(since);
            if since.elapsed() > GRACE {
                force_exit(cause);
            }
        }
    }
}

fn force_exit(cause: Cause) -> ! {
    _ = writeln!(std::io::stderr(), "error: {}", cause.message());
    std::process::exit(cause.exit_code().into())
}
