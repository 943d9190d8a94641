//! `runAsync` and the futures that it gives.

use super::scheduler::{self, Thread};
use crate::prelude::*;
use std::rc::Rc;

struct Future {
    thread: Rc<Thread>,
    /// In milliseconds, for each wait.
    timeout: Option<f64>,
}

impl Object for Future {
    fn type_name(&self) -> &str {
        "future"
    }

    fn member_types(&self) -> &'static [&'static str] {
        &["future", "java.util.concurrent.Future"]
    }
}

impl ObjectArgument for Future {
    const TYPE_NAME: &'static str = "future";
}

fn launch(vm: &mut Vm, function: Function, argument: Option<Value>, timeout: Option<f64>) -> Value {
    let variables = vm.variables();
    let run = move |vm: &mut Vm| {
        vm.call_on(&function, Some(variables), Arguments::positional(argument.as_slice()), None)
    };
    Value::object(Future { thread: scheduler::spawn(vm, None, Struct::new(), Box::new(run)), timeout })
}

/// Calls a function in a thread, and gives a future of its result. `timeout` limits `get`, in milliseconds.
///
/// ```cfml
/// writeOutput(runAsync(() => 6 * 7).get()); // expect: 42
/// ```
#[builtin]
fn run_async(
    vm: &mut Vm,
    #[alias("callback", "udf", "function")] closure: Function,
    timeout: Option<f64>,
) -> Value {
    launch(vm, closure, None, timeout)
}

/// Waits for the result, or throws what the function threw.
///
/// ```cfml
/// writeOutput(runAsync(() => "ready").get(1000)); // expect: ready
/// ```
#[method(member = "future.get")]
fn get(vm: &mut Vm, future: &Future, timeout: Option<f64>) -> Result<Value> {
    let thread = &future.thread;
    scheduler::wait_until(vm, scheduler::deadline(timeout.or(future.timeout)), || is_done(future))?;
    match thread.outcome.get() {
        _ if is_cancelled(future) => {
            Err(Error::new("java.util.concurrent.CancellationException", "the future was cancelled"))
        }
        Some(outcome) => outcome.clone(),
        None => Err(Error::new("java.util.concurrent.TimeoutException", "the future did not end in time")),
    }
}

/// Waits for the result, and gives the future of a function called with it. A failure is passed on instead.
///
/// ```cfml
/// writeOutput(runAsync(() => 1).then((n) => n + 1).get()); // expect: 2
/// ```
#[method(member = "future.then")]
fn then(
    vm: &mut Vm,
    future: &Future,
    #[alias("callback", "udf", "function")] closure: Function,
    timeout: Option<f64>,
) -> Result<Value> {
    Ok(match settle(vm, future)? {
        Ok(result) => launch(vm, closure, Some(result), timeout),
        Err(error) => launch(vm, Function::native("failed", move |_, _| Err(error.clone())), None, timeout),
    })
}

/// Waits for the result, and on a failure gives the future of a function called with the error.
///
/// ```cfml
/// writeOutput(runAsync(() => { throw "no luck"; }).error((e) => e.message).get()); // expect: no luck
/// ```
#[method(member = "future.error")]
fn error(
    vm: &mut Vm,
    future: &Future,
    #[alias("callback", "udf", "function")] closure: Function,
    timeout: Option<f64>,
) -> Result<Value> {
    let Err(error) = settle(vm, future)? else {
        return Ok(Value::object(Future { thread: future.thread.clone(), timeout }));
    };
    let caught = vm.error_struct(&error);
    Ok(launch(vm, closure, Some(caught.into()), timeout))
}

/// The future's outcome. The outer error is one that no program may handle.
fn settle(vm: &mut Vm, future: &Future) -> Result<Result<Value>> {
    match get(vm, future, None) {
        Err(error) if error.signal != Signal::Throw => Err(error),
        outcome => Ok(outcome),
    }
}

/// Stops the function, and says whether it had yet to end.
///
/// ```cfml
/// writeOutput(runAsync(() => sleep(60000)).cancel()); // expect: true
/// ```
#[method(member = "future.cancel")]
fn cancel(future: &Future) -> bool {
    !is_done(future) && !future.thread.must_stop.replace(true)
}

/// Whether `cancel` stopped it.
///
/// ```cfml
/// writeOutput(runAsync(() => 1).isCancelled()); // expect: false
/// ```
#[method(member = "future.isCancelled")]
fn is_cancelled(future: &Future) -> bool {
    future.thread.must_stop.get()
}

/// Whether it has a result, has failed or was cancelled.
///
/// ```cfml
/// future = runAsync(() => 1);
/// future.get();
/// writeOutput(future.isDone()); // expect: true
/// ```
#[method(member = "future.isDone")]
fn is_done(future: &Future) -> bool {
    future.thread.has_ended() || is_cancelled(future)
}
