//! From serialised instances and records back into a model.

use super::exact::agrees;
use super::instance::{extra_values, key};
use super::node::{Node, Seed, refusal, require_sound};
use crate::diagnostic::{Error, Result, excerpt};
use crate::edit::Draft;
use crate::file::ReadOptions;
use crate::part21::{encode, encode_record};
use crate::schema::{Attribute, EntityType, Form, Schema, Shape, Type};
use crate::store::{AnyModel, Instance};
use crate::typed::{Model, TypedSchema};
use crate::value::{Id, Value};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use std::fmt;
use std::sync::Arc;

impl AnyModel {
    /// Reads what a model was serialised as: the same instances, with the same numbers, under a new
    /// header. As with a file, a value of the wrong type is kept for validation to report.
    ///
    /// # Errors
    /// For an entity, attribute, type or key that is unknown, or a value that has no known form.
    pub fn deserialize_as<'de, D: Deserializer<'de>>(
        schema: &'static Schema,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Builder::new(schema))
    }

    /// Adds an instance from what a record, a view or an instance was serialised as. It gets a new
    /// number, and its references lead to the instances of this model that have theirs.
    ///
    /// # Errors
    /// As for [`create`](Self::create), and if a reference leads nowhere. Nothing is added then.
    pub fn insert_serialized<'de, D: Deserializer<'de>>(
        &mut self,
        deserializer: D,
    ) -> Result<Id, D::Error> {
        let node = Seed::any().deserialize(deserializer)?;
        self.insert_node(&node).map_err(de::Error::custom)
    }

    fn insert_node(&mut self, node: &Node) -> Result<Id> {
        let shape = shape_of(node, self.schema)?;
        if node.entry("extra").is_some() {
            return Err(refusal("it has `extra` values, which belong to no attribute"));
        }
        let entities = shape.most_specific().into_iter().map(EntityType::name);
        let mut draft = entities.fold(Draft::new(), Draft::entity);
        for (slot, value) in shape.slots.iter().flatten().zip(values_of(node, &shape, self)?) {
            require_sound(&value, self)?;
            if value != Value::Derived {
                draft = draft.set(&slot.effective.qualified_name(), value);
            }
        }
        self.create(draft)
    }
}

/// As [`AnyModel::deserialize_as`].
impl<'de, S: TypedSchema> Deserialize<'de> for Model<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        AnyModel::deserialize_as(S::SCHEMA, deserializer).map(Self::wrap)
    }
}

/// Writes Part 21, which is the one way into the store.
struct Builder {
    empty: AnyModel,
    text: Vec<u8>,
    /// Where each record begins, and what was given for it if any of it came as text.
    records: Vec<(usize, Option<Node>)>,
}

impl Builder {
    fn new(schema: &'static Schema) -> Self {
        let empty = AnyModel::new(schema);
        let text = empty.origin.text[..empty.origin.data_sections[0].end].to_vec();
        Self { empty, text, records: Vec::new() }
    }

    fn add(&mut self, node: Node) -> Result<()> {
        let number = node.entry("id").and_then(Node::as_number).ok_or_else(|| {
            refusal(format!("instance {} of the list has no `id`", self.records.len() + 1))
        })?;
        let start = self.text.len();
        if let Some(Node::Text(record)) = node.entry("record") {
            self.text.extend(record.as_bytes());
            self.records.push((start, Some(node)));
        } else {
            let values = self.write(number, &node).map_err(|error| error.about(number))?;
            let mut leaves = values.iter().flat_map(Value::leaves);
            let has_text = leaves.any(|leaf| matches!(leaf, Value::Invalid(_)));
            self.records.push((start, has_text.then_some(node)));
        }
        self.text.push(b'\n');
        Ok(())
    }

    fn write(&mut self, number: u64, node: &Node) -> Result<Vec<Value>> {
        let shape = shape_of(node, self.empty.schema)?;
        let mut values = values_of(node, &shape, &self.empty)?;
        match (node.entry("extra"), &shape.form) {
            (None, _) => {}
            (Some(Node::List(extra)), Form::Simple(_)) => {
                for value in extra {
                    values.push(value.to_value(&Type::Generic, &self.empty)?);
                }
            }
            _ => return Err(refusal("`extra` is a list, for an instance of one entity")),
        }
        encode_record(number, &shape, values.len(), &mut self.text, |place, out| {
            encode(&values[place], 0, out)
        })?;
        Ok(values)
    }

    fn finish(mut self) -> Result<AnyModel> {
        let origin = &self.empty.origin;
        self.text.extend(&origin.text[origin.data_sections[0].end..]);
        let model = AnyModel::from_bytes(self.text, &[self.empty.schema], &ReadOptions::new())?;

        // Text that is more than it should be would add records, or hide them.
        let starts = self.records.iter().map(|(start, _)| Some(*start));
        if !model.all_rows().map(|row| model.offset(row)).eq(starts) {
            return Err(refusal(
                "a `record` is the text of exactly one instance, and `invalid` of one value",
            ));
        }
        for (instance, (_, given)) in model.instances().zip(&self.records) {
            if given.as_ref().is_some_and(|node| !describes(node, instance)) {
                let message = "its `record` or `invalid` text does not read as its attributes";
                return Err(refusal(message).about(instance.number()));
            }
        }
        Ok(model)
    }
}

impl<'de> Visitor<'de> for Builder {
    type Value = AnyModel;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of instances")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut instances: A) -> Result<AnyModel, A::Error> {
        while let Some(node) = instances.next_element_seed(Seed::any())? {
            self.add(node).map_err(de::Error::custom)?;
        }
        self.finish().map_err(de::Error::custom)
    }
}

fn describes(node: &Node, instance: Instance<'_>) -> bool {
    let Some(Node::Map(entries)) = node.entry("attributes") else { return false };
    let shape = instance.shape();
    let is_held = |(name, given): &(String, Node)| {
        let mut held = instance.attributes();
        held.any(|(attribute, value)| key(shape, attribute) == *name && agrees(given, value))
    };
    let is_given = |(attribute, _)| entries.iter().any(|(name, _)| key(shape, attribute) == *name);
    node.entry("id").and_then(Node::as_number) == Some(instance.number())
        && matches!(node.entry("entity"), Some(Node::Text(name)) if name == instance.entity_name())
        && has_extra_values(node, instance)
        && entries.iter().all(is_held)
        && instance.attributes().all(is_given)
}

fn has_extra_values(node: &Node, instance: Instance<'_>) -> bool {
    let given = if let Some(Node::List(given)) = node.entry("extra") { &given[..] } else { &[] };
    let held = extra_values(instance);
    given.len() == held.len() && given.iter().zip(held).all(|(node, value)| agrees(node, value))
}

fn shape_of(node: &Node, schema: &'static Schema) -> Result<Arc<Shape>> {
    let Some(Node::Text(names)) = node.entry("entity") else {
        return Err(refusal("it has no `entity`"));
    };
    let entity = |name| {
        let unknown = || refusal(format!("{} has no entity `{}`", schema.name(), excerpt(name)));
        schema.entity(name).ok_or_else(unknown)
    };
    let entities = names.split('+').map(entity).collect::<Result<Vec<_>>>()?;
    Ok(schema.shape_of(&entities).clone())
}

/// A value for each place in the record. An attribute that is left out is unset.
fn values_of(node: &Node, shape: &Shape, model: &AnyModel) -> Result<Vec<Value>> {
    let (Node::Map(entries), Some(Node::Map(attributes))) = (node, node.entry("attributes")) else {
        return Err(refusal("it has no `attributes`"));
    };
    let mut unread = vec!["id", "entity", "attributes", "extra"];
    for (name, _) in entries {
        let place = unread.iter().position(|known| known == name);
        unread.remove(place.ok_or_else(|| refusal(format!("`{}` has no place", excerpt(name))))?);
    }

    let slots: Vec<_> = shape.slots.iter().flatten().map(|slot| slot.effective).collect();
    let mut values = vec![None; slots.len()];
    for (name, given) in attributes {
        let as_serialised = slots.iter().find(|slot| key(shape, slot) == *name);
        let attribute = match as_serialised {
            Some(attribute) => *attribute,
            None => shape.only_member_named(name)?.effective,
        };
        let located = |error: Error| error.on_attribute(attribute.name());
        let place = slots.iter().position(|slot| *slot == attribute);
        let place = place.ok_or_else(|| located(refusal("it has no place in a record")))?;
        let value = given.to_value(attribute.ty(), model).map_err(located)?;
        if values[place].replace(value).is_some() {
            return Err(located(refusal("it is given twice")));
        }
    }
    let complete =
        |(value, attribute): (Option<Value>, &&Attribute)| match value.unwrap_or(Value::Unset) {
            Value::Unset if attribute.is_derived() => Value::Derived,
            value => value,
        };
    Ok(values.into_iter().zip(&slots).map(complete).collect())
}
