//! Holds each crate to its layers, which docs/architecture.md describes.

use std::fs;
use std::path::Path;

/// Each crate's rooms, from the bottom. A room may use those before it.
const CRATES: [(&str, &str); 7] = [
    (
        "runtime",
        "order schema value diagnostic store part21 xml file edit eval validate migrate typed serial sources",
    ),
    ("codegen", "base load ir check docs plan emit interpret output inspect"),
    (
        "ifc",
        "read global_id edit relations units templates properties check authoring import elements sheet ids tree releases",
    ),
    (
        "catalogue",
        "protocols waivers checks standalone tables scan rule_prose catalogue choose mappings versions",
    ),
    ("checks", "reading library"),
    ("cli", "console files schema model commands"),
    ("web", "host files open model schema"),
];

/// The tables name the type of a rule's function, as generated code needs.
const THE_ONE_EDGE_UP: (&str, &str) = ("schema/rules.rs", "eval");

/// The path of each file from the crate's `src`, and its text.
fn files_of(name: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name).join("src");
    let paths = walkdir::WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| {
        let relative = path.strip_prefix(&folder).unwrap().to_string_lossy().replace('\\', "/");
        (relative, fs::read_to_string(path).unwrap())
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "rs")).map(read).collect()
}

/// Without its comments, and with each path that climbs `levels` from the root spelt as `root`.
fn code_of(path: &str, text: &str, levels: usize, root: &str) -> String {
    let depth = path.matches('/').count() + usize::from(!path.ends_with("mod.rs"));
    let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    code.collect::<String>()
        .replace("$crate::", "")
        .replace(&"super::".repeat(depth - levels), root)
}

/// What a file names through the root, and is not its own room or one below.
fn forbidden_names(rooms: &str, path: &str, text: &str) -> Vec<String> {
    let rooms: Vec<&str> = rooms.split(' ').collect();
    let room = path.split(['/', '.']).next().unwrap();
    let level = rooms.iter().position(|known| *known == room);
    let allowed = &rooms[..=level.unwrap_or_else(|| panic!("{path} is in no room"))];
    let name = |rest: &str| -> String {
        rest.chars().take_while(|&letter| letter.is_alphanumeric() || letter == '_').collect()
    };
    let code = code_of(path, text, 0, "crate::");
    let names = code.split("crate::").skip(1).map(name);
    names.filter(|name| !allowed.contains(&&**name) && (path, &**name) != THE_ONE_EDGE_UP).collect()
}

#[test]
fn a_module_names_only_its_own_room_and_those_below() {
    let mut faults = Vec::new();
    for (name, rooms) in CRATES {
        for (path, text) in files_of(name) {
            if !["lib.rs", "main.rs"].contains(&&*path) {
                let forbidden = forbidden_names(rooms, &path, &text).into_iter();
                faults.extend(forbidden.map(|used| format!("{name}/{path} uses `{used}`")));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn every_way_of_reaching_up_is_seen() {
    for code in [
        "use crate::eval::Val;",
        "use crate::{eval, value};",
        "use crate::Model;",
        "use super::super::typed::View;",
        "fn f() { crate::edit::g() }",
    ] {
        assert_eq!(forbidden_names(CRATES[0].1, "store/a.rs", code).len(), 1, "{code}");
    }
}

#[test]
fn no_command_imports_another() {
    let mut commands = files_of("cli");
    commands.retain(|(path, _)| path.starts_with("commands/") && path != "commands/mod.rs");
    assert!(commands.len() > 10);
    for (path, text) in commands {
        let code = code_of(&path, &text, 1, "crate::commands::");
        assert!(!code.contains("crate::commands"), "{path}");
    }
}

#[test]
fn the_reader_and_the_writer_know_nothing_of_each_other() {
    for (path, text) in files_of("runtime") {
        if path.starts_with("part21/read/") || path.starts_with("part21/write/") {
            assert!(!text.contains("crate::part21") && !text.contains("super::super"), "{path}");
        }
    }
}

#[test]
fn xml_knows_part_21_only_where_it_prints_records_for_the_store() {
    for (path, text) in files_of("runtime").iter().filter(|(path, _)| path.starts_with("xml/")) {
        assert_eq!(text.contains("crate::part21"), path == "xml/read/records.rs", "{path}");
    }
}
