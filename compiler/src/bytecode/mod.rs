//! The portable bytecode: what the compiler emits, files store and the VM loads.

mod disassemble;
mod op;
mod operand;
mod unit;
mod verify;

pub use disassemble::disassemble;
pub use op::{Flow, OPCODES, Op};
pub use operand::*;
pub use unit::*;
pub use verify::{VerifyError, verify};
