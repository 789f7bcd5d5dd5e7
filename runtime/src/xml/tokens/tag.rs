//! A start tag, with its names taken apart once.

use std::borrow::Cow;

/// The XML attributes that are of the format, and no data.
pub(in crate::xml) const OWN_ATTRIBUTES: [&str; 10] =
    ["id", "ref", "href", "pos", "path", "arraySize", "cType", "itemType", "extraBits", "xmlns"];

const OF_XSI: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

pub(in crate::xml) struct Tag<'t> {
    /// Without its prefix.
    pub name: &'t str,
    pub prefix: &'t str,
    pub offset: usize,
    pub attributes: Vec<TagAttribute<'t>>,
}

pub(in crate::xml) struct TagAttribute<'t> {
    pub name: Name<'t>,
    pub value: Cow<'t, str>,
    /// Whether it is one of the schema's.
    is_data: bool,
}

#[derive(Clone, Copy)]
pub(in crate::xml) struct Name<'t> {
    pub whole: &'t str,
    /// What follows the last colon.
    pub local: &'t str,
    /// Whether it is one or two words of ASCII, and so needs no further check.
    pub is_plain: bool,
}

pub(in crate::xml) fn local(name: &str) -> &str {
    &name[name.bytes().rposition(|byte| byte == b':').map_or(0, |colon| colon + 1)..]
}

impl<'t> Name<'t> {
    #[inline]
    pub fn of(whole: &'t str) -> Self {
        let word = |text: &str| match text.as_bytes() {
            [first, ..] if first.is_ascii_alphabetic() => {
                text.bytes().position(|byte| !byte.is_ascii_alphanumeric()).unwrap_or(text.len())
            }
            _ => 0,
        };
        let (first, rest) = whole.split_at(word(whole));
        match rest.strip_prefix(':') {
            _ if rest.is_empty() => Self { whole, local: whole, is_plain: !first.is_empty() },
            Some(second) if !second.is_empty() && word(second) == second.len() => {
                Self { whole, local: second, is_plain: !first.is_empty() }
            }
            _ => Self { whole, local: local(whole), is_plain: false },
        }
    }

    /// What comes before the last colon.
    pub fn prefix(self) -> &'t str {
        &self.whole[..(self.whole.len() - self.local.len()).saturating_sub(1)]
    }

    /// At the first colon.
    #[inline]
    pub fn split(self) -> Option<(&'t str, &'t str)> {
        match self.whole.len() == self.local.len() {
            true => None,
            false if self.is_plain => Some((self.prefix(), self.local)),
            false => self.whole.split_once(':'),
        }
    }
}

impl<'t> TagAttribute<'t> {
    #[inline]
    pub fn new(name: Name<'t>, value: Cow<'t, str>) -> Self {
        let is_data = match name.split() {
            Some(("xmlns" | "xml", _)) => false,
            Some((_, rest)) => !OF_XSI.contains(&rest) && !OWN_ATTRIBUTES.contains(&rest),
            None => !OWN_ATTRIBUTES.contains(&name.whole),
        };
        Self { name, value, is_data }
    }
}

impl<'t> Tag<'t> {
    pub fn is_nil(&self) -> bool {
        matches!(self.prefixed("nil"), Some("true" | "1"))
    }

    /// With any prefix or none.
    #[inline]
    pub fn get(&self, local: &str) -> Option<&str> {
        self.find(|name| name.local == local && !name.whole.starts_with("xmlns"))
    }

    /// `xsi:type` or `xsi:nil`, which a schema's own attribute of that name is not.
    #[inline]
    pub fn prefixed(&self, local: &str) -> Option<&str> {
        self.find(|name| name.whole.len() > local.len() && name.local == local).map(str::trim)
    }

    #[inline]
    fn find(&self, is_wanted: impl Fn(Name<'t>) -> bool) -> Option<&str> {
        Some(&self.attributes.iter().find(|attribute| is_wanted(attribute.name))?.value)
    }

    /// The attributes that are the schema's.
    pub fn data(&self) -> impl Iterator<Item = &TagAttribute<'t>> {
        self.attributes.iter().filter(|attribute| attribute.is_data)
    }

    pub fn has_data(&self) -> bool {
        self.data().next().is_some()
    }
}
