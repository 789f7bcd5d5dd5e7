//! Finds which schemas a file or a folder holds, without parsing them.

use crate::protocols;
use express_codegen::Source;
use express_runtime::__command::version_in;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// As for the parser.
const MAX_BYTES: u64 = 256 << 20;

/// A schema's text.
#[derive(Clone, PartialEq)]
pub struct SchemaText {
    pub name: String,
    pub path: PathBuf,
    /// Those that the object identifier of its edition may have.
    pub versions: Vec<i64>,
    /// Of the whole file, to tell a copy from another version.
    pub checksum: u64,
}

impl SchemaText {
    /// All that a file or a folder holds, whatever its root is called.
    pub fn whole(path: PathBuf) -> Self {
        Self { name: String::new(), path, versions: Vec::new(), checksum: 0 }
    }
}

pub fn scan(root: &Path) -> Result<Vec<SchemaText>, String> {
    if root == "-" {
        let stdin = express_codegen::__catalogue::read(root).map_err(|error| error.to_string())?;
        return Ok(in_sources(&[stdin]));
    }
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let is_schema = |path: &Path| {
        path.extension().is_some_and(|end| {
            end.eq_ignore_ascii_case("exp") || end.eq_ignore_ascii_case("express")
        })
    };
    let mut found = Vec::new();
    for entry in WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible)
    {
        let entry = match entry {
            Err(error) if error.depth() == 0 => {
                return Err(format!("cannot read {}: {error}", root.display()));
            }
            // One broken link need not hide the other schemas.
            Err(_) => continue,
            Ok(entry) => entry,
        };
        if entry.file_type().is_file() && (entry.depth() == 0 || is_schema(entry.path())) {
            let mut bytes = Vec::new();
            std::fs::File::open(entry.path())
                .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
                .map_err(|error| format!("cannot read {}: {error}", entry.path().display()))?;
            found.extend(schemas_in(Source::decode("", &bytes).text(), entry.path()));
        }
    }
    Ok(found)
}

/// The path of each is the name of its source.
pub fn in_sources(sources: &[Source]) -> Vec<SchemaText> {
    sources.iter().flat_map(|source| schemas_in(source.text(), source.name().as_ref())).collect()
}

fn schemas_in(text: &str, path: &Path) -> Vec<SchemaText> {
    let mut found = Vec::new();
    let mut words = Words { text, at: 0 };
    let mut preface = 0;
    let checksum = BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
    while let Some(word) = words.next() {
        if word.eq_ignore_ascii_case("END_SCHEMA") {
            preface = words.at;
        } else if word.eq_ignore_ascii_case("SCHEMA")
            && let Some(name) = words.next()
        {
            let head = text[words.at..].find(';').map_or(words.at, |length| words.at + length);
            let versions = versions(name, &text[preface..head]);
            found.push(SchemaText {
                name: name.to_owned(),
                path: path.to_owned(),
                versions,
                checksum,
            });
            preface = words.at;
        }
    }
    found
}

/// `head` is the schema's first line, and the remarks before it.
fn versions(name: &str, head: &str) -> Vec<i64> {
    let editions = protocols::of_schema(name).into_iter().flat_map(|protocol| &protocol.editions);
    // An edition names the one that it supersedes after itself.
    let marked =
        editions.filter_map(|edition| Some((head.find(&edition.mark)?, &edition.versions))).min();
    marked.map_or_else(|| Vec::from_iter(version_in(head)), |(_, versions)| versions.clone())
}

/// The words that are in no remark and no string.
struct Words<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Iterator for Words<'t> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        let bytes = self.text.as_bytes();
        let mut open_remarks = 0;
        loop {
            let rest = bytes.get(self.at..).filter(|rest| !rest.is_empty())?;
            let through = |end: u8| {
                rest[1..].iter().position(|&byte| byte == end).map_or(rest.len(), |at| at + 2)
            };
            self.at += match rest {
                [b'(', b'*', ..] => {
                    open_remarks += 1;
                    2
                }
                [b'*', b')', ..] if open_remarks > 0 => {
                    open_remarks -= 1;
                    2
                }
                _ if open_remarks > 0 => 1,
                [b'-', b'-', ..] => through(b'\n'),
                [b'\'', ..] => through(b'\''),
                [first, ..] if first.is_ascii_alphabetic() => {
                    let start = self.at;
                    self.at += rest
                        .iter()
                        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
                        .count();
                    return Some(&self.text[start..self.at]);
                }
                _ => 1,
            };
        }
    }
}
