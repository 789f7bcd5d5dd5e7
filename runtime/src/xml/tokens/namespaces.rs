//! Prefixes must be declared, and no two attributes of a tag may have one name.

use super::tag::{Name, TagAttribute};
use super::{Tag, Tokens};
use crate::diagnostic::excerpt;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

const OF_XML: &str = "http://www.w3.org/XML/1998/namespace";
const OF_XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// So few attributes are quicker to compare than to hash.
const MOST_TO_COMPARE: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Prefixes<'t> {
    /// The namespaces of each, innermost last.
    bound: HashMap<&'t str, Vec<Cow<'t, str>>>,
    /// Each declaration, with the depth of its element.
    declared: Vec<(usize, &'t str)>,
    /// The last that was found to be declared. Most files use only one.
    latest: &'t str,
}

impl<'t> Prefixes<'t> {
    pub fn leave(&mut self, depth: usize) {
        while let Some((_, prefix)) = self.declared.pop_if(|(level, _)| *level >= depth) {
            self.bound.entry(prefix).or_default().pop();
            self.latest = "";
        }
    }

    #[inline]
    fn is_declared(&mut self, prefix: &'t str) -> bool {
        if !prefix.is_empty() && prefix != self.latest && self.namespace(prefix).is_some() {
            self.latest = prefix;
        }
        prefix.is_empty() || prefix == self.latest
    }

    fn namespace(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "" => Some(""),
            "xml" => Some(OF_XML),
            "xmlns" => Some(OF_XMLNS),
            _ => self.bound.get(prefix)?.last().map(|namespace| &**namespace),
        }
    }

    /// The places of the attributes whose names earlier ones have.
    fn repeats(&self, tag: &Tag<'t>) -> Vec<usize> {
        let names = tag.attributes.iter().map(|attribute| attribute.name);
        let ends_alike = |place: usize| {
            let local = tag.attributes[place].name.local;
            names.clone().take(place).any(|earlier| earlier.local == local)
        };
        if names.len() <= MOST_TO_COMPARE && !(1..names.len()).any(ends_alike) {
            return Vec::new();
        }
        let mut seen = HashSet::default();
        let is_repeat = |(_, name): &(usize, Name<'t>)| {
            let (prefix, name) = name.split().unwrap_or(("", name.whole));
            !seen.insert((self.namespace(prefix).unwrap_or(prefix), name))
        };
        names.enumerate().filter(is_repeat).map(|(place, _)| place).collect()
    }
}

impl<'t> Tokens<'t> {
    /// Takes the repeats out of the tag.
    pub(super) fn check_namespaces(&mut self, tag: &mut Tag<'t>) {
        for TagAttribute { name, value, .. } in &tag.attributes {
            if let ("xmlns", prefix) = name.split().unwrap_or((name.whole, "")) {
                self.declare(prefix, value.clone(), tag.offset);
            }
        }
        let of_attributes =
            tag.attributes.iter().filter_map(|attribute| Some(attribute.name.split()?.0));
        for prefix in of_attributes.chain([tag.prefix]) {
            if !self.prefixes.is_declared(prefix) || tag.prefix == "xmlns" {
                let why = format!("the prefix `{}` is not declared", excerpt(prefix));
                self.ill_formed(tag.offset, &why);
            }
        }

        let mut repeats = self.prefixes.repeats(tag).into_iter().peekable();
        if repeats.peek().is_none() {
            return;
        }
        let mut places = 0..;
        tag.attributes.retain(|TagAttribute { name, .. }| {
            let place = places.next();
            let is_repeat = repeats.next_if(|repeat| Some(*repeat) == place).is_some();
            if is_repeat {
                let why = format!(
                    "this is not well-formed XML: `{}` is given again",
                    excerpt(name.whole)
                );
                self.lose("bad-xml", tag.offset, why);
            }
            !is_repeat
        });
    }

    fn declare(&mut self, prefix: &'t str, namespace: Cow<'t, str>, offset: usize) {
        let is_forbidden = prefix == "xmlns"
            || namespace == OF_XMLNS
            || (prefix == "xml") != (namespace == OF_XML)
            || !prefix.is_empty() && namespace.is_empty();
        if is_forbidden {
            let why = format!("`{}` cannot be that prefix's namespace", excerpt(&namespace));
            self.ill_formed(offset, &why);
        } else if !is_a_uri(&namespace) {
            // Real files have these, and nothing is lost by it.
            let message = format!("the namespace `{}` is no URI", excerpt(&namespace));
            self.warn("bad-xml", offset, message);
        }
        self.prefixes.bound.entry(prefix).or_default().push(namespace);
        self.prefixes.declared.push((self.depth, prefix));
    }
}

/// As far as its characters tell.
pub(in crate::xml) fn is_a_uri(text: &str) -> bool {
    let is_plain =
        |byte: u8| byte.is_ascii_alphanumeric() || b"-._~:/?#@!$&'()*+,;=%".contains(&byte);
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let scheme = text.split(['/', '?', '#']).next().and_then(|start| start.split_once(':'));
    let is_a_scheme = |(scheme, _): (&str, &str)| {
        scheme.starts_with(char::is_alphabetic)
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let authority = text.split_once("//").and_then(|(_, rest)| rest.split(['/', '?', '#']).next());
    let port = authority.and_then(|authority| authority.rsplit('@').next()?.split_once(':'));
    text.bytes().all(is_plain)
        && port.is_none_or(|(_, port)| port.parse::<u32>().is_ok())
        && authority.is_none_or(|authority| authority.matches('@').count() <= 1)
        && text.split('%').skip(1).all(is_escape)
        && text.matches('#').count() <= 1
        && scheme.is_none_or(is_a_scheme)
}
