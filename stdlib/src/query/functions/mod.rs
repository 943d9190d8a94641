//! The builtins that make, read and change queries.

mod callbacks;
mod columns;
mod create;
mod java;
mod rows;
