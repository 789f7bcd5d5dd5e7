//! What narrows a waiver to some instances: the types of the values at the end of a path.

use crate::diagnostic::excerpt;
use crate::order::Order;
use crate::schema::Schema;
use crate::store::{Instance, ValueRef};

/// In place of a type.
const NO_VALUE: &str = "?";

#[derive(Debug)]
pub(super) struct Condition {
    pub path: Vec<Step>,
    pub test: Test,
    /// A value need be of only one.
    pub types: Vec<String>,
}

#[derive(Debug)]
pub(super) enum Step {
    Attribute(String),
    /// Goes on with only the instances of an entity.
    Only(String),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    All,
    Some,
    None,
}

impl Condition {
    /// It is false if the path cannot be followed to its end.
    pub fn holds(&self, instance: Instance<'_>) -> bool {
        let start = vec![ValueRef::Instance(instance)];
        let Some(values) = self.path.iter().try_fold(start, |values, step| step.follow(values))
        else {
            return false;
        };
        let is_named = |value: &ValueRef<'_>| self.types.iter().any(|name| is_of(*value, name));
        match self.test {
            Test::All => values.iter().all(is_named),
            Test::Some => values.iter().any(is_named),
            Test::None => !values.iter().any(is_named),
        }
    }

    pub fn unknown_name(&self, schema: &Schema) -> Option<String> {
        let unknown_type = |name: &String| {
            (name != NO_VALUE && schema.entity(name).is_none() && schema.named_type(name).is_none())
                .then(|| format!("no entity or type has the name `{}`", excerpt(name)))
        };
        let unknown_step = |step: &Step| match step {
            Step::Attribute(name) => unknown_attribute(schema, name),
            Step::Only(entity) => unknown_type(entity),
        };
        self.path.iter().find_map(unknown_step).or_else(|| self.types.iter().find_map(unknown_type))
    }
}

impl Step {
    fn follow<'m>(&self, mut values: Vec<ValueRef<'m>>) -> Option<Vec<ValueRef<'m>>> {
        let name = match self {
            Self::Attribute(name) => name,
            Self::Only(entity) => {
                values.retain(|value| is_of(*value, entity));
                return Some(values);
            }
        };
        let mut instances: Vec<Instance<'m>> =
            values.into_iter().map(ValueRef::as_instance).collect::<Option<_>>()?;
        // Many may lead to one, and a path would multiply them.
        instances.order_by_key(|instance| instance.row);
        instances.dedup();
        let mut pending: Vec<ValueRef<'m>> = instances
            .into_iter()
            .map(|instance| as_written(instance, name))
            .collect::<Option<_>>()?;
        let mut found = Vec::new();
        while let Some(value) = pending.pop() {
            match value {
                ValueRef::List(elements) => pending.extend(elements.iter()),
                ValueRef::Dangling(_) => return None,
                _ => found.push(value),
            }
        }
        Some(found)
    }
}

/// What the file gives, even for an attribute that is derived.
fn as_written<'m>(instance: Instance<'m>, name: &str) -> Option<ValueRef<'m>> {
    let attribute = instance.shape().member_named(name)?.effective;
    let stored = instance.stored(attribute).filter(|value| !matches!(value, ValueRef::Derived));
    stored.or_else(|| instance.get(name).ok())
}

fn is_of(value: ValueRef<'_>, name: &str) -> bool {
    match value {
        ValueRef::Unset => name == NO_VALUE,
        ValueRef::Instance(instance) => instance.is_a(name),
        ValueRef::Typed(typed) => typed.named_type().is_some_and(|named| {
            named.chain().any(|above| above.name().eq_ignore_ascii_case(name))
        }),
        _ => false,
    }
}

pub(super) fn unknown_attribute(schema: &Schema, name: &str) -> Option<String> {
    let mut attributes = schema.entities().iter().flat_map(|entity| entity.own_attributes());
    let is_known = attributes.any(|attribute| attribute.name().eq_ignore_ascii_case(name));
    (!is_known).then(|| format!("no attribute has the name `{}`", excerpt(name)))
}
