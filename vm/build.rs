//! Decides whether instructions may jump straight to the next one; see `src/interpreter/threaded`.

fn main() {
    let is =
        |variable, values: &[&str]| std::env::var(variable).is_ok_and(|it| values.contains(&it.as_str()));
    // Only the optimiser turns a call in tail position into a jump, and not on every processor.
    if is("OPT_LEVEL", &["2", "3"])
        && is("CARGO_CFG_TARGET_ARCH", &["x86_64", "aarch64"])
        && std::env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && std::env::var_os("CARGO_CFG_SANITIZE").is_none()
    {
        println!("cargo::rustc-cfg=tail_calls");
    }
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    println!("cargo::rerun-if-changed=build.rs");
}
