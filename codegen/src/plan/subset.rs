//! Which entities, types and bodies get code. Without `only`, all do.

use crate::base::error::Error;
use crate::base::suggest;
use crate::ir::*;
use std::collections::BTreeSet;

pub struct Subset {
    pub is_whole: bool,
    pub entities: BTreeSet<EntityId>,
    pub types: BTreeSet<TypeId>,
    /// Those that are derived get their bodies.
    pub attributes: BTreeSet<AttributeId>,
    /// The global rules, and the algorithms that anything here calls.
    pub algorithms: BTreeSet<AlgorithmId>,
}

impl Subset {
    pub fn new(schema: &Schema, only: &[String]) -> Result<Self, Error> {
        let mut subset = Self {
            is_whole: only.is_empty(),
            entities: BTreeSet::new(),
            types: BTreeSet::new(),
            attributes: BTreeSet::new(),
            algorithms: BTreeSet::new(),
        };
        if subset.is_whole {
            subset.entities = schema.entity_ids().collect();
            subset.types = schema.type_ids().collect();
        } else {
            subset.add_types(schema, roots(schema, only)?);
        }
        subset.add_bodies(schema);
        Ok(subset)
    }

    fn add_types(&mut self, schema: &Schema, mut pending: Vec<Type>) {
        while let Some(ty) = pending.pop() {
            match *ty.innermost() {
                Type::Named(id) if self.types.insert(id) => {
                    pending.extend(schema.mentions(id).iter().cloned())
                }
                Type::Entity(id) if self.entities.insert(id) => {
                    pending.extend(
                        schema[id].supertypes.iter().map(|&supertype| Type::Entity(supertype)),
                    );
                    let forward = schema[id]
                        .attributes
                        .iter()
                        .filter(|&&attribute| schema.inverse_of(attribute).is_none());
                    pending.extend(forward.map(|&attribute| schema[attribute].ty.clone()));
                }
                _ => {}
            }
        }
    }

    fn add_bodies(&mut self, schema: &Schema) {
        let entity_rules = self.entities.iter().flat_map(|&id| &schema[id].rules);
        let rules = entity_rules
            .chain(self.types.iter().flat_map(|&id| &schema[id].rules))
            .map(|rule| &rule.body);
        let types = schema
            .attributes
            .iter()
            .map(|attribute| &attribute.ty)
            .chain(schema.type_ids().flat_map(|id| schema.mentions(id)));
        let bounds = types.flat_map(Type::computed_bounds).map(|bound| &bound.body);
        let mut pending: Vec<Uses> =
            rules.chain(bounds).map(|body| Uses::of_expression(&body.expression)).collect();
        let is_wanted = |&id: &AlgorithmId| {
            schema[id].kind == AlgorithmKind::Rule
                && schema[id].subjects.iter().all(|entity| self.entities.contains(entity))
        };
        let attributes =
            self.entities.iter().flat_map(|&id| schema[id].attributes.iter().copied()).collect();
        pending.push(Uses {
            calls: schema.algorithm_ids().filter(is_wanted).collect(),
            attributes,
            ..Uses::default()
        });

        let derived: Vec<_> = (0..schema.attributes.len())
            .map(AttributeId)
            .filter(|&id| schema.is_derived(id))
            .collect();
        while let Some(uses) = pending.pop() {
            let called = uses.calls.into_iter().filter(|&id| self.algorithms.insert(id));
            pending.extend(called.map(|id| Uses::of_algorithm(schema, &schema[id])));
            let read: BTreeSet<_> = uses.attributes.iter().map(|&id| schema[id].original).collect();
            for &id in &derived {
                if let Role::Derived(body) = &schema[id].role
                    && !self.attributes.contains(&id)
                    && (read.contains(&schema[id].original)
                        || uses
                            .attribute_names
                            .contains(&schema[id].declared.name.to_ascii_lowercase()))
                {
                    self.attributes.insert(id);
                    pending.push(Uses::of_expression(&body.expression));
                }
            }
        }
    }

    /// The entities, types and global rules whose rules are left out, each with their labels.
    pub fn missing_rules<'s>(&self, schema: &'s Schema) -> Vec<(&'s Declared, &'s [Rule])> {
        let entities = schema
            .entity_ids()
            .filter(|id| !self.entities.contains(id))
            .map(|id| (&schema[id].declared, &schema[id].rules[..]));
        let types = schema
            .type_ids()
            .filter(|id| !self.types.contains(id))
            .map(|id| (&schema[id].declared, &schema[id].rules[..]));
        let global = schema
            .algorithm_ids()
            .filter(|id| !self.algorithms.contains(id))
            .map(|id| (&schema[id].declared, &schema[id].clauses[..]));
        entities.chain(types).chain(global).filter(|(_, rules)| !rules.is_empty()).collect()
    }
}

/// The named entities and their subtypes; the entities at the other end of their inverses; and, so
/// that their records can be filled in, the subtypes of the abstract entities that they refer to.
fn roots(schema: &Schema, only: &[String]) -> Result<Vec<Type>, Error> {
    let with_subtypes =
        |supertype: EntityId| schema.entity_ids().filter(move |&id| schema.is_a(id, supertype));
    let mut roots = Vec::new();
    for name in only {
        let help = || {
            suggest::did_you_mean(
                name,
                schema.entities.iter().map(|entity| entity.declared.name.as_str()),
            )
        };
        let named = schema.entity_named(name).ok_or_else(|| {
            Error::options(format!("{} has no entity `{name}`", schema.name), help())
        })?;
        for entity in with_subtypes(named) {
            roots.push(Type::Entity(entity));
            for member in schema.members(entity) {
                let ty = schema[member.effective].ty.innermost();
                roots.push(ty.clone());
                if let (&Type::Entity(target), true) = (ty, schema.is_in_file(member.original))
                    && schema[target].is_abstract
                {
                    roots.extend(with_subtypes(target).map(Type::Entity));
                }
            }
        }
    }
    Ok(roots)
}
