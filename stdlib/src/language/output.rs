//! Writing to the page.

use crate::prelude::*;

/// Writes a value to the output.
///
/// ```cfml
/// writeOutput(1 + 1); // expect: 2
/// ```
#[builtin(alias = "echo")]
fn write_output(vm: &mut Vm, #[alias("value", "output")] string: &Value) -> Result<bool> {
    string.with_text(|text| vm.output.write(text))??;
    Ok(true)
}
