//! Gets a model's text out of a zip or gzip file.

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::store::Archive;
use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

/// In edition 3 of ISO 10303-21, the member of a zip file that all others hang from.
pub(super) const ROOT_MEMBER: &str = "ISO-10303.p21";

/// How much of each member is read to tell what it is.
const SNIFFED_BYTES: u64 = 8192;

type Zip<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

struct Member {
    index: usize,
    name: String,
    content: Content,
}

enum Content {
    Model,
    Xml,
    Other,
    /// It is encrypted, or packed by a method that we lack.
    Unreadable(String),
}

pub(super) fn unpack(bytes: Vec<u8>, limit: u64) -> Result<(Vec<u8>, Archive)> {
    if bytes[0] == 0x1F {
        let (text, name) = gunzip(&bytes, limit)?;
        return Ok((text, Archive { bytes, entry: None, name }));
    }
    let mut zip = Zip::new(Cursor::new(&bytes)).map_err(broken)?;
    let Member { index, name, .. } = choose(members(&mut zip)?)?;
    let entry = zip.by_index(index).map_err(broken)?;
    if entry.size() > limit {
        return Err(too_large(limit));
    }
    let mut text = Vec::new();
    inflate(entry, limit, &mut text)?;
    Ok((text, Archive { bytes, entry: Some(index), name }))
}

/// The text, and the name that the header gives it. Zeros may pad the end, as tape blocks do.
fn gunzip(mut rest: &[u8], limit: u64) -> Result<(Vec<u8>, String)> {
    let mut text = Vec::new();
    let mut name = None;
    while rest.iter().any(|&byte| byte != 0) {
        let mut member = flate2::bufread::GzDecoder::new(&mut rest);
        inflate(&mut member, limit, &mut text)?;
        let stored_name = member.header().and_then(|header| header.filename()).unwrap_or_default();
        name.get_or_insert_with(|| String::from_utf8_lossy(stored_name).into_owned());
    }
    Ok((text, name.unwrap_or_default()))
}

fn inflate(packed: impl Read, limit: u64, text: &mut Vec<u8>) -> Result<()> {
    let room = limit.saturating_add(1) - text.len() as u64;
    packed.take(room).read_to_end(text).map_err(broken)?;
    if text.len() as u64 > limit { Err(too_large(limit)) } else { Ok(()) }
}

fn members(zip: &mut Zip<'_>) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for index in 0..zip.len() {
        let name =
            String::from_utf8_lossy(zip.by_index_raw(index).map_err(broken)?.name_raw()).into();
        let content =
            sniff(zip, index).unwrap_or_else(|error| Content::Unreadable(error.to_string()));
        members.push(Member { index, name, content });
    }
    Ok(members)
}

fn sniff(zip: &mut Zip<'_>, index: usize) -> zip::result::ZipResult<Content> {
    let mut start = Vec::new();
    zip.by_index(index)?.take(SNIFFED_BYTES).read_to_end(&mut start)?;
    // This leaves the ASCII of any encoding, without its byte order mark.
    start.retain(|byte| matches!(byte, 1..=127));
    Ok(match after_comments(&start.to_ascii_uppercase()) {
        text if text.starts_with(b"ISO-10303-21") => Content::Model,
        [b'<', ..] => Content::Xml,
        _ => Content::Other,
    })
}

fn after_comments(mut text: &[u8]) -> &[u8] {
    while let Some(inside) = text.trim_ascii_start().strip_prefix(b"/*")
        && let Some(end) = memchr::memmem::find(inside, b"*/")
    {
        text = &inside[end + 2..];
    }
    text.trim_ascii_start()
}

fn choose(mut members: Vec<Member>) -> Result<Member> {
    if let Some(root) = members.iter().position(|member| member.name == ROOT_MEMBER) {
        return Ok(members.swap_remove(root));
    }
    let has_part21 = members.iter().any(|member| matches!(member.content, Content::Model));
    // A plain `.xml` beside a more telling name is as likely a manifest.
    let is_telling = |member: &Member| {
        member
            .extension()
            .to_string_lossy()
            .strip_suffix("xml")
            .is_some_and(|stem| !stem.is_empty())
    };
    let has_telling = members.iter().any(is_telling);
    let is_a_model = |member: &Member| match member.content {
        Content::Model => true,
        Content::Xml if cfg!(feature = "xml") && !has_part21 => {
            is_telling(member) || !has_telling && member.extension() == "xml"
        }
        _ => false,
    };
    let (mut models, others): (Vec<_>, Vec<_>) = members.into_iter().partition(is_a_model);
    if !models.iter().all(Member::is_prose) {
        models.retain(|model| !model.is_prose());
    }
    let Some(model) = models.pop() else { return Err(no_model(&others)) };
    let is_locked_twin = |other: &&Member| {
        matches!(other.content, Content::Unreadable(_)) && other.extension() == model.extension()
    };
    match 1 + models.len() + others.iter().filter(is_locked_twin).count() {
        1 => Ok(model),
        count => Err(holds(format_args!("{count} models; unpack the one you want"))),
    }
}

impl Member {
    fn extension(&self) -> std::ffi::OsString {
        Path::new(&self.name).extension().unwrap_or_default().to_ascii_lowercase()
    }

    /// A note may begin by quoting the first line of a model.
    fn is_prose(&self) -> bool {
        ["txt", "md", "log"].iter().any(|prose| self.extension() == *prose)
    }
}

fn no_model(members: &[Member]) -> Error {
    for member in members {
        if let Content::Unreadable(why) = &member.content {
            return broken(format_args!("{}: {why}", crate::diagnostic::excerpt(&member.name)));
        }
    }
    match members.iter().any(|member| matches!(member.content, Content::Xml)) {
        true => holds("XML, perhaps ifcXML, and no Part 21 file"),
        false => holds("no Part 21 file"),
    }
}

fn holds(what: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("this zip archive holds {what}"))
}

fn broken(error: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("cannot unpack the archive: {error}"))
}

fn too_large(limit: u64) -> Error {
    let message = format!("the archive unpacks to more than the limit of {limit} bytes");
    Error::new(ErrorKind::Limit, message)
}
