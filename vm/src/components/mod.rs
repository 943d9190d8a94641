//! Components: classes, how they are found, and their instances.

mod class;
mod instance;
mod members;
mod resolve;

pub use class::Class;
pub(crate) use class::Methods;
