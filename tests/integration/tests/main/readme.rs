//! The README's first screen, whose schema `build.rs` generates, and other Rust that no doctest runs.

use integration_tests::readme::*;

#[test]
fn the_struct_is_what_the_schema_becomes() {
    let shown = include_str!("../../../../README.md").split("```rust\n").nth(1).unwrap();
    let shown = shown.split("```").next().unwrap();
    let generated = include_str!(concat!(env!("OUT_DIR"), "/readme/entities/tree.rs"));
    let code = generated.lines().filter(|line| !line.trim_start().starts_with("///"));
    crate::assert_has(code.map(|line| format!("{line}\n")).collect::<String>(), shown);
}

#[test]
fn the_code_that_uses_it_runs() -> runtime::Result<()> {
    include!(concat!(env!("OUT_DIR"), "/readme.rs"));
    Ok(())
}

#[test]
fn the_webassembly_that_the_manual_shows_is_the_examples() {
    let shown =
        include_str!("../../../../docs/browser.md").split("```rust,ignore\n").nth(1).unwrap();
    let shown = shown.split("```").next().unwrap();
    crate::assert_has(include_str!("../../../../examples/wasm/src/lib.rs").to_owned(), shown);
}
