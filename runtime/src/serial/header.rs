//! The header, as a map of its fields.

use crate::store::{Header, HeaderField};
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::fmt;

fn fields(header: &mut Header) -> Vec<(&'static str, HeaderField<'_>)> {
    header.records().into_iter().flat_map(|(_, fields)| fields).collect()
}

impl Serialize for Header {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut header = self.clone();
        let fields = fields(&mut header);
        let mut map = serializer.serialize_map(Some(fields.len()))?;
        for (name, field) in fields {
            match field {
                HeaderField::Text(text) => map.serialize_entry(name, text),
                HeaderField::List(texts) => map.serialize_entry(name, texts),
            }?;
        }
        map.end()
    }
}

/// A field that is left out is empty.
impl<'de> Deserialize<'de> for Header {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(HeaderVisitor)
    }
}

struct HeaderVisitor;

impl<'de> Visitor<'de> for HeaderVisitor {
    type Value = Header;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the fields of a header")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Header, A::Error> {
        let mut header = Header::default();
        while let Some(key) = map.next_key::<String>()? {
            match fields(&mut header).into_iter().find(|(name, _)| *name == key) {
                Some((_, HeaderField::Text(text))) => *text = map.next_value()?,
                Some((_, HeaderField::List(texts))) => *texts = map.next_value()?,
                None => return Err(de::Error::custom(format!("a header has no field `{key}`"))),
            }
        }
        Ok(header)
    }
}
