//! What the commands `test`, `check`, `bench` and `repl` do, apart from reading flags and showing results.

pub mod bench;
pub mod check;
pub mod coverage;
pub mod session;
pub mod sources;
pub mod testing;
