//! Runs the commands that the manual shows, and holds them to what it says they print.

use super::{command, folder, ran};
use std::fs;
use std::path::Path;

/// In a copy of `example`. What a command prints is its standard output, and then its errors.
#[track_caller]
fn check(page: &str, example: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = folder(&[]);
    for entry in fs::read_dir(root.join(example)).unwrap().flatten() {
        if entry.path().is_file() {
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
    }
    let text = fs::read_to_string(root.join(page)).unwrap();
    let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("\n```").next());
    let runs: Vec<&str> = blocks.flat_map(|block| block.split("\n$ express ").skip(1)).collect();
    assert!(!runs.is_empty());
    for run in runs {
        let (arguments, shown) = run.split_once('\n').unwrap_or((run, ""));
        let printed = ran(&mut command(&folder, arguments));
        let text = (printed.stdout + &printed.stderr).replace(['\u{feff}', '\r'], "");
        assert_eq!(text.trim_end(), shown, "{arguments}");
    }
}

#[test]
fn updating_a_schema_goes_as_the_manual_says() {
    check("docs/migrating.md", "examples/updating");
    let manual = include_str!("../../../docs/migrating.md");
    assert!(manual.contains(include_str!("../../../examples/updating/v1-to-v2.map")));
}

#[test]
fn a_sheet_goes_out_and_back_as_the_manual_says() {
    check("docs/sheets.md", "docs/sheets");
    assert!(
        include_str!("../../../docs/sheets.md")
            .contains(include_str!("../../../docs/sheets/edits.csv"))
    );
}

#[test]
fn outputs_are_written_as_the_manual_says() {
    check("docs/command-line.md", "docs/sheets");
}

#[test]
fn an_ids_is_checked_as_the_manual_says() {
    check("docs/ids.md", "docs/ids");
    assert!(
        include_str!("../../../docs/ids.md").contains(include_str!("../../../docs/ids/doors.ids"))
    );
}
