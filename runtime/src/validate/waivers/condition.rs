//! What narrows a waiver to some instances: the types of the values at the end of a path.

use crate::diagnostic::excerpt;
use crate::order::Order;
use crate::schema::{NamedType, Schema, Type};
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
        let schema = instance.model.schema();
        let start = vec![Reached { value: ValueRef::Instance(instance), declared: &Type::Generic }];
        let end = self.path.iter().try_fold(start, |values, step| step.follow(schema, values));
        let is_named =
            |value: &Reached<'_>| self.types.iter().any(|name| value.is_of(schema, name));
        let Some(values) = end.and_then(|values| flatten(values, is_named)) else { return false };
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
    fn follow<'m>(&self, schema: &Schema, values: Vec<Reached<'m>>) -> Option<Vec<Reached<'m>>> {
        let name = match self {
            Self::Attribute(name) => name,
            Self::Only(entity) => {
                let is_kept = |value: &Reached<'_>| value.is_of(schema, entity);
                return Some(flatten(values, is_kept)?.into_iter().filter(is_kept).collect());
            }
        };
        let values = flatten(values, |_| false)?.into_iter();
        let mut instances: Vec<Instance<'m>> =
            values.map(|reached| reached.value.as_instance()).collect::<Option<_>>()?;
        // Many may lead to one, and a path would multiply them.
        instances.order_by_key(|instance| instance.row);
        instances.dedup();
        instances.into_iter().map(|instance| as_written(instance, name)).collect()
    }
}

/// A value on a path. Outside a SELECT a file does not name a value's type, so it is kept here.
#[derive(Clone, Copy)]
struct Reached<'m> {
    value: ValueRef<'m>,
    declared: &'static Type,
}

/// Replaces each list by its elements, unless `keeps_whole` accepts the list.
/// Returns `None` if it meets a dangling reference.
fn flatten<'m>(
    mut pending: Vec<Reached<'m>>,
    keeps_whole: impl Fn(&Reached<'m>) -> bool,
) -> Option<Vec<Reached<'m>>> {
    let mut found = Vec::new();
    while let Some(reached) = pending.pop() {
        match reached.value {
            ValueRef::List(elements) if !keeps_whole(&reached) => {
                let declared = reached.declared.element();
                pending.extend(elements.iter().map(|value| Reached { value, declared }));
            }
            ValueRef::Dangling(_) => return None,
            _ => found.push(reached),
        }
    }
    Some(found)
}

/// What the file gives, even for an attribute that is derived.
fn as_written<'m>(instance: Instance<'m>, name: &str) -> Option<Reached<'m>> {
    let attribute = instance.shape().member_named(name)?.effective;
    let stored = instance.stored(attribute).filter(|value| !matches!(value, ValueRef::Derived));
    let value = stored.or_else(|| instance.get(name).ok())?;
    Some(Reached { value, declared: attribute.ty() })
}

impl Reached<'_> {
    /// As in `TYPEOF`, a value is of its own type, of the types that this is defined over, and
    /// of every SELECT that can hold it.
    fn is_of(self, schema: &Schema, name: &str) -> bool {
        let wanted = schema.named_type(name);
        let select = wanted.filter(|wanted| wanted.is_select());
        let choices = select.map(|select| schema.selectable(select.root()));
        match (self.value, choices) {
            (ValueRef::Unset, _) => name == NO_VALUE,
            (ValueRef::Instance(instance), Some(choices)) => choices.admits_shape(instance.shape()),
            (ValueRef::Instance(instance), None) => instance.is_a(name),
            (_, Some(choices)) => self.own_type().is_some_and(|own| choices.admits_type(own)),
            (_, None) => {
                self.own_type().is_some_and(|own| own.chain().any(|above| Some(above) == wanted))
            }
        }
    }

    /// The type that the file names, or else the declared one if the value has that type's form.
    fn own_type(self) -> Option<&'static NamedType> {
        match (self.value, self.declared) {
            (ValueRef::Typed(typed), _) => typed.named_type(),
            (value, Type::Named(named)) if has_form_of(value, self.declared.base()) => Some(named),
            _ => None,
        }
    }
}

fn has_form_of(value: ValueRef<'_>, base: &Type) -> bool {
    match (value, base) {
        (ValueRef::Enumeration(item), Type::Enumeration(items)) => items.contains(&item),
        (ValueRef::Integer(_), Type::Integer | Type::Real | Type::Number)
        | (ValueRef::Real(_), Type::Real | Type::Number)
        | (ValueRef::String(_), Type::String(_))
        | (ValueRef::Binary(_), Type::Binary(_))
        | (ValueRef::Enumeration("T" | "F"), Type::Boolean)
        | (ValueRef::Enumeration("T" | "F" | "U"), Type::Logical)
        | (ValueRef::List(_), Type::Aggregate(_)) => true,
        _ => false,
    }
}

pub(super) fn unknown_attribute(schema: &Schema, name: &str) -> Option<String> {
    let mut attributes = schema.entities().iter().flat_map(|entity| entity.own_attributes());
    let is_known = attributes.any(|attribute| attribute.name().eq_ignore_ascii_case(name));
    (!is_known).then(|| format!("no attribute has the name `{}`", excerpt(name)))
}
