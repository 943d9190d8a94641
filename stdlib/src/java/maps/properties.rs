//! `java.util.Properties`.

use super::classes::HASHTABLE;
use super::views::{Part, View};
use crate::prelude::*;

/// A `Hashtable` of text.
///
/// ```cfml
/// writeOutput(createObject("java", "java.util.Properties").init().getProperty("mode", "test")); // expect: test
/// ```
#[method(member = "class java.util.Properties.init")]
fn init(_class: &Value) -> Struct {
    let properties = Struct::case_sensitive(StructKind::Plain);
    properties.set_member_types(&["java.util.Properties", HASHTABLE, "java.util.Map"]);
    properties
}

/// Sets a property, and gives its former value.
///
/// ```cfml
/// settings = createObject("java", "java.util.Properties").init();
/// settings.setProperty("mode", "live");
/// writeOutput(settings.getProperty("mode")); // expect: live
/// ```
#[method(member = "java.util.Properties.setProperty")]
fn set_property(properties: Struct, key: Str, value: Str) -> Option<Value> {
    properties.insert(key, value)
}

/// The set of the keys.
///
/// ```cfml
/// settings = createObject("java", "java.util.Properties").init();
/// settings.setProperty("mode", "live");
/// writeOutput(settings.stringPropertyNames().toString()); // expect: [mode]
/// ```
#[method(member = "java.util.Properties.stringPropertyNames")]
fn string_property_names(properties: Struct) -> Value {
    Value::object(View::of(properties.shallow_copy(), Part::Keys))
}
