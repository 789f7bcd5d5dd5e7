//! Whether one value could be of two types. The answer is no only where that is certain.

use super::Checker;
use crate::ir::*;
use express_parser::ast::Underlying;
use std::cell::OnceCell;

/// Types may hold themselves, so aggregates are compared only so deep.
pub(super) const MAX_DEPTH: usize = 6;

/// What is worked out once for all comparisons.
#[derive(Default)]
pub(super) struct Kinship {
    /// For each entity, the first of those that inheritance joins it to.
    families: Vec<usize>,
    /// For each select, its choices. `None` if it may have more than it lists.
    choices: Vec<OnceCell<Option<Vec<Type>>>>,
}

impl Kinship {
    pub fn new(schema: &Schema) -> Self {
        let mut families = vec![usize::MAX; schema.entities.len()];
        for first in schema.entity_ids() {
            let mut pending = vec![first];
            while let Some(id) = pending.pop() {
                if families[id.0] == usize::MAX {
                    families[id.0] = first.0;
                    pending.extend(schema[id].supertypes.iter().chain(&schema[id].subtypes));
                }
            }
        }
        Self { families, choices: vec![OnceCell::new(); schema.types.len()] }
    }
}

impl Checker<'_> {
    /// The types that a value of `ty` may have, none of them a select. `None` is any at all.
    pub(super) fn alternatives<'t>(&'t self, ty: &'t Type) -> Option<&'t [Type]> {
        match self.schema.base(ty) {
            Type::Generic => None,
            base @ Type::Named(id) if self.schema.is_select(base) => {
                self.kinship.choices[id.0].get_or_init(|| self.closed_choices(*id)).as_deref()
            }
            _ => Some(std::slice::from_ref(ty)),
        }
    }

    fn closed_choices(&self, select: TypeId) -> Option<Vec<Type>> {
        let mut seen = vec![select];
        let mut next = 0;
        while let Some(&id) = seen.get(next) {
            if self.may_have_more_choices(id) {
                return None;
            }
            for member in self.schema.mentions(id) {
                if let Type::Named(inner) = member
                    && self.schema.is_select(member)
                    && !seen.contains(inner)
                {
                    seen.push(*inner);
                }
            }
            next += 1;
        }
        let (entities, types) = self.schema.choices(select);
        Some(
            entities
                .into_iter()
                .map(Type::Entity)
                .chain(types.into_iter().map(Type::Named))
                .collect(),
        )
    }

    /// Another schema may extend it, or the root has left some of its entities out.
    fn may_have_more_choices(&self, id: TypeId) -> bool {
        let (scope, declaration) = self.types[id.0];
        let Underlying::Select(choices) = &declaration.underlying else { return false };
        choices.extensible
            || choices.based_on.is_some()
            || choices.items.iter().any(|name| self.item(scope, name).is_none())
    }

    pub(super) fn overlaps(&self, a: &Type, b: &Type) -> bool {
        self.overlaps_within(a, b, 0)
    }

    fn overlaps_within(&self, a: &Type, b: &Type, depth: usize) -> bool {
        if depth > MAX_DEPTH || matches!((a, b), (Type::Named(a), Type::Named(b)) if a == b) {
            return true;
        }
        let (Some(these), Some(those)) = (self.alternatives(a), self.alternatives(b)) else {
            return true;
        };
        // Two selects of aggregates of selects would be compared in exponential time.
        let depth = if these.len() * those.len() > 1 { depth + MAX_DEPTH / 2 } else { depth };
        these.iter().any(|a| those.iter().any(|b| self.alternatives_overlap(a, b, depth)))
    }

    fn alternatives_overlap(&self, a: &Type, b: &Type, depth: usize) -> bool {
        use Type::*;
        match (self.schema.base(a), self.schema.base(b)) {
            (Generic, _) | (_, Generic) => true,
            (Entity(a), Entity(b)) => self.could_be_both(*a, *b),
            (Entity(_) | GenericEntity, Entity(_) | GenericEntity)
            | (Integer | Real | Number, Integer | Real | Number)
            | (Boolean | Logical, Boolean | Logical)
            | (String(_), String(_))
            | (Binary(_), Binary(_)) => true,
            (Aggregate(a), Aggregate(b)) => self.overlaps_within(&a.element, &b.element, depth + 1),
            (Named(a), Named(b)) => a == b || self.share_a_base(*a, *b),
            _ => false,
        }
    }

    /// Whether two enumerations are extensions of one.
    fn share_a_base(&self, a: TypeId, b: TypeId) -> bool {
        self.first_bases[a.0] == self.first_bases[b.0]
    }

    /// An instance may be complex, so any two entities that inheritance joins will do, unless a
    /// ONEOF keeps them apart.
    pub(super) fn could_be_both(&self, a: EntityId, b: EntityId) -> bool {
        let schema = &self.schema;
        if schema.is_a(a, b) || schema.is_a(b, a) {
            return true;
        }
        let shared = schema[a].lineage.iter().filter(|&&ancestor| schema.is_a(b, ancestor));
        let mut constraints = shared.flat_map(|&ancestor| &schema[ancestor].constraints);
        let is_both = |id: EntityId| schema.is_a(id, a) && schema.is_a(id, b);
        self.kinship.families[a.0] == self.kinship.families[b.0]
            && (!constraints.any(|constraint| self.separates(constraint, a, b))
                || self.has_descendant(a, &is_both))
    }

    /// Warns of each entity that is the first to inherit from two that a ONEOF keeps apart.
    pub(super) fn warn_of_impossible_entities(&mut self) {
        for id in self.schema.entity_ids() {
            let schema = &self.schema;
            let supertypes = &schema[id].supertypes;
            let mut pairs = supertypes
                .iter()
                .enumerate()
                .flat_map(|(place, &a)| supertypes[place + 1..].iter().map(move |&b| (a, b)));
            let Some((a, b, owner)) = pairs.find_map(|(a, b)| {
                let mut shared = schema[a].lineage.iter().filter(|&&above| schema.is_a(b, above));
                let separates = |constraint: &Subtypes| self.separates(constraint, a, b);
                Some((
                    a,
                    b,
                    *shared.find(|&&above| schema[above].constraints.iter().any(separates))?,
                ))
            }) else {
                continue;
            };
            let [name, a, b, owner] = [id, a, b, owner].map(|entity| &schema[entity].declared.name);
            let message = format!("`{name}` can have no instance");
            let help = format!("a ONEOF of `{owner}` keeps its supertypes `{a}` and `{b}` apart");
            let (scope, entity) = self.entities[id.0];
            self.warn(scope, entity.name.span, message, Some(help));
        }
    }

    fn has_descendant(&self, entity: EntityId, is_wanted: &dyn Fn(EntityId) -> bool) -> bool {
        let mut seen = std::collections::HashSet::new();
        let mut pending = vec![entity];
        while let Some(id) = pending.pop() {
            if is_wanted(id) {
                return true;
            }
            pending
                .extend(self.schema[id].subtypes.iter().filter(|&&subtype| seen.insert(subtype)));
        }
        false
    }

    fn separates(&self, constraint: &Subtypes, a: EntityId, b: EntityId) -> bool {
        let (Subtypes::OneOf(operands) | Subtypes::And(operands) | Subtypes::AndOr(operands)) =
            constraint
        else {
            return false;
        };
        let naming = |entity: EntityId| -> Vec<usize> {
            (0..operands.len())
                .filter(|&index| self.names_an_ancestor(&operands[index], entity))
                .collect()
        };
        match (&naming(a)[..], &naming(b)[..]) {
            ([first], [second]) if first == second => self.separates(&operands[*first], a, b),
            ([_], [_]) => matches!(constraint, Subtypes::OneOf(_)),
            _ => false,
        }
    }

    fn names_an_ancestor(&self, constraint: &Subtypes, entity: EntityId) -> bool {
        match constraint {
            Subtypes::Entity(named) => self.schema.is_a(entity, *named),
            Subtypes::OneOf(operands) | Subtypes::And(operands) | Subtypes::AndOr(operands) => {
                operands.iter().any(|operand| self.names_an_ancestor(operand, entity))
            }
            Subtypes::TotalOver(_) => false,
        }
    }

    /// The narrowest type that is sure to hold values of both.
    pub(super) fn common(&self, a: &Type, b: &Type) -> Type {
        use Type::*;
        match (a, b, self.schema.base(a), self.schema.base(b)) {
            (Named(x), Named(y), ..) if x == y => a.clone(),
            (.., Entity(x), Entity(y)) if self.schema.is_a(*x, *y) => Entity(*y),
            (.., Entity(x), Entity(y)) if self.schema.is_a(*y, *x) => Entity(*x),
            (.., Entity(_) | GenericEntity, Entity(_) | GenericEntity) => GenericEntity,
            (.., Integer, Integer) => Integer,
            (.., Integer | Real, Integer | Real) => Real,
            (.., Integer | Real | Number, Integer | Real | Number) => Number,
            (.., Boolean, Boolean) => Boolean,
            (.., Boolean | Logical, Boolean | Logical) => Logical,
            (.., String(_), String(_)) => String(None),
            (.., Binary(_), Binary(_)) => Binary(None),
            (Aggregate(x), Aggregate(y), ..) => {
                let kind = if x.kind == y.kind { x.kind } else { AggregateKind::Any };
                Type::aggregate(kind, self.common(&x.element, &y.element))
            }
            _ => Generic,
        }
    }

    pub(super) fn common_to<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> Type {
        let mut types = types.into_iter();
        let first = types.next().cloned().unwrap_or(Type::Generic);
        types.fold(first, |common, next| self.common(&common, next))
    }
}
