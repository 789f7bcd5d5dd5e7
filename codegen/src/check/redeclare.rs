//! Holds a redeclaration against what it redeclares (ISO 10303-11, 9.2.3.4 and 9.2.7).

use super::Checker;
use super::compatible::MAX_DEPTH;
use super::scopes::ScopeId;
use crate::ir::*;
use express_parser::{Diagnostic, ast};

impl Checker<'_> {
    pub(super) fn redeclare(
        &mut self,
        scope: ScopeId,
        new: AttributeId,
        name: &ast::AttributeName,
    ) {
        let Some(old) = self.attribute(scope, self.schema[new].entity, name) else { return };
        let span = name.attribute.span;
        let problem = match (&self.schema[old].role, &self.schema[new].role) {
            (Role::Inverse(_), Role::Inverse(_)) => self.widening(old, new),
            (Role::Inverse(_), _) | (_, Role::Inverse(_)) => {
                let message =
                    "an inverse attribute and one of another kind cannot redeclare each other";
                return self.error(scope, span, message.to_owned(), None);
            }
            (Role::Derived(_), Role::Required | Role::Optional) => {
                Some("a derived attribute cannot become explicit".to_owned())
            }
            (Role::Required, Role::Optional) => {
                Some("a redeclaration cannot make a required attribute OPTIONAL".to_owned())
            }
            _ => self.widening(old, new),
        };
        self.schema[new].original = self.schema[old].original;
        if let Some(message) = problem {
            let first = &self.schema[old].declared;
            let warning = Diagnostic::warning(message)
                .at(self.scopes.source(scope), span, "redeclared here")
                .at(&first.source, first.span, "declared here");
            self.diagnostics
                .push(warning.with_help("a value is held to both declarations".to_owned()));
        }
    }

    fn widening(&self, old: AttributeId, new: AttributeId) -> Option<String> {
        let [old, new] = [old, new].map(|id| &self.schema[id].ty);
        let [old_text, new_text] = [old, new].map(|ty| self.schema.type_text(ty));
        let problem = format!("`{new_text}` is not a narrower type than `{old_text}`");
        (!self.may_narrow(old, new, 0)).then_some(problem)
    }

    /// False only where `new` has a value that `old` lacks.
    fn may_narrow(&self, old: &Type, new: &Type, depth: usize) -> bool {
        if depth > MAX_DEPTH || matches!((old, new), (Type::Named(a), Type::Named(b)) if a == b) {
            return true;
        }
        let (Some(olds), Some(news)) = (self.alternatives(old), self.alternatives(new)) else {
            return true;
        };
        let depth = if olds.len() * news.len() > 1 { depth + MAX_DEPTH / 2 } else { depth };
        // A select's own rules may rule choices out, as those of a long form do.
        let is_pruned = matches!(new, Type::Named(id) if self.has_rules_on_the_way(*id));
        let fits = |new: &Type| olds.iter().any(|old| self.choice_may_narrow(old, new, depth));
        if is_pruned { news.iter().any(fits) } else { news.iter().all(fits) }
    }

    fn has_rules_on_the_way(&self, id: TypeId) -> bool {
        let next = |id: &TypeId| match self.schema[*id].definition {
            Definition::Defined(Type::Named(next)) => Some(next),
            _ => None,
        };
        std::iter::successors(Some(id), next).any(|above| !self.types[above.0].1.rules.is_empty())
    }

    fn choice_may_narrow(&self, old: &Type, new: &Type, depth: usize) -> bool {
        use Type::*;
        match (self.schema.base(old), self.schema.base(new)) {
            (Entity(old), Entity(new)) => self.schema.is_a(*new, *old),
            (Integer, Real | Number)
            | (Real, Number)
            | (Boolean, Logical)
            | (Entity(_), GenericEntity) => false,
            (String(old), String(new)) | (Binary(old), Binary(new)) => width_narrows(old, new),
            (Aggregate(old), Aggregate(new)) => {
                aggregate_narrows(old, new)
                    && self.may_narrow(&old.element, &new.element, depth + 1)
            }
            (old, new) => self.overlaps(old, new),
        }
    }
}

fn width_narrows(old: &Option<Width>, new: &Option<Width>) -> bool {
    let Some(Width { length: Bound::At(limit), fixed }) = old else { return true };
    match new {
        Some(Width { length: Bound::At(length), fixed: is_fixed }) if *fixed => {
            *is_fixed && length == limit
        }
        Some(Width { length: Bound::At(length), .. }) => length <= limit,
        computed => computed.is_some(),
    }
}

fn aggregate_narrows(old: &Aggregate, new: &Aggregate) -> bool {
    use AggregateKind::{Any, Array, Bag, Set};
    let is_of_its_kind =
        old.kind == new.kind || old.kind == Any || (old.kind, new.kind) == (Bag, Set);
    let (old_low, old_high) = old.bounds_or_default();
    let (new_low, new_high) = new.bounds_or_default();
    let fits = |old: Bound, new: Bound, is_within: fn(&i64, &i64) -> bool| match (old, new) {
        (Bound::At(old), Bound::At(new)) => is_within(&new, &old),
        (Bound::At(_), Bound::Open) => false,
        _ => true,
    };
    let are_bounds_within = match old.kind {
        Array => fits(old_low, new_low, i64::eq) && fits(old_high, new_high, i64::eq),
        _ => fits(old_low, new_low, i64::ge) && fits(old_high, new_high, i64::le),
    };
    is_of_its_kind
        && are_bounds_within
        && new.optional <= old.optional
        && (new.unique || !old.unique)
}
