//! After a change of toolchain, `TRYBUILD=overwrite cargo test -p compile-fail-tests` renews the expected messages.

#[test]
fn misuse_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/cases/*.rs");
}
