//! Warns of what can be evaluated, but can never do what its author meant. All of it runs as written.

use super::Resolver;
use super::mismatch::Operand;
use crate::check::compatible::MAX_DEPTH;
use crate::ir::*;
use AggregateKind::{Array, List};
use express_parser::{Span, ast};

impl Resolver<'_, '_> {
    pub(super) fn futile(&mut self, span: Span, message: String, help: &str) {
        self.checker.warn(self.scope, span, message, Some(help.to_owned()));
    }

    /// For a test whether `value` is of any of some types.
    pub(super) fn check_type_test(&mut self, value: &Expression, names: &[TypeName], span: Span) {
        let could_match = |name: &TypeName| {
            let ty = match name {
                TypeName::Entity(entity) => Type::Entity(*entity),
                TypeName::Named(named) => Type::Named(*named),
                TypeName::Simple("Integer" | "Real" | "Number") => Type::Number,
                TypeName::Simple("Boolean" | "Logical") => Type::Logical,
                TypeName::Simple("String") => Type::String(None),
                TypeName::Simple("Binary") => Type::Binary(None),
                TypeName::Simple(_) => Type::aggregate(AggregateKind::Any, Type::Generic),
                TypeName::Unknown(_) => Type::Generic,
            };
            self.checker.overlaps(&value.ty, &ty)
        };
        if !names.is_empty() && !names.iter().any(could_match) && self.is_surely_typed(value) {
            let message = format!("this type is never that of {}", self.value_words(value));
            self.futile(span, message, "so the test never matches");
        }
    }

    /// Published functions are given, and give, other entities than they declare.
    fn is_surely_typed(&self, value: &Expression) -> bool {
        let schema = self.schema();
        match value.operation {
            Operation::Variable(id) => {
                schema[id].owner.is_none_or(|owner| !schema[owner].parameters.contains(&id))
            }
            Operation::Call(_) => false,
            _ => true,
        }
    }

    pub(super) fn check_role(&mut self, value: &Expression, role: AttributeId, span: Span) {
        let schema = self.schema();
        let declarations = [role, schema[role].original];
        if !declarations.iter().any(|&id| self.could_hold(&schema[id].ty, &value.ty, MAX_DEPTH)) {
            let message = format!(
                "`{}` is {}, and never holds {}",
                schema.qualified_name(role),
                self.type_words(&schema[role].ty),
                self.value_words(value)
            );
            self.futile(span, message, "so USEDIN never finds anything");
        }
    }

    fn could_hold(&self, holder: &Type, ty: &Type, depth: usize) -> bool {
        let holds_inside = |choice: &Type| match self.schema().base(choice) {
            Type::Aggregate(aggregate) => {
                depth == 0 || self.could_hold(&aggregate.element, ty, depth / 2)
            }
            _ => false,
        };
        self.checker.overlaps(holder, ty)
            || self.checker.alternatives(holder).is_none_or(|all| all.iter().any(holds_inside))
    }

    /// `expected` is the type that the result is to have.
    pub(super) fn check_aggregate_operator(
        &mut self,
        operator: BinaryOperator,
        (left, span): Operand<'_>,
        (right, right_span): Operand<'_>,
        expected: &Type,
    ) {
        let schema = self.schema();
        let Type::Aggregate(whole) = schema.base(&left.ty) else { return };
        let is_foreign = || match (&whole.element, &right.ty) {
            (Type::Entity(held), Type::Entity(added)) => {
                let wanted = schema.element(expected);
                !self.checker.could_be_both(*held, *added)
                    && !schema[*held].lineage.iter().any(|&shared| schema.is_a(*added, shared))
                    && (matches!(wanted, Type::Generic)
                        || !self.checker.overlaps(&wanted, &right.ty))
            }
            _ => false,
        };
        match operator {
            BinaryOperator::Subtract if matches!(whole.kind, List | Array) => {
                let message = format!(
                    "`-` takes from a SET or a BAG, and this is {}",
                    self.value_words(left)
                );
                self.futile(span, message, "REMOVE takes an element out of a LIST");
            }
            BinaryOperator::Add if left.operation != Operation::Aggregate && is_foreign() => {
                let [part, whole] = [right, left].map(|value| self.value_words(value));
                let message = format!("{part} is never an element of {whole}");
                self.futile(right_span, message, "an aggregate of a SELECT can hold both");
            }
            _ => {}
        }
    }

    /// For the procedures INSERT and REMOVE.
    pub(super) fn check_is_a_list(&mut self, (value, span): Operand<'_>, procedure: &str) {
        if let Type::Aggregate(aggregate) = self.schema().base(&value.ty)
            && !matches!(aggregate.kind, List | AggregateKind::Any)
        {
            let message =
                format!("`{procedure}` takes a LIST, and this is {}", self.value_words(value));
            self.futile(span, message, "`+` and `-` add to and take from a SET or a BAG");
        }
    }

    /// Holds a literal to the bounds or the width of the type that it is given.
    pub(super) fn check_size(&mut self, value: &Expression, wanted: &Type, span: Span) {
        if let Some(message) = self.wrong_size(value, wanted) {
            self.futile(span, message, "it is used as it is written");
        }
    }

    fn wrong_size(&self, value: &Expression, wanted: &Type) -> Option<String> {
        let at = |bound: &Bound| if let Bound::At(number) = bound { Some(*number) } else { None };
        let widths = |width: &Width| (at(&width.length).filter(|_| width.fixed), at(&width.length));
        let (count, unit, (least, most)) = match (&value.operation, self.schema().base(wanted)) {
            (Operation::Literal(Literal::String(text)), Type::String(Some(width))) => {
                (text.chars().count(), "character", widths(width))
            }
            (Operation::Literal(Literal::Binary(bits)), Type::Binary(Some(width))) => {
                (bits.len(), "bit", widths(width))
            }
            (Operation::Aggregate, Type::Aggregate(aggregate)) => {
                let mut elements = value.operands.iter();
                let inner =
                    elements.find_map(|element| self.wrong_size(element, &aggregate.element));
                if inner.is_some() {
                    return inner;
                }
                let (low, high) = aggregate.bounds.as_ref()?;
                let sizes = match aggregate.kind {
                    Array => {
                        let size = at(high)?.checked_sub(at(low)?)?.checked_add(1);
                        (size, size)
                    }
                    _ => (at(low), at(high)),
                };
                (value.operands.len(), "element", sizes)
            }
            _ => return None,
        };
        // A variable starts out empty, whatever it is to hold in the end.
        let is_short = count > 0 && least.is_some_and(|least| (count as i64) < least);
        let is_long = most.is_some_and(|most| count as i64 > most);
        let plural = if count == 1 { "" } else { "s" };
        (is_short || is_long).then(|| {
            format!("this has {count} {unit}{plural}, and must be {}", self.type_words(wanted))
        })
    }

    pub(super) fn check_labels(
        &mut self,
        written: &[ast::CaseAction],
        arms: &[(Vec<Expression>, Vec<Statement>)],
    ) {
        let spans = written.iter().flat_map(|action| &action.labels).map(|label| label.span);
        let mut seen = std::collections::HashSet::new();
        for (label, span) in arms.iter().flat_map(|(labels, _)| labels).zip(spans) {
            if constant_text(label).is_some_and(|text| !seen.insert(text)) {
                let message = format!("`{}` is a label of this CASE already", self.quote(span));
                self.futile(span, message, "only the first is ever chosen");
            }
        }
    }
}

/// The same text for two constants only if they are equal.
pub(super) fn constant_text(value: &Expression) -> Option<String> {
    Some(match &value.operation {
        Operation::Item(_, item) => item.to_ascii_uppercase(),
        Operation::Literal(Literal::Integer(integer)) => integer.to_string(),
        Operation::Literal(Literal::Real(real)) => real.to_string(),
        Operation::Literal(Literal::String(text)) => format!("'{text}'"),
        Operation::Literal(Literal::Logical(Some(true))) => "TRUE".to_owned(),
        Operation::Literal(Literal::Logical(Some(false))) => "FALSE".to_owned(),
        Operation::Literal(Literal::Logical(None)) => "UNKNOWN".to_owned(),
        Operation::Unary(UnaryOperator::Not) => return None,
        Operation::Unary(_) => format!("-{}", constant_text(&value.operands[0])?),
        _ => return None,
    })
}
