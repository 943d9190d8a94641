//! The seam between the table and the orders that the library keeps over it.

use crate::{Result, Str, Struct, Value, Vm};
use std::any::Any;
use std::rc::Rc;

/// An order of keys other than insertion. The notifications come while the struct is borrowed, so they
/// only take note; sorting waits until the order is read.
pub trait KeyOrder: Any {
    fn inserted(&self, key: &Str);
    fn removed(&self, key: &Str);
    fn value_changed(&self, key: &Str);
    fn cleared(&self);

    /// Every key, in order.
    fn keys(&self, vm: &mut Vm, owner: &Struct) -> Result<Vec<Str>>;

    /// The first key, without listing the rest.
    fn first_key(&self, vm: &mut Vm, owner: &Struct) -> Result<Option<Str>>;

    /// The keys in the order last read, without running script code. Called before the keys change under a
    /// for-in that has taken only the first.
    fn settled_keys(&self) -> Vec<Str>;

    /// The same order, for a new struct without keys.
    fn emptied(&self) -> Rc<dyn KeyOrder>;

    /// Visits its comparator, if that is a script function.
    fn trace(&self, visit: &mut dyn FnMut(&Value));
}
