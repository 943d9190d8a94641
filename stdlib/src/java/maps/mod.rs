//! Java's maps and sets. A map is a case-sensitive struct that has Java's methods too, and a set is a view of a
//! map that nobody else holds.

mod classes;
mod entries;
mod keys;
mod methods;
mod trees;
mod views;
