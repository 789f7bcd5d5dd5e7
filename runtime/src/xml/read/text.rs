//! Values that are text. One that is not of its type is kept as a string, and reported.

use super::Reader;
use crate::diagnostic::excerpt;
use crate::schema::Type;
use crate::value::{Binary, Value};
use crate::xml::layout::{all_dimensions, is_simple, sizes};

impl Reader<'_> {
    pub(super) fn text(
        &mut self,
        text: &str,
        ty: &Type,
        is_optional: bool,
        offset: usize,
    ) -> Value {
        let Some(outermost) = ty.aggregate() else { return self.word(text, ty, offset) };
        let words = text.split_ascii_whitespace();
        let values: Vec<Value> =
            words.map(|word| self.word(word, ty.innermost(), offset)).collect();
        if values.is_empty() && is_optional && sizes(outermost).0 > 0 {
            return Value::Unset;
        }
        if outermost.element.aggregate().is_none() {
            return Value::List(values);
        }
        self.in_rows(values, &all_dimensions(ty), None, offset)
    }

    fn word(&mut self, text: &str, ty: &Type, offset: usize) -> Value {
        let word = text.trim_ascii();
        let read = match ty.base() {
            Type::String(_) => return text.into(),
            Type::Binary(_) => bytes(word).map(|bytes| Value::Binary(Binary::from_bytes(&bytes))),
            base if word.is_empty() => {
                if is_simple(base) {
                    let message = format!("there is no text for this {ty}, so it was read as `$`");
                    self.tokens.warn("empty-value", offset, message);
                }
                return Value::Unset;
            }
            Type::Integer | Type::Number if let Ok(integer) = word.parse() => {
                Some(Value::Integer(integer))
            }
            Type::Integer | Type::Number | Type::Real => self.real(word, offset),
            Type::Boolean | Type::Logical => match &*word.to_ascii_lowercase() {
                "true" | "1" => Some(Value::item("T")),
                "false" | "0" => Some(Value::item("F")),
                "unknown" => Some(Value::item("U")),
                _ => None,
            },
            Type::Enumeration(_) => {
                let is_an_item = word.starts_with(|character: char| !character.is_ascii_digit())
                    && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                is_an_item.then(|| Value::item(word))
            }
            _ => None,
        };
        read.unwrap_or_else(|| {
            self.tokens.error("bad-value", offset, format!("`{}` is no {ty}", excerpt(word)));
            text.into()
        })
    }

    fn real(&mut self, word: &str, offset: usize) -> Option<Value> {
        let finite =
            |word: &str| fast_float2::parse::<f64, _>(word).ok().filter(|real| real.is_finite());
        let real = finite(word).or_else(|| {
            let real = finite(&word.replacen(',', ".", 1))?;
            self.tokens.warn(
                "real-syntax",
                offset,
                format!("the comma in `{}` was read as a point", excerpt(word)),
            );
            Some(real)
        });
        real.map(Value::Real)
    }
}

fn bytes(hexadecimal: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8);
    hexadecimal.as_bytes().chunks(2).map(byte).collect()
}
