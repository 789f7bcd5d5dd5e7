use super::fit::fit;
use crate::schema::Attribute;
use crate::typed::record_values;
use crate::{AnyModel, Entity, Error, ErrorKind, Id, Result, Value};

/// An instance to [create](AnyModel::create): by name, or of several entities at once.
///
/// ```
/// # use express_runtime::{Draft, Value};
/// let millimetre = Draft::new()
///     .entity("length_unit")
///     .entity("si_unit")
///     .set("prefix", Value::item("MILLI"))
///     .set("name", Value::item("METRE"));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Draft {
    entities: Vec<String>,
    from_records: Vec<(&'static Attribute, Value)>,
    by_name: Vec<(String, Value)>,
}

impl Draft {
    /// A draft of no entity yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes it an instance of this entity too, and so of its supertypes.
    pub fn entity(mut self, name: &str) -> Self {
        self.entities.push(name.to_owned());
        self
    }

    /// As [`entity`](Self::entity), by Rust type.
    pub fn of<T: Entity>(self) -> Self {
        self.entity(T::TYPE.name())
    }

    /// Makes it an instance of the record's entity too, with the record's values.
    /// Where two records give a value to one inherited attribute, the later one holds.
    pub fn record<T: Entity>(mut self, record: &T) -> Self {
        self.from_records
            .extend(record_values(record).into_iter().filter(|(_, value)| *value != Value::Unset));
        self.of::<T>()
    }

    /// Gives an attribute a value. Those that are given none are `$`.
    pub fn set(mut self, attribute: &str, value: impl Into<Value>) -> Self {
        self.by_name.push((attribute.to_owned(), value.into()));
        self
    }
}

impl AnyModel {
    /// Adds an instance. It is a complex one unless one of its entities is a subtype of all the others.
    ///
    /// # Errors
    /// For an unknown name, a value of the wrong type, an abstract entity, or a combination of
    /// entities that the schema forbids.
    pub fn create(&mut self, draft: Draft) -> Result<Id> {
        let entities: Vec<_> =
            draft.entities.iter().map(|name| self.entity_named(name)).collect::<Result<_>>()?;
        if entities.is_empty() {
            return Err(Error::new(ErrorKind::Value, "the draft names no entity"));
        }
        let shape = self.schema.shape_of(&entities);
        if let Some((_, fault)) = shape.combination_faults().into_iter().next() {
            return Err(Error::new(ErrorKind::Value, fault));
        }
        let mut values = draft.from_records;
        if let Some((foreign, _)) =
            values.iter().find(|(attribute, _)| !self.schema.owns(attribute.entity()))
        {
            return Err(Error::new(
                ErrorKind::Name,
                format!("this {} is of another schema", foreign.entity().name()),
            ));
        }
        for (name, value) in draft.by_name {
            let attribute = shape.only_member_named(&name)?.effective;
            if attribute.is_derived() || !attribute.is_in_file() {
                return Err(Error::new(ErrorKind::Value, "only explicit attributes can be set")
                    .on_attribute(attribute.name()));
            }
            values.push((attribute, fit(self, value, attribute)?));
        }
        self.add(&shape, &values)
    }
}
