//! Reads records from instances, and finds what an update changed.

use super::mend::{Damage, Mender};
use super::{Entity, Field, TypedSchema};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::edit::{Change, StandIns, encoded, is_same};
use crate::schema::Attribute;
use crate::store::Instance;
use crate::value::Value;
use std::fmt;

/// A private field of this type keeps an abstract entity's record from being constructed.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Abstract(());

/// Hands a record its fields, in order.
#[doc(hidden)]
pub struct Fields<'m>(Reading<'m>);

struct Reading<'m> {
    instance: Instance<'m>,
    attributes: std::vec::IntoIter<&'static Attribute>,
    stand_ins: StandIns,
    damaged: Vec<DamagedField>,
}

/// A field that holds a stand-in.
struct DamagedField {
    attribute: &'static Attribute,
    error: Error,
    damage: Damage,
}

#[doc(hidden)]
impl Fields<'_> {
    pub fn take<T: Field>(&mut self) -> T {
        let reading = &mut self.0;
        let value = reading.next_value();
        T::from_value(&value, reading.instance.model)
            .expect("a mended value is of its field's type")
    }

    pub fn abstract_marker(&self) -> Abstract {
        Abstract(())
    }
}

impl Reading<'_> {
    fn next_value(&mut self) -> Value {
        let attribute = self.attributes.next().expect("a record has a field for each attribute");
        let stored = self.instance.value(attribute);
        let mut mender = Mender::new(self.instance.model, attribute, &mut self.stand_ins);
        let value = match stored {
            Ok(stored) => mender.mend(stored, attribute.ty(), attribute.is_optional()),
            Err(_) => mender.stand_in(attribute.ty(), attribute.is_optional()),
        };
        if mender.damage.is_damaged {
            let wrong = |found| {
                let message = format!("expected {}, found {found}", attribute.ty());
                self.instance.error(ErrorKind::Value, attribute, message)
            };
            let error = stored.map_or_else(|error| error, wrong);
            self.damaged.push(DamagedField { attribute, error, damage: mender.damage });
        }
        value
    }
}

/// `Debug` for a record, which is quicker to compile than the derived one and prints the same.
/// `names` has the record's and then its fields', with blanks between them.
#[doc(hidden)]
pub fn debug_record<T: Entity>(record: &T, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names.split_whitespace();
    let mut output = f.debug_struct(names.next().unwrap_or_default());
    for (name, field) in names.zip(record.fields()) {
        output.field(name, field);
    }
    if T::TYPE.is_abstract() {
        output.field("_abstract", &Abstract(()));
    }
    output.finish()
}

fn attributes<T: Entity>() -> Vec<&'static Attribute> {
    let slots = T::Schema::SCHEMA.simple_shape(T::TYPE).slots.iter().flatten();
    slots.map(|slot| slot.effective).filter(|attribute| !attribute.is_derived()).collect()
}

fn read<T: Entity>(instance: Instance<'_>) -> (T, Reading<'_>) {
    let mut fields = Fields(Reading {
        instance,
        attributes: attributes::<T>().into_iter(),
        stand_ins: StandIns::default(),
        damaged: Vec::new(),
    });
    let record = T::read(&mut fields);
    (record, fields.0)
}

pub(super) fn read_strictly<T: Entity>(instance: Instance<'_>) -> Result<T> {
    let (record, fields) = read(instance);
    match fields.damaged.into_iter().next() {
        Some(field) => Err(field.error),
        None => Ok(record),
    }
}

pub(crate) fn record_values<T: Entity>(record: &T) -> Vec<(&'static Attribute, Value)> {
    let value = |(attribute, field): (&'static Attribute, &dyn Field)| {
        (attribute, encoded(T::Schema::SCHEMA, field.to_value(), attribute))
    };
    attributes::<T>().into_iter().zip(record.fields()).map(value).collect()
}

/// An instance's record, while it is being changed.
pub(super) struct Revision<'m, T> {
    pub record: T,
    before: Vec<(&'static Attribute, Value)>,
    fields: Reading<'m>,
}

impl<'m, T: Entity> Revision<'m, T> {
    pub fn of(instance: Instance<'m>) -> Self {
        let (record, fields) = read::<T>(instance);
        Self { before: record_values(&record), record, fields }
    }

    /// What was done to the record, and the stand-ins that it was shown.
    pub fn changes(self) -> Result<(Vec<Change>, StandIns)> {
        compare(self.fields, self.before, record_values(&self.record))
    }
}

fn compare(
    fields: Reading<'_>,
    before: Vec<(&'static Attribute, Value)>,
    after: Vec<(&'static Attribute, Value)>,
) -> Result<(Vec<Change>, StandIns)> {
    let mut changes = Vec::new();
    for ((attribute, before), (_, after)) in before.into_iter().zip(after) {
        if !is_same(&before, &after) {
            changes.push(Change { attribute, before: Some(before), after });
        }
    }

    for DamagedField { attribute, damage, .. } in &fields.damaged {
        let problem = match changes.iter().find(|change| change.attribute == *attribute) {
            Some(change) if damage.may_linger_in(&change.after) => {
                "the new value may hold the stand-in for an invalid one; `set` overwrites it"
            }
            None if changes.is_empty() && !damage.lookalikes.is_empty() => {
                "the update changed nothing, and this value is still invalid; `set` overwrites it"
            }
            _ => continue,
        };
        return Err(fields.instance.error(ErrorKind::Value, attribute, problem.to_owned()));
    }
    Ok((changes, fields.stand_ins))
}
