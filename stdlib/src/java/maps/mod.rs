//! Java's maps and sets. A map is a case-sensitive struct that has Java's methods too, and a set is a view of a
//! map that nobody else holds.

mod classes;
mod entries;
mod keys;
mod methods;
mod trees;
mod views;

pub(super) use classes::{as_comparator, check_capacity};
pub(crate) use entries::{entry, no_such_element};
pub(super) use keys::are_equal;
pub(super) use views::items_of;
pub(crate) use views::java_text;
