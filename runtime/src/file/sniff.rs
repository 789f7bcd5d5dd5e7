//! Tells what a file is by how it begins.

use crate::diagnostic::{Error, ErrorKind};

#[cfg(feature = "xml")]
pub(super) fn is_xml(text: &[u8]) -> bool {
    let start = beginning(text);
    start.starts_with(b"<") && !is_utf32(text) && memchr::memmem::find(&start, b"<html").is_none()
}

pub(super) fn is_utf32(text: &[u8]) -> bool {
    matches!(
        text,
        [0xFF, 0xFE, 0, 0, ..]
            | [0, 0, 0xFE, 0xFF, ..]
            | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..]
            | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..]
    )
}

/// In lower case.
fn beginning(text: &[u8]) -> Vec<u8> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
    text[..text.len().min(4096)].to_ascii_lowercase()
}

/// Says what a file is that does not begin as Part 21.
pub(super) fn not_part21(text: &[u8]) -> Error {
    let start = beginning(text);
    let has = |word: &str| memchr::memmem::find(&start, word.as_bytes()).is_some();
    let what = match start[..] {
        _ if is_utf32(text) => "this is text in UTF-32, which is not read: convert it to UTF-8",
        [] => "the file is empty",
        _ if start.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer: `git lfs pull` gets the file"
        }
        [b'<', ..] if has("<html") => "this is an HTML page, not a Part 21 file",
        [b'<', ..] => "this is XML, such as ifcXML, not a Part 21 file: it needs the `xml` feature",
        [b'{' | b'[', ..] => "this is JSON, not a Part 21 file",
        _ if start.starts_with(b"schema ") || start.starts_with(b"(*") => {
            "this is an EXPRESS schema, not a Part 21 file"
        }
        _ => "this is not a Part 21 file: it does not begin with `ISO-10303-21;`",
    };
    Error::new(ErrorKind::Format, what)
}
