//! The entries that `emit::tables` prints, built in memory.

use super::{keep, keep_all, keep_copy, keep_text};
use crate::base::order::Order;
use crate::ir::*;
use crate::plan::bodies::bound_name;
use express_runtime::__private as rt;
use std::collections::BTreeSet;

/// Indexed as the IR's lists are.
pub struct Tables {
    entities: Vec<Option<&'static rt::EntityType>>,
    types: Vec<&'static rt::NamedType>,
    attributes: Vec<Option<&'static rt::Attribute>>,
}

impl Tables {
    pub fn new(schema: &Schema, identity: &BTreeSet<AttributeId>) -> Self {
        let named_type = |id: TypeId| {
            let NamedType { declared, rules, .. } = &schema[id];
            let entry = rt::NamedType::incomplete(keep_copy(&declared.name), id.0 as u16);
            keep(entry.known_as(other_names(schema, declared)).with_rules(labels(rules)))
        };
        let mut tables = Self {
            entities: vec![None; schema.entities.len()],
            types: schema.type_ids().map(named_type).collect(),
            attributes: vec![None; schema.attributes.len()],
        };
        let mut supertypes_first: Vec<EntityId> = schema.entity_ids().collect();
        supertypes_first.order_by_key(|&id| schema[id].lineage.len());
        for id in supertypes_first {
            tables.entities[id.0] = Some(keep(tables.new_entity(schema, id)));
        }

        // An inverse names an explicit attribute, and a redeclaration an earlier one.
        let mut inverses_last: Vec<AttributeId> =
            (0..schema.attributes.len()).map(AttributeId).collect();
        inverses_last.order_by_key(|&id| schema.inverse_of(id).is_some());
        for id in inverses_last {
            let entry = tables.new_attribute(schema, id);
            tables.attributes[id.0] =
                Some(keep(if identity.contains(&id) { entry.identifying() } else { entry }));
        }
        tables.complete(schema);
        tables
    }

    /// The entries that a schema has already, unless they are not of this one.
    pub fn adopt(schema: &Schema, existing: &'static rt::Schema) -> Option<Self> {
        let entity = |declared: &Entity| {
            let entry = existing.entity(&declared.declared.name)?;
            (entry.own_attributes().len() == declared.attributes.len()).then_some(Some(entry))
        };
        let entities: Vec<_> = schema.entities.iter().map(entity).collect::<Option<_>>()?;
        let attribute = |declared: &Attribute| {
            let mut entries = entities[declared.entity.0]?.own_attributes().iter().copied();
            let redeclared = schema[declared.original].entity;
            let is_it = |entry: &&rt::Attribute| {
                entry.name() == declared.declared.name
                    && entry.original().entity().name() == schema[redeclared].declared.name
            };
            entries.find(is_it).map(Some)
        };
        let attributes = schema.attributes.iter().map(attribute).collect::<Option<_>>()?;
        let types = schema.types.iter().map(|named| existing.named_type(&named.declared.name));
        let types = types.collect::<Option<_>>()?;
        (entities.len() == existing.entities().len()).then_some(Self {
            entities,
            types,
            attributes,
        })
    }

    pub fn entity(&self, id: EntityId) -> &'static rt::EntityType {
        self.entities[id.0].expect("supertypes come first")
    }

    pub fn named(&self, id: TypeId) -> &'static rt::NamedType {
        self.types[id.0]
    }

    pub fn attribute(&self, id: AttributeId) -> &'static rt::Attribute {
        self.attributes[id.0].expect("an attribute comes after those that it names")
    }

    pub fn schema(&self, schema: &Schema) -> rt::Schema {
        let rules =
            schema.algorithms.iter().filter(|algorithm| algorithm.kind == AlgorithmKind::Rule);
        let global = rules
            .map(|rule| rt::GlobalRule::new(keep_copy(&rule.declared.name), labels(&rule.clauses)));
        let entities = keep_all(schema.entity_ids().map(|id| self.entity(id)));
        rt::Schema::new(keep_copy(&schema.name), entities, keep_all(self.types.clone()))
            .with_global_rules(keep_all(global))
            .with_constants(keep_all(schema.constant_names().map(keep_text)))
            .with_uses(keep_all(
                schema.whole_uses.iter().map(|(user, used)| (keep_copy(user), keep_copy(used))),
            ))
    }

    fn new_entity(&self, schema: &Schema, id: EntityId) -> rt::EntityType {
        let entity = &schema[id];
        let entry = rt::EntityType::new(keep_copy(&entity.declared.name), id.0 as u16)
            .known_as(other_names(schema, &entity.declared))
            .subtype_of(keep_all(entity.supertypes.iter().map(|&supertype| self.entity(supertype))))
            .with_rules(labels(&entity.rules))
            .incomplete();
        if entity.is_abstract { entry.abstract_supertype() } else { entry }
    }

    fn new_attribute(&self, schema: &Schema, id: AttributeId) -> rt::Attribute {
        let attribute = &schema[id];
        let entity = self.entity(attribute.entity);
        // An entity's attributes have consecutive ids.
        let position = (id.0 - schema[attribute.entity].attributes[0].0) as u16;
        let name = keep_copy(&attribute.declared.name);
        let ty = self.ty(&attribute.ty, &schema.qualified_name(id), &mut 0);
        let entry = match attribute.role {
            Role::Required => rt::Attribute::required(entity, position, name, ty),
            Role::Optional => rt::Attribute::optional(entity, position, name, ty),
            Role::Derived(_) => rt::Attribute::derived(entity, position, name, ty),
            Role::Inverse(forward) => {
                rt::Attribute::inverse(entity, position, name, ty, self.attribute(forward))
            }
        };
        if attribute.original == id {
            entry
        } else {
            entry.redeclaring(self.attribute(attribute.original))
        }
    }

    fn complete(&self, schema: &Schema) {
        let attributes = |ids: &[AttributeId]| keep_all(ids.iter().map(|&id| self.attribute(id)));
        for id in schema.entity_ids() {
            let entity = &schema[id];
            let unique = entity.unique_rules.iter().map(|rule| {
                rt::UniqueRule::new(keep_copy(&rule.declared.name), attributes(&rule.attributes))
            });
            self.entity(id).complete(
                attributes(&entity.attributes),
                self.constraints(&entity.constraints),
                keep_all(unique),
            );
        }
        for id in schema.type_ids() {
            let ty = |mentioned: &Type| self.ty(mentioned, &schema[id].declared.name, &mut 0);
            self.named(id).complete(match &schema[id].definition {
                Definition::Defined(underlying) => ty(underlying),
                Definition::Select(members) => rt::Type::Select(keep_all(members.iter().map(ty))),
                Definition::Enumeration(items) => rt::Type::Enumeration(keep_all(
                    items.iter().map(|item| keep_text(item.name.to_ascii_uppercase())),
                )),
            });
        }
    }

    fn constraints(&self, constraints: &[Subtypes]) -> &'static [rt::Subtypes] {
        keep_all(constraints.iter().map(|constraint| match constraint {
            Subtypes::Entity(id) => rt::Subtypes::Entity(self.entity(*id)),
            Subtypes::OneOf(operands) => rt::Subtypes::OneOf(self.constraints(operands)),
            Subtypes::And(operands) => rt::Subtypes::And(self.constraints(operands)),
            Subtypes::AndOr(operands) => rt::Subtypes::AndOr(self.constraints(operands)),
            Subtypes::TotalOver(ids) => {
                rt::Subtypes::TotalOver(keep_all(ids.iter().map(|&id| self.entity(id))))
            }
        }))
    }

    /// `computed` counts the bounds so far that are expressions.
    fn ty(&self, ty: &Type, owner: &str, computed: &mut usize) -> rt::Type {
        let mut bound = |bound: &Bound| match bound {
            Bound::Open => rt::Bound::Open,
            Bound::At(number) => rt::Bound::At(*number),
            Bound::Computed(_) => {
                *computed += 1;
                rt::Bound::Computed(keep_text(bound_name(owner, *computed)))
            }
        };
        let mut width = |width: &Option<Width>| match width {
            None => rt::Width::Any,
            Some(Width { length, fixed: true }) => rt::Width::Fixed(keep(bound(length))),
            Some(Width { length, .. }) => rt::Width::AtMost(keep(bound(length))),
        };
        match ty {
            Type::Integer => rt::Type::Integer,
            Type::Real => rt::Type::Real,
            Type::Number => rt::Type::Number,
            Type::Boolean => rt::Type::Boolean,
            Type::Logical => rt::Type::Logical,
            Type::Generic => rt::Type::Generic,
            Type::GenericEntity => rt::Type::GenericEntity,
            Type::String(declared) => rt::Type::String(width(declared)),
            Type::Binary(declared) => rt::Type::Binary(width(declared)),
            Type::Entity(id) => rt::Type::Entity(self.entity(*id)),
            Type::Named(id) => rt::Type::Named(self.named(*id)),
            Type::Aggregate(aggregate) => {
                use rt::AggregateKind::{Array, Bag, List, Set};
                let kind = [Array, List, Set, Bag, List][aggregate.kind as usize];
                let (low, high) = aggregate.bounds_or_default();
                let [low, high] = [low, high].map(|limit| bound(&limit));
                let mut entry = rt::Aggregate::new(
                    kind,
                    low,
                    high,
                    self.ty(&aggregate.element, owner, computed),
                );
                entry.optional = aggregate.optional;
                entry.unique |= aggregate.unique;
                rt::Type::Aggregate(keep(entry))
            }
        }
    }
}

fn labels(rules: &[Rule]) -> &'static [&'static str] {
    keep_all(rules.iter().map(|rule| keep_copy(&rule.declared.name)))
}

fn other_names(schema: &Schema, declared: &Declared) -> &'static [&'static str] {
    keep_all(schema.other_names(declared).iter().map(|name| keep_copy(name)))
}
