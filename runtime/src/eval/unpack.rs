//! For mappings: makes values of another schema, and hands results out.

use super::heap::Object;
use super::{Context, Data, Val};
use crate::schema::Shape;
use crate::store::COMPUTED;
use crate::value::{Binary, Logical};
use std::sync::Arc;

/// The outermost level of a value.
pub(crate) enum Unpacked {
    Unset,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Item(&'static str),
    Text(String),
    Binary(Binary),
    Instance(u32),
    Elements(Vec<Val>),
    /// An entity value that is not in the model.
    Constructed(&'static Arc<Shape>),
    Created(&'static str, Vec<Val>),
}

impl Context<'_> {
    /// `name(arguments)`, where that is an entity or a type of the schema that is migrated to.
    pub fn create(&self, name: &'static str, arguments: &[Val]) -> Val {
        let created = Object::Created(name, arguments.to_vec());
        Val::new(Data::Constructed(self.allocate(created, arguments.len())))
    }

    pub(crate) fn unpack(&self, value: Val) -> Unpacked {
        let text = || {
            let text = self.text_of(value).as_deref().unwrap_or_default().to_owned();
            self.spend(text.len() / 16);
            text
        };
        match value.data() {
            Data::Unset => Unpacked::Unset,
            Data::Logical(logical) => Unpacked::Logical(logical),
            Data::Integer(integer) => Unpacked::Integer(integer),
            Data::Real(real) => Unpacked::Real(real),
            Data::Item(..) => Unpacked::Item(self.item_name(value)),
            Data::Text(_) => Unpacked::Text(text()),
            Data::Binary(_) => Unpacked::Binary(text().chars().map(|digit| digit == '1').collect()),
            Data::Instance(row @ COMPUTED..) => {
                Unpacked::Constructed(self.model.schema.shape_of(&self.model.shape(row).entities))
            }
            Data::Instance(row) => Unpacked::Instance(row),
            Data::Aggregate(_) => Unpacked::Elements(self.to_vec(value)),
            Data::Constructed(place) => match self.heap.borrow().get(place) {
                Object::Created(name, arguments) => Unpacked::Created(name, arguments.clone()),
                Object::Constructed(constructed) => Unpacked::Constructed(constructed.shape),
                _ => Unpacked::Unset,
            },
        }
    }
}
