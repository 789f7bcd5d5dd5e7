//! What stands around the instances: the root and the header.

use super::Writer;
use crate::store::{Header, Moment, seconds_now};
use crate::xml::tokens::{is_a_uri, is_allowed};
use std::fmt::Write;

const OF_XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
const OF_PART_28: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";

impl<'l> Writer<'l> {
    /// Of the format's own elements and attributes.
    pub(super) fn prefix(&self) -> &'l str {
        if self.layout.is_old { "ex" } else { &self.layout.configuration.prefix }
    }

    pub(super) fn begin(&mut self, header: &Header) {
        let configuration = &self.layout.configuration;
        put!(self, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        if let Some(namespace) = &configuration.old_namespace {
            put!(self, "<ex:iso_10303_28 xmlns:ex=\"{OF_PART_28}\" xmlns:xsi=\"{OF_XSI}\"");
            put!(self, " version=\"2.0\">\n");
            self.header(header, "ex:iso_10303_28_header", "ex:");
            put!(self, "<uos id=\"uos_1\" xmlns=\"");
            self.escaped(namespace);
            put!(self, "\">\n");
        } else {
            put!(self, "<{} xmlns=\"", configuration.root);
            self.escaped(&configuration.namespace);
            put!(self, "\" xmlns:xsi=\"{OF_XSI}\" xmlns:{}=\"", configuration.prefix);
            self.escaped(&configuration.namespace);
            put!(self, "\">\n");
            self.header(header, "header", "");
        }
    }

    pub(super) fn end(&mut self) {
        match self.layout.is_old {
            true => put!(self, "</uos>\n</ex:iso_10303_28>\n"),
            false => put!(self, "</{}>\n", self.layout.configuration.root),
        }
    }

    /// The elements of a list are lines of one text. The old layout requires every field.
    fn header(&mut self, header: &Header, element: &str, prefix: &str) {
        let is_old = self.layout.is_old;
        if is_old && !is_a_name_for_a_file(&header.name) {
            self.warn_of_header(
                "the XSD wants a URI as the file's name, which was kept".to_owned(),
            );
        }
        put!(self, " <{element}>\n");
        for (name, text) in [
            ("name", header.name.clone()),
            ("time_stamp", self.time_stamp(&header.time_stamp)),
            ("author", header.author.join("\n")),
            ("organization", header.organization.join("\n")),
            ("preprocessor_version", header.preprocessor_version.clone()),
            ("originating_system", header.originating_system.clone()),
            ("authorization", header.authorization.clone()),
            ("documentation", header.description.join("\n")),
        ] {
            if !text.chars().all(is_allowed) {
                self.warn_of_header(format!("XML cannot hold a character of the header's {name}"));
            }
            if is_old || !text.is_empty() {
                put!(self, "  <{prefix}{name}>");
                for (place, line) in text.split('\n').enumerate() {
                    self.out += if place == 0 { "" } else { "\n" };
                    self.escaped(line);
                }
                put!(self, "</{prefix}{name}>\n");
            }
        }
        put!(self, " </{element}>\n");
    }

    fn time_stamp(&mut self, given: &str) -> String {
        if is_a_time(given) {
            return given.to_owned();
        }
        let (written, fate) = match self.layout.is_old {
            true => (Moment::at(seconds_now()).to_string(), "the time of writing stands for it"),
            false => (String::new(), "it is left out"),
        };
        if !given.is_empty() {
            let given = crate::diagnostic::excerpt(given);
            self.warn_of_header(format!("the time stamp `{given}` is no xs:dateTime, so {fate}"));
        }
        written
    }
}

/// An `xs:anyURI` may have as they are the characters that a URI would escape.
fn is_a_name_for_a_file(name: &str) -> bool {
    let needs_escape =
        |character: char| !character.is_ascii_graphic() || "<>\"{}|\\^`".contains(character);
    is_a_uri(&name.replace(needs_escape, "_"))
}

/// Whether it is an `xs:dateTime`.
fn is_a_time(text: &str) -> bool {
    let digits = text.replace(|character: char| character.is_ascii_digit(), "0");
    let Some(rest) = digits.strip_prefix("0000-00-00T00:00:00") else { return false };
    let zone = rest.strip_prefix(".0").map_or(rest, |fraction| fraction.trim_start_matches('0'));
    let field = |start: usize| text[start..start + 2].parse::<u8>().unwrap_or(0);
    let year = text[..4].parse().unwrap_or(0);
    ["", "Z", "+00:00", "-00:00"].contains(&zone)
        && year > 0
        && (1..=12).contains(&field(5))
        && (1..=crate::store::days_in_month(year, field(5))).contains(&field(8))
        && field(11) < 24
        && field(14) < 60
        && field(17) < 60
}
