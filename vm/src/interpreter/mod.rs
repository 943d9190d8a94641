//! Runs bytecode.
//!
//! `step` gives every portable instruction its whole meaning, in safe code. `dispatch` runs the common
//! cases of the specialised forms in `instr`, and hands everything else to `step`.

mod bind;
mod call;
#[allow(unsafe_code)]
mod dispatch;
mod frame;
mod instr;
mod members;
mod methods;
mod names;
mod sampling;
mod step;
mod unwind;

pub(crate) use frame::Frame;
pub use frame::MAX_CALL_DEPTH;
pub(crate) use instr::{Instr, specialize, type_mask};
pub use names::CallerScopes;
pub(crate) use sampling::Sampler;
