//! Holds the crate to its layers, which docs/architecture.md describes.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom. Each may use those before it.
const ROOMS: [&str; 11] = [
    "schema",
    "value",
    "diagnostic",
    "store",
    "part21",
    "xml",
    "file",
    "edit",
    "eval",
    "validate",
    "typed",
];

/// The tables name the type of a rule's function, as generated code needs.
const THE_ONE_EDGE_UP: (&str, &str) = ("schema/rules.rs", "eval");

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The path of each file from `src`, and its text.
fn files_in(folder: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(source_folder().join(folder)).unwrap().map(Result::unwrap) {
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            files.extend(files_in(&path));
        } else {
            files.push((path, fs::read_to_string(entry.path()).unwrap()));
        }
    }
    files
}

/// What follows each path in the code that starts at the crate's root, however it gets there.
fn named_from_the_root(path: &str, text: &str) -> Vec<String> {
    let depth = path.matches('/').count() + usize::from(!path.ends_with("mod.rs"));
    let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    let code = code.collect::<String>().replace("$crate::", "");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let name = |rest: &str| rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    code.split("crate::").skip(1).map(name).collect()
}

fn forbidden_names(path: &str, text: &str) -> Vec<String> {
    let level = ROOMS.iter().position(|room| path.split('/').next() == Some(room)).unwrap();
    let mut names = named_from_the_root(path, text);
    names.retain(|name| !ROOMS[..=level].contains(&&**name) && (path, &**name) != THE_ONE_EDGE_UP);
    names
}

#[test]
fn a_module_names_only_its_own_room_and_those_below() {
    for (path, text) in ROOMS.into_iter().flat_map(files_in) {
        let forbidden = forbidden_names(&path, &text);
        assert!(
            forbidden.is_empty(),
            "{path} reaches up to, or through the root for, {forbidden:?}"
        );
    }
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
        assert_eq!(forbidden_names("store/a.rs", code).len(), 1, "{code}");
    }
}

#[test]
fn every_module_is_in_a_room() {
    for entry in fs::read_dir(source_folder()).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        assert!(ROOMS.contains(&&*name) || ["lib.rs", "sources.rs"].contains(&&*name), "{name}");
    }
}

#[test]
fn the_reader_and_the_writer_know_nothing_of_each_other() {
    for (path, text) in [files_in("part21/read"), files_in("part21/write")].concat() {
        assert!(!text.contains("crate::part21") && !text.contains("super::super"), "{path}");
    }
}

#[test]
fn the_two_formats_know_nothing_of_each_other() {
    for (path, text) in files_in("xml") {
        assert!(!text.contains("crate::part21"), "{path}");
    }
}
