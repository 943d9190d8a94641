//! Part of Fusor.
