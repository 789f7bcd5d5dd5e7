//! Values that are text.

use super::Writer;
use crate::schema::Type;
use crate::store::ValueRef;
use crate::value::{Bits, Logical};
use crate::xml::tokens::is_allowed;
use std::fmt::Write;

impl Writer<'_> {
    /// `ty` is that of its words.
    pub(super) fn text(&mut self, value: ValueRef<'_>, ty: &Type) {
        match value {
            ValueRef::Integer(integer) => self.out += itoa::Buffer::new().format(integer),
            ValueRef::Real(real) => self.out += zmij::Buffer::new().format(real),
            ValueRef::String(text) => self.escaped(text),
            ValueRef::Binary(bits) => self.hexadecimal(bits),
            ValueRef::Enumeration(item) => match (ty.base(), Logical::from_item(item)) {
                (Type::Boolean | Type::Logical, Some(logical)) => {
                    self.out += logical
                        .to_bool()
                        .map_or("unknown", |truth| if truth { "true" } else { "false" });
                }
                _ => self.escaped(&item.to_ascii_lowercase()),
            },
            ValueRef::List(elements) => {
                for (index, element) in elements.iter().enumerate() {
                    self.out += if index == 0 { "" } else { " " };
                    self.text(element, ty);
                }
            }
            ValueRef::Typed(typed) => self.text(typed.value(), ty),
            _ => {}
        }
    }

    /// The last byte is filled with zeros.
    fn hexadecimal(&mut self, bits: Bits<'_>) {
        let bits: Vec<bool> = bits.iter().collect();
        for byte in bits.chunks(8) {
            let value = byte.iter().fold(0u8, |value, &bit| value << 1 | u8::from(bit));
            put!(self, "{:02X}", value << (8 - byte.len()));
        }
    }

    pub(super) fn escaped(&mut self, text: &str) {
        escape(text, &mut self.out);
    }
}

/// A reader changes tabs and line breaks unless they are references. XML has no other controls.
pub(in crate::xml) fn escape(text: &str, out: &mut String) {
    for character in text.chars() {
        match character {
            '<' => *out += "&lt;",
            '>' => *out += "&gt;",
            '&' => *out += "&amp;",
            '"' => *out += "&quot;",
            '\t' => *out += "&#9;",
            '\n' => *out += "&#10;",
            '\r' => *out += "&#13;",
            _ if is_allowed(character) => out.push(character),
            _ => out.push(char::REPLACEMENT_CHARACTER),
        }
    }
}
