//! What a schema's rules can notice. A change to one of these may change a verdict, though no rule
//! has changed.

use super::ChangeKind::{Added, Modified, Removed};
use super::{Change, Differ, canonical};
use crate::ir::*;
use std::collections::{BTreeSet, HashSet};

pub(super) struct Observed<'a> {
    schema: &'a Schema,
    /// The names of the attributes that are read, in lower case.
    attributes: HashSet<String>,
    /// The entities and types that instances or values are tested for.
    entities: HashSet<EntityId>,
    types: HashSet<TypeId>,
    /// The types that may be compared by order, and whether any at all may be.
    ordered: HashSet<TypeId>,
    orders_any_type: bool,
}

impl<'a> Observed<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let mut observed = Self {
            schema,
            attributes: HashSet::new(),
            entities: HashSet::new(),
            types: HashSet::new(),
            ordered: HashSet::new(),
            orders_any_type: false,
        };
        let rules = schema.entities.iter().flat_map(|entity| &entity.rules);
        let rules = rules.chain(schema.types.iter().flat_map(|named| &named.rules));
        let rules = rules.chain(schema.algorithms.iter().flat_map(|algorithm| &algorithm.clauses));
        rules.for_each(|rule| observed.expression(&rule.body.expression));
        for attribute in &schema.attributes {
            if let Role::Derived(body) = &attribute.role {
                observed.expression(&body.expression);
            }
            let bounds = attribute.ty.computed_bounds().into_iter();
            bounds.for_each(|bound| observed.expression(&bound.body.expression));
        }
        for algorithm in &schema.algorithms {
            observed.entities.extend(&algorithm.subjects);
            observed.statements(&algorithm.body);
        }
        let keys = schema.entities.iter().flat_map(|entity| &entity.unique_rules);
        let keys = keys.flat_map(|rule| &rule.attributes);
        observed.attributes.extend(keys.map(|&id| canonical::key(&schema[id].declared)));
        observed
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            statement.expressions().into_iter().for_each(|expression| self.expression(expression));
            statement.blocks().into_iter().for_each(|block| self.statements(block));
        }
    }

    fn expression(&mut self, expression: &Expression) {
        use BinaryOperator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let schema = self.schema;
        match &expression.operation {
            Operation::Attribute(id) => {
                _ = self.attributes.insert(canonical::key(&schema[*id].declared))
            }
            Operation::Named(name) => _ = self.attributes.insert(name.to_ascii_lowercase()),
            Operation::IsOfType(TypeName::Entity(id))
            | Operation::Population(id)
            | Operation::UsedBy(id, _) => _ = self.entities.insert(*id),
            Operation::IsOfType(TypeName::Named(id)) => _ = self.types.insert(*id),
            Operation::CountTypes(entities, types) => {
                self.entities.extend(entities);
                self.types.extend(types);
            }
            Operation::Binary(Less | LessOrEqual | Greater | GreaterOrEqual)
            | Operation::Interval(_) => {
                self.comparison(&expression.operands);
            }
            _ => {}
        }
        expression.operands.iter().for_each(|operand| self.expression(operand));
    }

    /// Only a type that every operand may have is compared.
    fn comparison(&mut self, operands: &[Expression]) {
        let known = operands.iter().filter(|operand| !matches!(operand.ty, Type::Generic));
        let types = known.map(|operand| self.schema.reachable_types(&operand.ty));
        match types.reduce(|a, b| &a & &b) {
            Some(common) => self.ordered.extend(common),
            None => self.orders_any_type = true,
        }
    }

    pub fn reads(&self, name: &str) -> bool {
        self.attributes.contains(&name.to_ascii_lowercase())
    }

    /// Whether a file's validity depends on a derived attribute: a rule reads it, or its value may
    /// break the rules, bounds or width of its type.
    pub fn depends_on(&self, derived: AttributeId) -> bool {
        let schema = self.schema;
        let has_limits = |ty: &Type| match ty {
            Type::Aggregate(aggregate) => aggregate.bounds.is_some() || aggregate.unique,
            _ => matches!(ty.innermost(), Type::String(Some(_)) | Type::Binary(Some(_))),
        };
        let is_limited =
            |id: TypeId| !schema[id].rules.is_empty() || schema.mentions(id).iter().any(has_limits);
        let ty = &schema[derived].ty;
        self.reads(&schema[derived].declared.name)
            || !schema.proven.contains(&derived)
                && (has_limits(ty) || schema.reachable_types(ty).into_iter().any(is_limited))
    }
}

impl Differ<'_> {
    /// The changes that break files only because a rule can notice them.
    pub(super) fn observed_changes(&self) -> Vec<Change> {
        let types = self.new.type_ids().filter_map(|id| {
            let name = canonical::key(&self.new[id].declared);
            let old = self
                .old
                .type_ids()
                .find(|&old| self.old[old].declared.name.eq_ignore_ascii_case(&name))?;
            self.reordered_items(old, id).or_else(|| self.other_choices(old, id))
        });
        let entities = self.new.entity_ids().filter_map(|id| {
            let name = &self.new[id].declared.name;
            self.observed.entities.contains(&id).then_some(())?;
            Some(self.other_subtypes(self.old.entity_named(name)?, id))
        });
        types.chain(entities.flatten()).collect()
    }

    fn reordered_items(&self, old: TypeId, new: TypeId) -> Option<Change> {
        (self.observed.orders_any_type || self.observed.ordered.contains(&new)).then_some(())?;
        let names = |schema: &Schema, id: TypeId| match &schema[id].definition {
            Definition::Enumeration(items) => {
                Some(items.iter().map(canonical::key).collect::<Vec<_>>())
            }
            _ => None,
        };
        let (before, after) = (names(self.old, old)?, names(self.new, new)?);
        let common = &HashSet::<&String>::from_iter(&before) & &HashSet::from_iter(&after);
        let [before, after] =
            [&before, &after].map(|all| all.iter().filter(|name| common.contains(name)));
        let detail = "its items are in another order, and a rule may compare them";
        before.ne(after).then(|| noticed(&self.new[new].declared.name, detail))
    }

    /// A choice that is new to the schema is in no old file.
    fn other_choices(&self, old: TypeId, new: TypeId) -> Option<Change> {
        (self.observed.types.contains(&new) && self.new.is_select(&Type::Named(new)))
            .then_some(())?;
        let admitted = |schema: &Schema, select: TypeId| {
            let (entities, types) = schema.choices(select);
            let is_admitted =
                |id: &EntityId| entities.iter().any(|&choice| schema.is_a(*id, choice));
            let entities = schema.entity_ids().filter(is_admitted).map(|id| &schema[id].declared);
            entities
                .chain(types.iter().map(|&id| &schema[id].declared))
                .map(canonical::key)
                .collect::<BTreeSet<_>>()
        };
        let has = |schema: &Schema, name: &str| {
            schema.entity_named(name).is_some_and(|id| !schema[id].is_abstract)
                || schema.types.iter().any(|named| named.declared.name.eq_ignore_ascii_case(name))
        };
        let (before, after) = (admitted(self.old, old), admitted(self.new, new));
        let differs = before
            .symmetric_difference(&after)
            .any(|name| has(self.old, name) && has(self.new, name));
        let detail = "it has other choices, and a rule tests for it";
        differs.then(|| noticed(&self.new[new].declared.name, detail))
    }

    /// The entities that have joined or left the subtypes of one that rules test for.
    fn other_subtypes(&self, old: EntityId, new: EntityId) -> Vec<Change> {
        let below = |schema: &Schema, top: EntityId| {
            let all = schema.entity_ids().filter(|&id| schema.is_a(id, top));
            all.map(|id| canonical::key(&schema[id].declared)).collect::<BTreeSet<_>>()
        };
        let (before, after) = (below(self.old, old), below(self.new, new));
        let change = |name: &String| {
            let id = self.old.entity_named(name).filter(|&id| !self.old[id].is_abstract)?;
            self.new.entity_named(name)?;
            let how = if after.contains(name) { Added } else { Removed };
            let change = Change::new(how, "supertype", &self.old[id].declared.name);
            Some(change.of(&self.new[new].declared.name).saying("a rule tests for it").files(true))
        };
        before.symmetric_difference(&after).filter_map(change).collect()
    }

    /// Whether an entity, and so its subtypes, gains a supertype that has rules or that rules test for.
    pub(super) fn brings_constraints(&self, old: EntityId, supertype: EntityId) -> bool {
        let is_gained = |id: &&EntityId| {
            let before = self.old.entity_named(&self.new[**id].declared.name);
            !before.is_some_and(|before| self.old.is_a(old, before))
        };
        let constrains = |id: &EntityId| {
            let Entity { rules, unique_rules, constraints, .. } = &self.new[*id];
            let demands_subtypes = constraints
                .iter()
                .any(|one| matches!(one, Subtypes::And(_) | Subtypes::TotalOver(_)));
            !rules.is_empty()
                || !unique_rules.is_empty()
                || demands_subtypes
                || self.observed.entities.contains(id)
        };
        self.new[supertype].lineage.iter().filter(is_gained).any(constrains)
    }
}

fn noticed(name: &str, detail: &str) -> Change {
    Change::new(Modified, "type", name).saying(detail).files(true)
}
