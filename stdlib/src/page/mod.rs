//! The tags that shape a page and its response, as far as a command has those.

mod caller;
mod component_tags;
mod context;
mod custom_tags;
mod request;
mod response;
mod transactions;
mod visitor;
mod writing;

pub(crate) use response::{Incoming, Response};
pub(crate) use writing::{finish, limit_time};

use crate::prelude::*;

/// What a tag returns to have its body run once, and `action` after it, however the body ends.
pub(crate) fn on_leaving(action: impl Fn(&mut Vm) -> Result<()> + 'static) -> Value {
    Value::object(OnLeaving(action))
}

struct OnLeaving<F>(F);

impl<F: Fn(&mut Vm) -> Result<()> + 'static> Object for OnLeaving<F> {
    fn type_name(&self) -> &str {
        "tag"
    }

    fn as_body_tag(&self) -> Option<&dyn BodyTag> {
        Some(self)
    }
}

impl<F: Fn(&mut Vm) -> Result<()>> BodyTag for OnLeaving<F> {
    fn leave(&self, vm: &mut Vm, _: Handled) -> Result<()> {
        (self.0)(vm)
    }
}
