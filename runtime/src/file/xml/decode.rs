//! From the bytes of XML to its text, by the encoding that it declares.

use crate::diagnostic::{Finding, FindingKind, excerpt};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The text, the bytes if they are not that text, and what is wrong with them.
pub(super) fn decode(bytes: Vec<u8>, was_utf16: bool) -> (String, Option<Vec<u8>>, Vec<Finding>) {
    let fault = |message: String| Finding::error(FindingKind::Syntax, "encoding", message);
    let (encoding, problem) = match label(&bytes).filter(|_| !was_utf16) {
        Some(label) => named(&label, &bytes),
        None => (UTF_8, None),
    };
    let mut findings = Vec::from_iter(problem.map(|problem| fault(problem).at(0)));
    let bytes = match encoding == UTF_8 {
        true => match String::from_utf8(bytes) {
            Ok(text) => return (text, None, findings),
            Err(error) => error.into_bytes(),
        },
        false => bytes,
    };

    let (mut text, _, is_malformed) = encoding.decode(&bytes);
    if is_malformed {
        let message =
            format!("this is not {}, so the file was read as Windows-1252", encoding.name());
        findings.push(fault(message).at(text.find('\u{fffd}').unwrap_or(0)));
        text = WINDOWS_1252.decode_without_bom_handling(&bytes).0;
    }
    (text.into_owned(), Some(bytes), findings)
}

fn label(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let declaration = start.trim_start_matches('\u{feff}').trim_start().strip_prefix("<?xml")?;
    let (_, rest) = declaration.split_once("?>")?.0.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1).map(str::to_owned)
}

/// What to read the bytes as, and why that is not what the label says.
fn named(label: &str, bytes: &[u8]) -> (&'static Encoding, Option<String>) {
    let declares = format!("the file declares the encoding `{}`", excerpt(label));
    // The library takes ASCII for Windows-1252.
    let is_ascii = ["ascii", "us-ascii"].iter().any(|name| name.eq_ignore_ascii_case(label));
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        _ if is_ascii && !bytes.is_ascii() => {
            (UTF_8, Some(format!("{declares}, and has other bytes; it was read as UTF-8")))
        }
        Some(encoding) if encoding.output_encoding() == encoding => (encoding, None),
        Some(_) => (UTF_8, Some(format!("{declares}, and is not in it; it was read as UTF-8"))),
        None => (UTF_8, Some(format!("{declares}, which is not handled; it was read as UTF-8"))),
    }
}
