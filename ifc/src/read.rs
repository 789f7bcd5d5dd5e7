//! Reads attributes by name. A value that is not what IFC has there is an error, never nothing.

use express_runtime::schema::{NamedType, Type};
use express_runtime::{AnyModel, Error, ErrorKind, Id, Instance, Result, Value, ValueRef, View};

pub trait Read<'m>: Copy {
    /// `$` too if this release or this entity lacks the attribute.
    fn field(self, attribute: &str) -> Result<ValueRef<'m>>;
    fn has(self, attribute: &str) -> bool;
    /// Empty if this release or this entity lacks it.
    fn inverse(self, attribute: &str) -> impl Iterator<Item = Instance<'m>>;
    fn fault(self, message: impl Into<String>) -> Error;
    /// Refuses a record whose values may not be where their attributes are.
    fn require_readable(self) -> Result<()>;

    fn text(self, attribute: &str) -> Result<Option<&'m str>> {
        self.converted(attribute, "a string", ValueRef::as_str)
    }

    fn item(self, attribute: &str) -> Result<Option<&'m str>> {
        self.converted(attribute, "an enumeration item", ValueRef::as_item)
    }

    fn link(self, attribute: &str) -> Result<Option<Instance<'m>>> {
        self.converted(attribute, "an instance", ValueRef::as_instance)
    }

    fn required_link(self, attribute: &str) -> Result<Instance<'m>> {
        self.link(attribute)?.ok_or_else(|| self.fault(format!("it has no {attribute}")))
    }

    fn number_in(self, attribute: &str) -> Result<f64> {
        let number = self.converted(attribute, "a number", ValueRef::as_real)?;
        number.ok_or_else(|| self.fault(format!("it has no {attribute}")))
    }

    /// The elements of a list, or else the one value.
    fn elements(self, attribute: &str) -> Result<Vec<ValueRef<'m>>> {
        let value = self.field(attribute)?;
        Ok(match value.as_list() {
            Some(list) => list.iter().collect(),
            None if matches!(value, ValueRef::Unset) => Vec::new(),
            None => vec![value],
        })
    }

    fn links(self, attribute: &str) -> Result<Vec<Instance<'m>>> {
        self.each_link(attribute).collect()
    }

    fn each_link(self, attribute: &str) -> impl Iterator<Item = Result<Instance<'m>>> {
        let (values, error) = match self.elements(attribute) {
            Ok(values) => (values, None),
            Err(error) => (Vec::new(), Some(Err(error))),
        };
        let instance = move |value: ValueRef<'m>| {
            value.as_instance().ok_or_else(|| self.misfit(attribute, value, "an instance"))
        };
        values.into_iter().map(instance).chain(error)
    }

    fn converted<T>(
        self,
        attribute: &str,
        wanted: &str,
        convert: impl Fn(ValueRef<'m>) -> Option<T>,
    ) -> Result<Option<T>> {
        match self.field(attribute)? {
            ValueRef::Unset => Ok(None),
            value => convert(value).map(Some).ok_or_else(|| self.misfit(attribute, value, wanted)),
        }
    }

    fn misfit(self, attribute: &str, value: ValueRef<'_>, wanted: &str) -> Error {
        self.fault(format!("{attribute} has {value}, which is not {wanted}"))
    }
}

impl<'m> Read<'m> for Instance<'m> {
    fn field(self, attribute: &str) -> Result<ValueRef<'m>> {
        match self.written(attribute) {
            Some(value) => Ok(value),
            // The record is too short, which this says.
            None if self.has(attribute) => self.get(attribute),
            None => Ok(ValueRef::Unset),
        }
    }

    fn has(self, attribute: &str) -> bool {
        let mut all = self.entities().iter().flat_map(|entity| entity.own_attributes());
        all.any(|declared| declared.name() == attribute && declared.is_in_file())
    }

    fn inverse(self, attribute: &str) -> impl Iterator<Item = Instance<'m>> {
        self.get_inverse(attribute).into_iter().flatten()
    }

    fn fault(self, message: impl Into<String>) -> Error {
        self.locate(Error::new(ErrorKind::Value, message))
    }

    fn require_readable(self) -> Result<()> {
        let name = self.entity_name();
        if self.entities().is_empty() {
            return Err(self.fault(format!("its entity, {name}, is unknown")));
        }
        let attributes = self.entities().iter().flat_map(|entity| entity.own_attributes());
        let wanted = attributes
            .filter(|attribute| attribute.is_in_file() && attribute.original() == **attribute)
            .count();
        match self.raw_values().len() {
            found if found == wanted => Ok(()),
            found => Err(self.fault(format!(
                "an {name} has {wanted} attributes, and the record has {found} values"
            ))),
        }
    }
}

/// Empty if this release lacks the entity.
pub fn all<'m>(model: &'m AnyModel, entity: &str) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    model.instances_of(entity).into_iter().flatten()
}

/// For messages: `#4 IfcDoorType 'D1'`.
pub fn label(instance: Instance<'_>) -> String {
    match name_of_any(instance) {
        Some(name) => format!("{instance:?} '{}'", name.replace(char::is_control, " ")),
        None => format!("{instance:?}"),
    }
}

/// Whatever its entity calls its name.
pub fn name_of_any(instance: Instance<'_>) -> Option<&str> {
    ["Name", "ProfileName", "LayerSetName"]
        .into_iter()
        .find_map(|attribute| instance.text(attribute).ok()?)
}

/// A type, and then each that it is defined over.
pub fn lineage(named: &'static NamedType) -> impl Iterator<Item = &'static NamedType> {
    std::iter::successors(Some(named), |below| match below.underlying() {
        Type::Named(underlying) => Some(*underlying),
        _ => None,
    })
}

/// The type whose name a value carries.
pub fn measure_of(value: ValueRef<'_>) -> Option<&'static NamedType> {
    match value {
        ValueRef::Typed(typed) => typed.named_type(),
        _ => None,
    }
}

/// The TYPE of an attribute, or of its elements.
pub fn named_in(ty: &Type) -> Option<&'static NamedType> {
    match ty {
        Type::Named(named) => Some(named),
        Type::Aggregate(aggregate) => named_in(&aggregate.element),
        _ => None,
    }
}

pub fn ids<'m>(instances: impl IntoIterator<Item = Instance<'m>>) -> Vec<Id> {
    instances.into_iter().map(|instance| instance.instance_id()).collect()
}

pub fn refusal(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Value, message)
}

/// Each reference in a value, at any depth.
pub fn references_in(value: &mut Value) -> Vec<&mut Id> {
    match value {
        Value::Reference(id) => vec![id],
        Value::List(elements) => elements.iter_mut().flat_map(references_in).collect(),
        Value::Typed(_, inner) => references_in(inner),
        _ => Vec::new(),
    }
}

/// Each instance that a stored value refers to, at any depth.
pub fn targets(value: ValueRef<'_>) -> Vec<Instance<'_>> {
    match value.untyped() {
        ValueRef::Instance(target) => vec![target],
        ValueRef::List(elements) => elements.iter().flat_map(targets).collect(),
        _ => Vec::new(),
    }
}
