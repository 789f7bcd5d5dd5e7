//! The example prints what the manual shows.

#[test]
fn it_prints_what_the_manual_shows() {
    let output =
        std::process::Command::new(env!("CARGO_BIN_EXE_updating-example")).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(printed.contains("Boskoop is 0.30 across"), "{printed}");
    assert!(include_str!("../../../docs/migrating.md").contains(&printed), "{printed}");
}
