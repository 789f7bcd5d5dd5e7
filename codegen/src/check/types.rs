//! TYPE declarations, and types wherever they are written.

use super::scopes::{ScopeId, duplicate};
use super::{Checker, Item, MAX_CHAIN};
use crate::ir::*;
use express_parser::ast::{self, Declaration, ExpressionKind, Underlying};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

impl<'a> Checker<'a> {
    pub(super) fn resolve_types(&mut self) {
        let bases: Vec<Option<TypeId>> =
            self.schema.type_ids().map(|id| self.based_on(id)).collect();
        let chains: Vec<Vec<TypeId>> =
            self.schema.type_ids().map(|id| self.chain_of_bases(id, &bases)).collect();
        self.first_bases = chains.iter().map(|chain| chain[0]).collect();
        let mut families = chains.clone();
        for (index, chain) in chains.iter().enumerate() {
            for base in &chain[..chain.len() - 1] {
                families[base.0].push(TypeId(index));
            }
        }

        for id in self.schema.type_ids() {
            let (scope, declaration) = self.types[id.0];
            self.schema[id].definition = match &declaration.underlying {
                Underlying::Concrete(ty) => {
                    self.require_concrete(scope, ty);
                    Definition::Defined(self.outline(scope, ty))
                }
                Underlying::Enumeration(_) => {
                    Definition::Enumeration(self.items_of(&families[id.0]))
                }
                Underlying::Select(_) => Definition::Select(
                    families[id.0].iter().flat_map(|&kin| self.members_of(kin)).collect(),
                ),
            };
        }

        for id in self.schema.type_ids() {
            self.break_cycle(id);
        }
        for id in self.schema.type_ids() {
            self.settle_members(id);
        }
    }

    fn choices_of(&self, id: TypeId) -> Option<&'a ast::Choices> {
        match &self.types[id.0].1.underlying {
            Underlying::Enumeration(choices) | Underlying::Select(choices) => Some(choices),
            Underlying::Concrete(_) => None,
        }
    }

    fn based_on(&mut self, id: TypeId) -> Option<TypeId> {
        let name = self.choices_of(id)?.based_on.as_ref()?;
        let (scope, declaration) = self.types[id.0];
        let Some(Item::Type(base)) = self.item(scope, name) else {
            self.unresolved(scope, name, "a type");
            return None;
        };
        let is_same_sort = std::mem::discriminant(&declaration.underlying)
            == std::mem::discriminant(&self.types[base.0].1.underlying);
        if is_same_sort && self.choices_of(base)?.extensible {
            return Some(base);
        }
        let sort = if matches!(declaration.underlying, Underlying::Select(_)) {
            "SELECT"
        } else {
            "ENUMERATION"
        };
        self.error(scope, name.span, format!("`{}` is not an EXTENSIBLE {sort}", name.text), None);
        None
    }

    /// From the first base down to the type itself.
    fn chain_of_bases(&mut self, id: TypeId, bases: &[Option<TypeId>]) -> Vec<TypeId> {
        let mut chain: Vec<TypeId> =
            std::iter::successors(Some(id), |id| bases[id.0]).take(MAX_CHAIN + 1).collect();
        if chain.len() > MAX_CHAIN {
            self.endless(id, &chain);
            chain.truncate(1);
        }
        chain.reverse();
        chain
    }

    fn break_cycle(&mut self, id: TypeId) {
        let next = |id: &TypeId| {
            if let Definition::Defined(Type::Named(next)) = self.schema[*id].definition {
                Some(next)
            } else {
                None
            }
        };
        let chain: Vec<TypeId> =
            std::iter::successors(Some(id), next).take(MAX_CHAIN + 1).collect();
        if chain.len() > MAX_CHAIN {
            self.endless(id, &chain);
            self.schema[id].definition = Definition::Defined(Type::Generic);
        }
    }

    fn endless(&mut self, id: TypeId, chain: &[TypeId]) {
        let (scope, declaration) = self.types[id.0];
        let message = match chain[..MAX_CHAIN].contains(&chain[MAX_CHAIN]) {
            true => format!("the definition of `{}` goes round in a cycle", declaration.name.text),
            false => format!(
                "types are defined over each other deeper than the limit of {MAX_CHAIN} levels"
            ),
        };
        self.error(scope, declaration.name.span, message, None);
    }

    fn items_of(&mut self, family: &[TypeId]) -> Vec<Declared> {
        let mut items = Vec::new();
        let mut seen = HashSet::new();
        for &kin in family {
            let (scope, declaration) = self.types[kin.0];
            let mut items_here = HashMap::new();
            for item in self.choices_of(kin).into_iter().flat_map(|choices| &choices.items) {
                if let Some(first) = items_here.insert(item.key(), item) {
                    self.diagnostics.push(duplicate(self.scopes.source(scope), first, item));
                } else if seen.insert(item.key()) {
                    items.push(self.declared_member(
                        scope,
                        &declaration.name,
                        item.text.clone(),
                        item.span,
                    ));
                }
            }
        }
        items
    }

    fn members_of(&mut self, select: TypeId) -> Vec<Type> {
        let scope = self.types[select.0].0;
        let mut members = Vec::new();
        for name in self.choices_of(select).into_iter().flat_map(|choices| &choices.items) {
            let is_left_out = self
                .scopes
                .find(scope, &name.text)
                .is_some_and(|found| self.scopes.is_entity(found) && self.items[found.0].is_none());
            if !is_left_out {
                members.push(self.named_type(scope, name));
            }
        }
        members
    }

    /// Drops repeats, and looks through types that only rename an entity.
    fn settle_members(&mut self, id: TypeId) {
        let Definition::Select(members) = &self.schema[id].definition else { return };
        let mut settled = Vec::new();
        let mut seen = HashSet::new();
        for member in members {
            let (member, key) = match (member, self.schema.base(member)) {
                (_, Type::Entity(entity)) => (Type::Entity(*entity), (true, entity.0)),
                (Type::Named(named), _) => (member.clone(), (false, named.0)),
                _ => continue,
            };
            if seen.insert(key) {
                settled.push(member);
            }
        }

        self.schema[id].definition = Definition::Select(settled);
        let (scope, declaration) = self.types[id.0];
        let mut names = HashSet::new();
        for name in self.choices_of(id).into_iter().flat_map(|choices| &choices.items) {
            if !names.insert(name.key()) {
                let message = format!("`{}` is in this SELECT already", name.text);
                self.warn(scope, name.span, message, None);
            }
        }
        if self.choices_of(id).is_some_and(|choices| choices.generic_entity)
            && let Some(&other) = self.schema.choices(id).1.first()
        {
            let message = format!(
                "`{}` selects only entities, but is given `{}`",
                declaration.name.text, self.schema[other].declared.name
            );
            self.error(scope, declaration.name.span, message, None);
        }
    }

    fn named_type(&mut self, scope: ScopeId, name: &ast::Name) -> Type {
        match self.item(scope, name) {
            Some(Item::Entity(entity)) => Type::Entity(entity),
            Some(Item::Type(named)) => Type::Named(named),
            _ => {
                self.unresolved(scope, name, "a type");
                Type::Generic
            }
        }
    }

    /// A type with stand-ins for the bounds that are expressions, which need every type to be known first.
    pub(super) fn outline(&mut self, scope: ScopeId, ty: &ast::Type) -> Type {
        let innermost =
            innermost_name(ty).map_or(Type::Generic, |name| self.named_type(scope, name));
        build_type(ty, innermost, &mut |bound| {
            self.constant_bound(scope, bound).unwrap_or_else(|| {
                let body = Body { expression: Literal::Indeterminate.into(), suspect: None };
                Bound::Computed(Arc::new(ComputedBound { text: "...".to_owned(), body }))
            })
        })
    }

    pub(super) fn constant_bound(&self, scope: ScopeId, bound: &ast::Expression) -> Option<Bound> {
        match bound.kind {
            ExpressionKind::Literal(Literal::Indeterminate) => Some(Bound::Open),
            _ => self.constant_integer(scope, bound, 0).map(Bound::At),
        }
    }

    fn constant_integer(
        &self,
        scope: ScopeId,
        value: &ast::Expression,
        depth: usize,
    ) -> Option<i64> {
        let operand = |value| self.constant_integer(scope, value, depth + 1);
        match &value.kind {
            _ if depth > 8 => None,
            ExpressionKind::Literal(Literal::Integer(integer)) => Some(*integer),
            ExpressionKind::Unary(UnaryOperator::Minus, value) => operand(value)?.checked_neg(),
            ExpressionKind::Binary(BinaryOperator::Add, a, b) => {
                operand(a)?.checked_add(operand(b)?)
            }
            ExpressionKind::Binary(BinaryOperator::Subtract, a, b) => {
                operand(a)?.checked_sub(operand(b)?)
            }
            ExpressionKind::Binary(BinaryOperator::Multiply, a, b) => {
                operand(a)?.checked_mul(operand(b)?)
            }
            ExpressionKind::Name(name) => {
                let located = &self.scopes.declarations[self.scopes.find(scope, &name.text)?.0];
                let Declaration::Constant(constant) = located.ast else { return None };
                self.constant_integer(located.scope, constant.value.as_ref()?, depth + 1)
            }
            _ => None,
        }
    }
}

pub(super) fn innermost_name(ty: &ast::Type) -> Option<&ast::Name> {
    match ty {
        ast::Type::Named(name) => Some(name),
        ast::Type::Aggregate(aggregate) => innermost_name(&aggregate.element),
        _ => None,
    }
}

/// `named` is what the name in it, if it has one, was resolved to.
pub(super) fn build_type(
    ty: &ast::Type,
    named: Type,
    bound: &mut dyn FnMut(&ast::Expression) -> Bound,
) -> Type {
    let mut width = |width: &Option<Box<ast::Width>>| {
        width.as_ref().map(|width| Width { length: bound(&width.length), fixed: width.fixed })
    };
    match ty {
        ast::Type::Integer => Type::Integer,
        ast::Type::Real { .. } => Type::Real,
        ast::Type::Number => Type::Number,
        ast::Type::Boolean => Type::Boolean,
        ast::Type::Logical => Type::Logical,
        ast::Type::String(written) => Type::String(width(written)),
        ast::Type::Binary(written) => Type::Binary(width(written)),
        ast::Type::Generic { entity: true, .. } => Type::GenericEntity,
        ast::Type::Generic { .. } => Type::Generic,
        ast::Type::Named(_) => named,
        ast::Type::Aggregate(aggregate) => Type::Aggregate(Arc::new(Aggregate {
            kind: aggregate.kind,
            bounds: aggregate.bounds.as_ref().map(|(low, high)| (bound(low), bound(high))),
            optional: aggregate.optional,
            unique: aggregate.unique,
            element: build_type(&aggregate.element, named, bound),
        })),
    }
}
