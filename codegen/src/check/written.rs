//! Types that no value could have, and types that cannot stand where they are written.

use super::Checker;
use super::scopes::ScopeId;
use crate::ir::{AggregateKind, Bound};
use express_parser::ast;

impl Checker<'_> {
    /// For a TYPE, and for an attribute of an entity that can have instances.
    pub(super) fn require_concrete(&mut self, scope: ScopeId, ty: &ast::Type) {
        let help = "it is for parameters, variables and the attributes of an ABSTRACT entity";
        let (span, keyword) = match ty {
            ast::Type::Generic { entity: true, span, .. } => (span, "GENERIC_ENTITY"),
            ast::Type::Generic { span, .. } => (span, "GENERIC"),
            ast::Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Any => {
                (&aggregate.span, "AGGREGATE")
            }
            ast::Type::Aggregate(aggregate) => {
                if aggregate.kind == AggregateKind::Array && aggregate.bounds.is_none() {
                    self.warn(
                        scope,
                        aggregate.span,
                        "this ARRAY needs its bounds".to_owned(),
                        None,
                    );
                }
                return self.require_concrete(scope, &aggregate.element);
            }
            _ => return,
        };
        let message = format!("{keyword} cannot be the type of a stored value");
        self.warn(scope, *span, message, Some(help.to_owned()));
    }

    /// `is_parameter` allows an array whose end is `?`, since the argument brings its own.
    pub(super) fn check_limits(&mut self, scope: ScopeId, ty: &ast::Type, is_parameter: bool) {
        let (limit, what) = match ty {
            ast::Type::String(Some(width)) | ast::Type::Binary(Some(width)) => {
                (&width.length, "a width")
            }
            ast::Type::Real { precision: Some(digits) } => (&**digits, "a precision"),
            ast::Type::Aggregate(aggregate) => {
                if let Some(problem) = self.aggregate_problem(scope, aggregate, is_parameter) {
                    self.warn(scope, aggregate.span, problem, None);
                }
                return self.check_limits(scope, &aggregate.element, is_parameter);
            }
            _ => return,
        };
        if let Some(bound @ (Bound::At(..=0) | Bound::Open)) = self.constant_bound(scope, limit) {
            self.warn(
                scope,
                limit.span,
                format!("{what} must be at least 1, and this is {bound}"),
                None,
            );
        }
    }

    fn aggregate_problem(
        &self,
        scope: ScopeId,
        aggregate: &ast::Aggregate,
        is_parameter: bool,
    ) -> Option<String> {
        let is_array = aggregate.kind == AggregateKind::Array;
        let (low, high) = aggregate.bounds.as_ref()?;
        Some(match (self.constant_bound(scope, low), self.constant_bound(scope, high)) {
            (Some(Bound::Open), _) => "a lower bound cannot be `?`".to_owned(),
            (_, Some(Bound::Open)) if is_array && !is_parameter => {
                "an ARRAY has a fixed size, so its upper bound cannot be `?`; a LIST's can"
                    .to_owned()
            }
            (Some(Bound::At(low)), Some(Bound::At(high))) if low > high => {
                format!("the lower bound {low} is above the upper bound {high}")
            }
            (Some(Bound::At(low @ ..0)), _) if !is_array => {
                format!("the bounds count elements, so the lower one cannot be {low}")
            }
            _ => return None,
        })
    }
}
