//! The loader and the verifier. With the checksum repaired, whatever they accept is listed and run.

#![no_main]

use fusor_compiler::bundle::{Bundle, seal};
use fusor_compiler::bytecode::disassemble;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = Bundle::open(bytes.into());
    let mut bytes = bytes.to_vec();
    seal(&mut bytes);
    let Ok(bundle) = Bundle::open(bytes).map(Arc::new) else { return };
    for member in bundle.members() {
        if let Ok(Some(unit)) = bundle.unit(member, false) {
            disassemble(&unit);
        }
    }
    let Some(entry) = &bundle.manifest().entry else { return };
    let (mut vm, root) = (fusor_fuzz::confined_vm(), Path::new(fusor_fuzz::ROOT));
    vm.mount(&bundle, root);
    fusor_fuzz::allow(Duration::from_millis(20));
    _ = fusor_stdlib::run_request(&mut vm, &root.join(entry));
});
