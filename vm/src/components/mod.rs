//! Components: classes, how they are found, and their instances.

mod class;
mod instance;
mod resolve;

pub use class::Class;
pub(crate) use class::Methods;
