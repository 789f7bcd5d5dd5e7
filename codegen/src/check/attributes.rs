//! Attributes: redeclarations, inverses and UNIQUE clauses.

use super::Checker;
use super::scopes::{ScopeId, duplicate};
use crate::base::order::Order;
use crate::ir::*;
use express_parser::ast::{self, AttributeKind};
use std::collections::HashMap;

const MAX_ATTRIBUTES: usize = 10_000;

impl Checker<'_> {
    pub(super) fn resolve_attributes(&mut self) {
        let mut supertypes_first: Vec<EntityId> = self.schema.entity_ids().collect();
        supertypes_first.order_by_key(|&id| self.schema[id].lineage.len());
        for id in supertypes_first {
            self.declare_attributes(id);
        }

        for id in self.schema.entity_ids() {
            let (scope, entity) = self.entities[id.0];
            for (written, attribute) in
                entity.attributes.iter().zip(self.schema[id].attributes.clone())
            {
                if let AttributeKind::Inverse(forward) = &written.kind {
                    self.resolve_inverse(scope, attribute, written, forward);
                }
            }
            let labels =
                self.labels(scope, entity.unique_rules.iter().map(|rule| rule.label.as_ref()));
            for (rule, label) in entity.unique_rules.iter().zip(labels) {
                let attributes = rule
                    .attributes
                    .iter()
                    .filter_map(|name| self.attribute(scope, id, name))
                    .collect();
                let label = if rule.label.is_some() { label } else { format!("UNIQUE-{label}") };
                let declared = self.declared_member(scope, &entity.name, label, rule.span);
                self.schema[id].unique_rules.push(UniqueRule { declared, attributes });
            }
        }
    }

    fn declare_attributes(&mut self, id: EntityId) {
        let (scope, entity) = self.entities[id.0];
        if entity.attributes.len() > MAX_ATTRIBUTES {
            return self.error(
                scope,
                entity.name.span,
                format!("the entity has more than the limit of {MAX_ATTRIBUTES} attributes"),
                None,
            );
        }

        let mut seen = HashMap::new();
        let mut declared_here = Vec::new();
        for written in &entity.attributes {
            let new = AttributeId(self.schema.attributes.len());
            let role = match written.kind {
                AttributeKind::Explicit { optional: false } => Role::Required,
                AttributeKind::Explicit { optional: true } => Role::Optional,
                AttributeKind::Derived(_) => {
                    Role::Derived(Body { expression: Literal::Indeterminate.into(), suspect: None })
                }
                AttributeKind::Inverse(_) => Role::Inverse(new),
            };
            let declared =
                self.declared_member(scope, &entity.name, written.name.text.clone(), written.span);
            let ty = self.outline(scope, &written.ty);
            if !entity.is_abstract && !self.schema[id].is_abstract {
                self.require_concrete(scope, &written.ty);
            }
            self.schema.attributes.push(Attribute {
                declared,
                entity: id,
                ty,
                role,
                original: new,
            });
            match &written.redeclares {
                Some(inherited) => self.redeclare(scope, new, inherited),
                None => self.warn_if_hiding(scope, id, &written.name),
            }
            // Two supertypes' attributes of one name may both be redeclared under it.
            let original = written.redeclares.as_ref().map(|_| self.schema[new].original);
            if let Some((first, other)) = seen.insert(written.name.key(), (&written.name, original))
                && (original.is_none() || other.is_none() || original == other)
            {
                self.diagnostics.push(duplicate(self.scopes.source(scope), first, &written.name));
            }
            declared_here.push(new);
        }
        self.schema[id].attributes = declared_here;
    }

    fn warn_if_hiding(&mut self, scope: ScopeId, entity: EntityId, name: &ast::Name) {
        if let Some(hidden) = self.schema.find_attribute(entity, &name.text) {
            let hidden = self.schema.qualified_name(hidden);
            let help = format!(
                "it is taken as a second attribute; `SELF\\{hidden}` would redeclare the first"
            );
            self.warn(
                scope,
                name.span,
                format!("`{}` has the name of the inherited `{hidden}`", name.text),
                Some(help),
            );
        }
    }

    /// `attribute` of `entity`, or `SELF\supertype.attribute`.
    pub(super) fn attribute(
        &mut self,
        scope: ScopeId,
        mut entity: EntityId,
        name: &ast::AttributeName,
    ) -> Option<AttributeId> {
        if let Some(qualifier) = &name.entity {
            let supertype = self.entity(scope, qualifier)?;
            if !self.schema.is_a(entity, supertype) {
                let message = format!(
                    "`{}` is not a supertype of `{}`",
                    qualifier.text, self.schema[entity].declared.name
                );
                self.error(scope, qualifier.span, message, None);
                return None;
            }
            entity = supertype;
        }
        let found = self.schema.find_attribute(entity, &name.attribute.text);
        if found.is_none() {
            let (message, help) = self.no_attribute(entity, &name.attribute.text);
            self.error(scope, name.attribute.span, message, help);
        }
        found
    }

    pub(super) fn no_attribute(&self, entity: EntityId, name: &str) -> (String, Option<String>) {
        let members = self.schema.members(entity);
        let names =
            members.iter().map(|member| self.schema[member.effective].declared.name.as_str());
        (
            format!("`{}` has no attribute `{name}`", self.schema[entity].declared.name),
            self.suggest(name, names),
        )
    }

    fn resolve_inverse(
        &mut self,
        scope: ScopeId,
        id: AttributeId,
        written: &ast::Attribute,
        name: &ast::AttributeName,
    ) {
        let Type::Entity(referrer) = *self.schema[id].ty.innermost() else {
            let named = super::types::innermost_name(&written.ty)
                .filter(|_| matches!(self.schema[id].ty.innermost(), Type::Named(_)));
            if let Some(name) = named {
                self.unresolved(scope, name, "an entity");
            }
            return;
        };

        let Some(forward) = self.attribute(scope, referrer, name) else { return };
        self.schema[id].role = Role::Inverse(forward);
        let schema = &self.schema;
        let span = name.attribute.span;
        let entity = schema[id].entity;
        let forward_name = schema.qualified_name(forward);
        // An instance may be of both, so sharing any supertype is enough.
        let is_kin = |other: &EntityId| {
            schema[*other].lineage.iter().any(|&ancestor| schema.is_a(entity, ancestor))
        };
        let is_open = matches!(
            schema.base(schema[forward].ty.innermost()),
            Type::Generic | Type::GenericEntity
        );

        if !schema.is_in_file(forward) {
            self.error(
                scope,
                span,
                format!(
                    "an inverse must be FOR an explicit attribute, and `{forward_name}` is not one"
                ),
                None,
            );
        } else if !is_open && !schema.reachable_entities(&schema[forward].ty).iter().any(is_kin) {
            let message = format!(
                "`{forward_name}` cannot refer to `{}`, so this inverse is always empty",
                schema[entity].declared.name
            );
            self.warn(scope, span, message, None);
        }
    }
}
