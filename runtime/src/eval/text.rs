//! Strings and binaries. A binary is held as its digits `0` and `1`.

use super::heap::{Object, Text};
use super::{Context, Data, UNKNOWN, UNSET, Val, format, int, like, real};
use crate::schema::NamedType;

impl<'m> Context<'m> {
    #[inline]
    pub(super) fn new_text(&self, text: Text<'m>) -> Val {
        let weight = if let Text::Made(made) = &text { made.len() / 16 } else { 0 };
        Val::new(Data::Text(self.allocate(Object::Text(text), weight)))
    }

    pub(super) fn new_binary(&self, digits: &str) -> Val {
        Val::new(Data::Binary(
            self.allocate(Object::Text(Text::Made(digits.into())), digits.len() / 16),
        ))
    }

    /// A string or a binary, as `like` is.
    fn same_sort(&self, like: Val, text: &str) -> Val {
        match like.data() {
            _ if !self.has_room_for(text.len()) => UNSET,
            Data::Binary(_) => self.new_binary(text),
            _ => self.new_text(Text::Made(text.into())),
        }
    }

    #[inline]
    pub(super) fn text_of(&self, value: Val) -> Option<Text<'m>> {
        let (Data::Text(place) | Data::Binary(place)) = value.data() else { return None };
        if let Object::Text(text) = self.heap.borrow().get(place) {
            Some(text.clone())
        } else {
            None
        }
    }

    /// `'text'`
    pub fn text(&self, text: &'static str) -> Val {
        self.new_text(Text::Borrowed(text))
    }

    /// `%0101`
    pub fn binary(&self, digits: &'static str) -> Val {
        self.new_binary(digits)
    }

    /// `enumeration.item`
    pub fn item(&self, enumeration: &'static NamedType, item: &'static str) -> Val {
        let place = enumeration.items().iter().rposition(|listed| *listed == item);
        place.map_or(UNSET, |place| {
            Val::new(Data::Item(enumeration.root().index, place as u32)).of_type(enumeration)
        })
    }

    pub(super) fn concatenate(&self, a: Val, b: Val) -> Val {
        self.text_of(a)
            .zip(self.text_of(b))
            .map_or(UNSET, |(left, right)| self.same_sort(a, &[&*left, &*right].concat()))
    }

    /// `value[from:to]`
    pub fn slice(&self, value: Val, from: Val, to: Val) -> Val {
        let slice = || {
            let text = self.text_of(value)?;
            let from = from.integer()?;
            let to = to.integer()?;
            let skipped = usize::try_from(from.checked_sub(1)?).ok()?;
            let length = usize::try_from(to.checked_sub(from)?).ok()?.checked_add(1)?;
            self.spend(skipped.min(text.len()) / 16);
            let part: String = text.chars().skip(skipped).take(length).collect();
            (part.chars().count() == length).then(|| self.same_sort(value, &part))
        };
        slice().unwrap_or(UNSET)
    }

    /// LENGTH and BLENGTH
    pub fn length(&self, value: Val) -> Val {
        self.text_of(value).map_or(UNSET, |text| int(text.chars().count() as i64))
    }

    pub fn like(&self, text: Val, pattern: Val) -> Val {
        let (Some(text), Some(pattern)) = (self.text_of(text), self.text_of(pattern)) else {
            return UNKNOWN;
        };
        match text {
            _ if !self.spend(text.len().saturating_mul(pattern.len()) / 16) => UNKNOWN,
            Text::Name(name) => like::matches(&name, &pattern.to_ascii_uppercase()).into(),
            _ => like::matches(&text, &pattern).into(),
        }
    }

    /// VALUE: the number that a string spells, or `?`.
    pub fn value(&self, text: Val) -> Val {
        let Some(text) = self.text_of(text) else { return UNSET };
        let digits = text.trim().strip_prefix(['+', '-']).unwrap_or(text.trim());
        if !digits.starts_with(|first: char| first.is_ascii_digit()) {
            return UNSET;
        }
        text.trim().parse().map(int).or_else(|_| text.trim().parse().map(real)).unwrap_or(UNSET)
    }

    pub fn format(&self, number: Val, pattern: Val) -> Val {
        let integer = if let Data::Integer(integer) = number.data() { Some(integer) } else { None };
        let text = number
            .number()
            .zip(self.text_of(pattern))
            .and_then(|(real, pattern)| format::format(real, integer, &pattern));
        text.map_or(UNSET, |text| self.new_text(Text::Made(text.into())))
    }
}
