//! The struct functions, and the orders of sorted structs.

mod callbacks;
mod keys;
mod kinds;
pub(crate) mod metadata;
pub(crate) mod navigation;
mod nested;
pub(crate) mod orders;
mod sorting;

pub(crate) use keys::Given;
pub(crate) use sorting::descends;
