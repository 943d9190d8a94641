//! Variables that are named by text, or may be missing.

use crate::prelude::*;

/// Whether a value is null. Anything missing along its path counts as null.
///
/// ```cfml
/// writeOutput(isNull(settings.theme.colour)); // expect: true
/// ```
#[builtin(intrinsic = IsNull)]
fn is_null(object: &Value) -> bool {
    object.is_null()
}

/// Whether a variable, named by a dotted path, exists and is not null.
///
/// ```cfml
/// user = { name: "Ada" };
/// writeOutput(isDefined("user.name") & " " & isDefined("user.age")); // expect: true false
/// ```
#[builtin(scopes, intrinsic = IsDefined)]
fn is_defined(vm: &mut Vm, #[alias("variableName")] variable: Str) -> Result<bool> {
    Ok(vm.get_variable(&variable)?.is_some())
}
