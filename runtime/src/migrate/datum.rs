//! A value on its way from one schema to the other.

use crate::diagnostic::{Error, ErrorKind, Result, brief_list, excerpt};
use crate::part21::{encode, encode_record};
use crate::schema::{NamedType, Shape};
use crate::store::{AnyModel, ValueRef};
use crate::value::{Binary, Value};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone)]
pub(super) enum Datum<'m> {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    /// A real that was written with no point.
    WholeReal(i64),
    Text(Cow<'m, str>),
    /// A string that could not be decoded, and how it was written.
    Undecoded(&'m str, &'m [u8]),
    Binary(Binary),
    Item(&'m str),
    /// `T`, `F` or `U`.
    Logical(&'m str),
    /// A row of the old model.
    Instance(u32),
    Dangling(u64),
    Invalid(&'m str),
    List(Vec<Self>),
    /// `NAME(value)`, as it will be written.
    Typed(&'m str, Box<Self>),
    /// An instance that the result gains, with a value for each slot.
    New(&'static Arc<Shape>, Vec<Self>),

    // Fitting leaves none of the rest.
    /// A value that was declared to be of an old type.
    Declared(&'static NamedType, Box<Self>),
    /// A value that was written with the name of an old type.
    Named(&'static NamedType, Box<Self>),
    /// A value that the mapping gave a new type.
    Chosen(&'static NamedType, Box<Self>),
    /// It was not of its type, so it goes across as it is.
    Faulty(Box<Self>),
    /// The mapping left it out, and any loss has been noted.
    Gone,
}

/// The records that the result gains.
pub(super) struct Additions {
    pub highest_number: u64,
    pub records: Vec<Vec<u8>>,
}

impl Datum<'_> {
    /// Without the names of its types.
    pub fn bare(&self) -> &Self {
        match self {
            Self::Declared(_, inner) | Self::Named(_, inner) | Self::Chosen(_, inner) => {
                inner.bare()
            }
            _ => self,
        }
    }

    /// How many values it holds. A long string counts as several.
    pub fn size(&self) -> u64 {
        1 + match self {
            Self::Text(text) => text.len() as u64 / 16,
            Self::Binary(binary) => binary.bits().0.len() as u64 / 16,
            Self::List(parts) | Self::New(_, parts) => parts.iter().map(Self::size).sum(),
            Self::Typed(_, inner)
            | Self::Declared(_, inner)
            | Self::Named(_, inner)
            | Self::Chosen(_, inner)
            | Self::Faulty(inner) => inner.size(),
            _ => 0,
        }
    }

    /// Whether the text of `value` says the same.
    pub fn is_written_as(&self, value: ValueRef<'_>) -> bool {
        match (self, value) {
            (Self::Unset, ValueRef::Unset) | (Self::Derived, ValueRef::Derived) => true,
            (Self::Integer(ours) | Self::WholeReal(ours), ValueRef::Integer(written)) => {
                *ours == written
            }
            (Self::Real(ours), ValueRef::Real(written)) => ours.to_bits() == written.to_bits(),
            (Self::Text(ours), ValueRef::String(written)) => ours == written,
            (Self::Binary(ours), ValueRef::Binary(written)) => ours.bits().0 == written.0,
            (Self::Undecoded(ours, _), ValueRef::String(written))
            | (Self::Item(ours) | Self::Logical(ours), ValueRef::Enumeration(written))
            | (Self::Invalid(ours), ValueRef::Invalid(written)) => *ours == written,
            (Self::Instance(row), ValueRef::Instance(written)) => *row == written.row,
            (Self::Dangling(number), ValueRef::Dangling(written)) => *number == written.number(),
            (Self::List(ours), ValueRef::List(written)) => {
                ours.len() == written.len()
                    && ours.iter().zip(written).all(|(element, same)| element.is_written_as(same))
            }
            (Self::Typed(name, inner), ValueRef::Typed(written)) => {
                name.eq_ignore_ascii_case(written.name()) && inner.is_written_as(written.value())
            }
            _ => false,
        }
    }

    /// Writes a fitted value. Each new instance in it gets the next number.
    pub fn write(&self, model: &AnyModel, added: &mut Additions, out: &mut Vec<u8>) -> Result<()> {
        let reference = |number| Value::Reference(model.dangling(number));
        let plain = match self {
            Self::Unset | Self::Gone => Value::Unset,
            Self::Derived => Value::Derived,
            Self::Integer(integer) | Self::WholeReal(integer) => Value::Integer(*integer),
            Self::Real(real) => Value::Real(*real),
            Self::Text(text) => Value::String(text.to_string()),
            Self::Binary(binary) => Value::Binary(binary.clone()),
            Self::Item(item) | Self::Logical(item) => Value::item(item),
            Self::Instance(row) => reference(model.number(*row)),
            Self::Dangling(number) => reference(*number),
            Self::New(shape, values) => reference(added.add(model, shape, values)?),
            Self::Undecoded(_, written) => {
                out.extend(*written);
                return Ok(());
            }
            Self::Invalid(text) => {
                out.extend(text.as_bytes());
                return Ok(());
            }
            Self::List(elements) => return write_all(elements, model, added, out),
            Self::Typed(name, inner) => {
                out.extend(name.to_ascii_uppercase().as_bytes());
                return write_all(std::slice::from_ref(inner), model, added, out);
            }
            Self::Declared(_, inner)
            | Self::Named(_, inner)
            | Self::Chosen(_, inner)
            | Self::Faulty(inner) => return inner.write(model, added, out),
        };
        encode(&plain, 0, out)
    }

    /// For a message.
    pub fn describe(&self, model: &AnyModel) -> String {
        match self {
            Self::Unset | Self::Gone => "$".to_owned(),
            Self::Derived => "*".to_owned(),
            Self::Integer(integer) | Self::WholeReal(integer) => integer.to_string(),
            Self::Real(real) => format!("{real:?}"),
            Self::Text(text) => format!("'{}'", excerpt(text)),
            Self::Undecoded(text, _) => format!("'{}'", excerpt(text)),
            Self::Binary(binary) => format!("\"{}\"", excerpt(binary.bits().0)),
            Self::Item(item) | Self::Logical(item) => format!(".{}.", excerpt(item)),
            Self::Instance(row) => format!("{:?}", model.at(*row)),
            Self::Dangling(number) => format!("#{number}"),
            Self::Invalid(text) => format!("`{}`", excerpt(text)),
            Self::List(elements) => {
                brief_list(elements.len(), elements.iter().map(|element| element.describe(model)))
            }
            Self::New(shape, _) => format!("a new {}", shape.name),
            Self::Typed(name, inner) => format!("{}({})", excerpt(name), inner.describe(model)),
            Self::Named(named, inner) | Self::Chosen(named, inner) => {
                format!("{named:?}({})", inner.describe(model))
            }
            Self::Declared(_, inner) | Self::Faulty(inner) => inner.describe(model),
        }
    }
}

fn write_all(
    values: &[Datum<'_>],
    model: &AnyModel,
    added: &mut Additions,
    out: &mut Vec<u8>,
) -> Result<()> {
    out.push(b'(');
    for (index, value) in values.iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        value.write(model, added, out)?;
    }
    out.push(b')');
    Ok(())
}

impl Additions {
    fn add(&mut self, model: &AnyModel, shape: &Shape, values: &[Datum<'_>]) -> Result<u64> {
        let exhausted = || Error::new(ErrorKind::Limit, "there are no instance numbers left");
        let number = self.highest_number.checked_add(1).ok_or_else(exhausted)?;
        self.highest_number = number;
        let place = self.records.len();
        self.records.push(Vec::new());
        let mut record = Vec::new();
        let value = |slot: usize, out: &mut Vec<u8>| values[slot].write(model, self, out);
        encode_record(number, shape, values.len(), &mut record, value)?;
        self.records[place] = record;
        Ok(number)
    }
}
