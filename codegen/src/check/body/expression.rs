//! Every sort of expression, and the types of those that are not names, calls or operators.

use super::Resolver;
use super::mismatch::Need;
use crate::ir::*;
use express_parser::ast::{self, ExpressionKind};

pub(super) fn any_aggregate() -> Type {
    Type::aggregate(AggregateKind::Any, Type::Generic)
}

impl Resolver<'_, '_> {
    pub(super) fn expression(&mut self, written: &ast::Expression) -> Expression {
        self.expecting(written, &Type::Generic)
    }

    /// `expected` only decides between enumerations that share an item.
    pub(super) fn expecting(&mut self, written: &ast::Expression, expected: &Type) -> Expression {
        let resolved = self.resolved(written, expected);
        if self.checker.mapping.is_some() {
            self.note_read(written, &resolved);
        }
        resolved
    }

    fn resolved(&mut self, written: &ast::Expression, expected: &Type) -> Expression {
        match &written.kind {
            ExpressionKind::Literal(literal) => literal.clone().into(),
            ExpressionKind::Name(name) => self.name(name, expected),
            ExpressionKind::Call(name, arguments) => self.call(name, arguments),
            ExpressionKind::Attribute(owner, name) => self.attribute(owner, name),
            ExpressionKind::Group(owner, name) => self.group(owner, name),
            ExpressionKind::Binary(operator, left, right) => {
                self.binary(*operator, left, right, expected)
            }
            ExpressionKind::Aggregate(elements) => self.aggregate(elements, expected),
            ExpressionKind::Index(owner, index, None) => self.element(owner, index),
            ExpressionKind::Index(owner, from, Some(to)) => self.range(owner, [from, to]),
            ExpressionKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExpressionKind::Interval(parts, operators) => self.interval(parts, *operators),
            ExpressionKind::Query { variable, source, condition } => {
                self.query(variable, source, condition)
            }
        }
    }

    pub(super) fn condition(&mut self, written: &ast::Expression) -> Expression {
        self.fitted(written, &Type::Logical, Need::Of("a condition"))
    }

    fn unary(&mut self, operator: UnaryOperator, written: &ast::Expression) -> Expression {
        let (name, wanted) = match operator {
            UnaryOperator::Not => ("NOT", Type::Logical),
            UnaryOperator::Minus => ("-", Type::Number),
            UnaryOperator::Plus => ("+", Type::Number),
        };
        let operand = self.expression(written);
        if let Some(failure) = self.misfit((&operand, written.span), &wanted, Need::Argument(name))
        {
            return failure;
        }
        match (operator, &operand.operation) {
            (UnaryOperator::Plus, _) | (_, Operation::Fail(_)) => operand,
            (UnaryOperator::Minus, Operation::Literal(Literal::Integer(integer))) => {
                Literal::Integer(-integer).into()
            }
            (UnaryOperator::Minus, Operation::Literal(Literal::Real(real))) => {
                Literal::Real(-real).into()
            }
            _ => {
                let ty = self.plain_or(&operand.ty, wanted);
                Operation::Unary(operator).of([operand]).typed(ty)
            }
        }
    }

    /// The simple type under `ty`, or `otherwise` if only a value can tell.
    pub(super) fn plain_or(&self, ty: &Type, otherwise: Type) -> Type {
        match self.schema().base(ty) {
            Type::Generic | Type::Named(_) => otherwise,
            plain => plain.clone(),
        }
    }

    fn is_text(&self, ty: &Type) -> bool {
        [Type::String(None), Type::Binary(None)].iter().any(|text| self.checker.overlaps(ty, text))
    }

    fn part_of_text(&self, ty: &Type) -> Type {
        match self.schema().base(ty) {
            Type::String(_) => Type::String(None),
            Type::Binary(_) => Type::Binary(None),
            _ => self.schema().element(ty),
        }
    }

    fn element(
        &mut self,
        written: &ast::Expression,
        written_index: &ast::Expression,
    ) -> Expression {
        let owner = self.expression(written);
        let index = self.fitted(written_index, &Type::Integer, Need::Of("an index"));
        let operands = [(&owner, written.span), (&index, written_index.span)];
        let words = || self.value_words(&owner);
        if !self.checker.overlaps(&owner.ty, &any_aggregate()) && !self.is_text(&owner.ty) {
            return self.mismatch(
                format!("{} has no elements to index", words()),
                &operands[..1],
                None,
            );
        }
        if let Operation::Literal(Literal::Integer(place)) = index.operation
            && self.is_out_of_range(&owner, place)
        {
            // The result is defined, so it is still evaluated.
            self.mismatch(
                format!("{} has no element {place}", words()),
                &operands[..1],
                Some("this is always `?`"),
            );
        }
        let ty = self.part_of_text(&owner.ty);
        Operation::Index.of([owner, index]).typed(ty)
    }

    /// Only an attribute is held to its bounds.
    fn is_out_of_range(&self, owner: &Expression, place: i64) -> bool {
        let aggregate = match self.schema().base(&owner.ty) {
            Type::Aggregate(aggregate) if aggregate.kind != AggregateKind::Any => aggregate,
            other => return matches!(other, Type::String(_) | Type::Binary(_)) && place < 1,
        };
        let is_bound = matches!(owner.operation, Operation::Attribute(_));
        let (low, high) = aggregate.bounds_or_default();
        let is_below = match (aggregate.kind, low) {
            (AggregateKind::Array, Bound::At(low)) => is_bound && place < low,
            (kind, _) => kind != AggregateKind::Array && place < 1,
        };
        is_below || is_bound && matches!(high, Bound::At(high) if place > high)
    }

    fn range(&mut self, written: &ast::Expression, ends: [&ast::Expression; 2]) -> Expression {
        let owner = self.expression(written);
        let [from, to] = ends.map(|end| self.fitted(end, &Type::Integer, Need::Of("an index")));
        if !self.is_text(&owner.ty) {
            let message = format!(
                "only a string or a binary has ranges, and this is {}",
                self.value_words(&owner)
            );
            return self.mismatch(message, &[(&owner, written.span)], None);
        }
        let ty = self.part_of_text(&owner.ty);
        Operation::Index.of([owner, from, to]).typed(ty)
    }

    fn query(
        &mut self,
        name: &ast::Name,
        source: &ast::Expression,
        condition: &ast::Expression,
    ) -> Expression {
        let source = self.fitted(source, &any_aggregate(), Need::Of("the source of a QUERY"));
        let variable = self.declare_variable(name, self.schema().element(&source.ty));
        self.bind(variable);
        let condition = self.condition(condition);
        self.names.pop();
        let ty = match self.schema().base(&source.ty) {
            Type::Aggregate(aggregate) => {
                Type::aggregate(aggregate.kind, aggregate.element.clone())
            }
            _ => any_aggregate(),
        };
        Operation::Query(variable).of([source, condition]).typed(ty)
    }

    fn aggregate(
        &mut self,
        elements: &[(ast::Expression, Option<ast::Expression>)],
        expected: &Type,
    ) -> Expression {
        let expected = match self.schema().items(expected) {
            Some(_) => expected.clone(),
            None => self.schema().element(expected),
        };
        let values: Vec<Expression> = elements
            .iter()
            .map(|(written_element, _)| self.expecting(written_element, &expected))
            .collect();
        let element = self
            .checker
            .common_to(values.iter().filter(|value| !value.is_unset()).map(|value| &value.ty));
        let ty = Type::aggregate(AggregateKind::Any, element);
        if elements.iter().all(|(_, count)| count.is_none()) {
            return Operation::Aggregate.of(values).typed(ty);
        }
        let with_count =
            |(value, (_, count)): (Expression, &(_, Option<ast::Expression>))| match count {
                Some(count) => [value, self.count_of_repeats(count)],
                None => [value, Literal::Integer(1).into()],
            };
        Operation::Repeated.of(values.into_iter().zip(elements).flat_map(with_count)).typed(ty)
    }

    fn count_of_repeats(&mut self, written: &ast::Expression) -> Expression {
        let count = self.fitted(written, &Type::Integer, Need::Of("a count of repeats"));
        if let Operation::Literal(Literal::Integer(times @ ..=0)) = count.operation {
            let message = format!("an element that is repeated {times} times is not there at all");
            self.checker.warn(self.scope, written.span, message, None);
        }
        count
    }
}
