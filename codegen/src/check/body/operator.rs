//! Binary operators and intervals (ISO 10303-11, clause 12).

use super::Resolver;
use super::expression::any_aggregate;
use super::mismatch::{Need, Operand};
use crate::ir::*;
use BinaryOperator::*;
use express_parser::ast::{self, ExpressionKind};

impl Resolver<'_, '_> {
    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        written_left: &ast::Expression,
        written_right: &ast::Expression,
        expected: &Type,
    ) -> Expression {
        let mut left = self.expecting(written_left, expected);
        let mut right = self.expecting(written_right, &left.ty);
        if matches!(written_left.kind, ExpressionKind::Name(_))
            && matches!(left.operation, Operation::Item(..))
        {
            left = self.expecting(written_left, &self.items_in(&right.ty));
            // The other side may have followed the first guess.
            if matches!(right.operation, Operation::Item(..)) {
                right = self.expecting(written_right, &left.ty);
            }
        }
        let [left_span, right_span] = [written_left.span, written_right.span];

        if let Some(wanted) = operand_type(operator) {
            let need = Need::Argument(symbol(operator));
            let failures = [(&left, left_span), (&right, right_span)]
                .map(|operand| self.misfit(operand, &wanted, need));
            if let Some(failure) = failures.into_iter().flatten().next() {
                return failure;
            }
        } else if let Some(failure) =
            self.check_pair(operator, (&left, left_span), (&right, right_span))
        {
            return failure;
        }
        self.check_aggregate_operator(operator, (&left, left_span), (&right, right_span), expected);
        match self.type_test(operator, (&mut left, left_span), (&mut right, right_span)) {
            Some(test) => test.typed(Type::Logical),
            None => self.simplified(operator, left, right),
        }
    }

    /// The type whose items a bare name beside a value of `ty` may be.
    fn items_in(&self, ty: &Type) -> Type {
        match self.schema().base(ty) {
            Type::Aggregate(aggregate) => aggregate.element.clone(),
            _ => ty.clone(),
        }
    }

    pub(super) fn interval(
        &mut self,
        parts: &[ast::Expression; 3],
        operators: [BinaryOperator; 2],
    ) -> Expression {
        let item = self.expression(&parts[1]);
        let low = self.expecting(&parts[0], &item.ty);
        let high = self.expecting(&parts[2], &item.ty);
        let middle = (&item, parts[1].span);
        let failure = self.check_pair(Less, (&low, parts[0].span), middle);
        let failure = failure.or_else(|| self.check_pair(Less, middle, (&high, parts[2].span)));
        failure.unwrap_or_else(|| {
            Operation::Interval(operators).of([low, item, high]).typed(Type::Logical)
        })
    }

    /// For an operator whose operands must suit each other. Returns what replaces it if they do not.
    pub(super) fn check_pair(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'_>,
        right: Operand<'_>,
    ) -> Option<Expression> {
        let operands = [left, right];
        let is_comparison = !matches!(operator, Add | Subtract | Multiply);
        if is_comparison
            && operands.iter().any(|(value, span)| value.is_unset() && self.quote(*span) == "?")
        {
            let message = format!("`{}` with `?` is always UNKNOWN", symbol(operator));
            // That is its defined result, so it is still evaluated.
            self.mismatch(message, &operands, Some("EXISTS tells whether there is a value"));
            return None;
        }
        if self.goes_together(operator, left.0, right.0) {
            return None;
        }
        let [a, b] = operands.map(|(value, _)| self.value_words(value));
        let message = match operator {
            In => format!("`IN` cannot look for {a} in {b}"),
            _ if is_comparison => format!("`{}` cannot compare {a} with {b}", symbol(operator)),
            _ => format!("`{}` cannot combine {a} with {b}", symbol(operator)),
        };
        let has = |sort: Type| {
            operands.iter().any(|(operand, _)| self.checker.overlaps(&operand.ty, &sort))
        };
        let help = match (&left.0.operation, self.schema().items(&left.0.ty)) {
            (Operation::Query(_), _) if has(Type::Number) => {
                Some("SIZEOF counts what a QUERY selects")
            }
            (_, Some(_)) if has(Type::String(None)) => Some("an item is written without quotes"),
            _ => None,
        };
        Some(self.mismatch(message, &operands, help))
    }

    fn goes_together(
        &self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> bool {
        let overlaps = |a: &Type, b: &Type| self.checker.overlaps(a, b);
        let are_both = |sort: Type| overlaps(&left.ty, &sort) && overlaps(&right.ty, &sort);
        let holds = |whole: &Expression, part: &Expression| {
            overlaps(&whole.ty, &Type::aggregate(AggregateKind::Any, part.ty.clone()))
        };
        let are_alike = || overlaps(&left.ty, &right.ty);
        let are_alike_aggregates = || are_both(any_aggregate()) && are_alike();
        match operator {
            Add => {
                [Type::Number, Type::String(None), Type::Binary(None)].into_iter().any(are_both)
                    || are_alike_aggregates()
                    || holds(left, right)
                    || holds(right, left)
                    || self.joins_entities(&left.ty, &right.ty)
            }
            Subtract => are_both(Type::Number) || are_alike_aggregates() || holds(left, right),
            Multiply => are_both(Type::Number) || are_alike_aggregates(),
            In => holds(right, left),
            Less | Greater => {
                are_alike() && self.is_ordered(&left.ty, false) && self.is_ordered(&right.ty, false)
            }
            LessOrEqual | GreaterOrEqual => {
                are_alike() && self.is_ordered(&left.ty, true) && self.is_ordered(&right.ty, true)
            }
            _ => are_alike(),
        }
    }

    /// A union of instances of any entities is an aggregate of a SELECT that lists them.
    fn joins_entities(&self, left: &Type, right: &Type) -> bool {
        let entities = Type::aggregate(AggregateKind::Any, Type::GenericEntity);
        let is_whole = |ty: &Type| self.checker.overlaps(ty, &entities);
        let is_part = |ty: &Type| is_whole(ty) || self.checker.overlaps(ty, &Type::GenericEntity);
        is_whole(left) && is_part(right) || is_whole(right) && is_part(left)
    }

    fn is_ordered(&self, ty: &Type, allows_subsets: bool) -> bool {
        let has_order = |choice: &Type| match self.schema().base(choice) {
            Type::Entity(_) | Type::GenericEntity => false,
            Type::Aggregate(_) => allows_subsets,
            _ => true,
        };
        self.checker.alternatives(ty).is_none_or(|all| all.iter().any(has_order))
    }

    fn simplified(
        &mut self,
        operator: BinaryOperator,
        mut left: Expression,
        mut right: Expression,
    ) -> Expression {
        if operator == Add
            && let (Some(a), Some(b)) = (self.constant_text(&left), self.constant_text(&right))
        {
            return Literal::String(a + &b).into();
        }
        // A constructor implies its supertypes, so one of those with no values adds nothing.
        if let (Combine, Operation::Construct(supertype), Operation::Construct(entity)) =
            (operator, &left.operation, &right.operation)
            && left.operands.is_empty()
            && self.schema().is_a(*entity, *supertype)
        {
            return right;
        }

        let is_one_level_deeper = || {
            self.nesting(&left.ty)
                .zip(self.nesting(&right.ty))
                .is_some_and(|(a, b)| b > 0 && a == b + 1)
        };
        match operator {
            // These commute, and their right side is skipped when the left has decided.
            And | Or
                if matches!(left.operation, Operation::Call(_))
                    && !right.any(&Operation::is_costly) =>
            {
                std::mem::swap(&mut left, &mut right);
            }
            // An aggregate that is one element of the other, which an empty one could not tell.
            Add | Subtract if is_one_level_deeper() => {
                let ty = Type::aggregate(AggregateKind::Any, right.ty.clone());
                right = Operation::Aggregate.of([right]).typed(ty);
            }
            Combine => {
                for operand in [&mut left, &mut right] {
                    if let Operation::Group(entity) = operand.operation {
                        operand.operation = Operation::Partial(entity);
                    }
                }
            }
            _ => {}
        }
        let ty = self.result_type(operator, &left.ty, &right.ty);
        Operation::Binary(operator).of([left, right]).typed(ty)
    }

    fn result_type(&self, operator: BinaryOperator, left: &Type, right: &Type) -> Type {
        let schema = self.schema();
        let union = |whole: &Aggregate, other: &Type| {
            let added = if let Type::Aggregate(aggregate) = schema.base(other) {
                &aggregate.element
            } else {
                other
            };
            let is_sure = self.nesting(other).is_some();
            let element =
                if is_sure { self.checker.common(&whole.element, added) } else { Type::Generic };
            Type::aggregate(whole.kind, element)
        };
        match (operator, schema.base(left), schema.base(right)) {
            (Add, Type::Aggregate(whole), _) => union(whole, right),
            (Add, _, Type::Aggregate(whole)) => union(whole, left),
            (Subtract | Multiply, Type::Aggregate(whole), _) => {
                Type::aggregate(AggregateKind::Any, whole.element.clone())
            }
            (Power, ..) => Type::Number,
            (Add | Subtract | Multiply, a, b) if !matches!(a, Type::Named(_)) => {
                self.checker.common(a, b)
            }
            (Add | Subtract | Multiply, ..) => Type::Generic,
            (Divide, ..) => Type::Real,
            (Div | Mod, ..) => Type::Integer,
            (Combine, Type::Entity(a), Type::Entity(b)) if schema.is_a(*b, *a) => right.clone(),
            (Combine, ..) => Type::GenericEntity,
            _ => Type::Logical,
        }
    }

    /// How many aggregates deep a type is, if that is certain.
    fn nesting(&self, ty: &Type) -> Option<usize> {
        let schema = self.schema();
        let mut ty = ty;
        for depth in 0..16 {
            match schema.base(ty) {
                Type::Aggregate(aggregate) => ty = &aggregate.element,
                base => {
                    return (!matches!(base, Type::Generic) && !schema.is_select(base))
                        .then_some(depth);
                }
            }
        }
        None
    }
}

/// The type of both operands, for an operator that has only one.
fn operand_type(operator: BinaryOperator) -> Option<Type> {
    match operator {
        And | Or | Xor => Some(Type::Logical),
        Divide | Div | Mod | Power => Some(Type::Number),
        Like => Some(Type::String(None)),
        Combine => Some(Type::GenericEntity),
        _ => None,
    }
}

fn symbol(operator: BinaryOperator) -> &'static str {
    match operator {
        Add => "+",
        Subtract => "-",
        Multiply => "*",
        Divide => "/",
        Div => "DIV",
        Mod => "MOD",
        Power => "**",
        And => "AND",
        Or => "OR",
        Xor => "XOR",
        Combine => "||",
        Equal => "=",
        NotEqual => "<>",
        Less => "<",
        LessOrEqual => "<=",
        Greater => ">",
        GreaterOrEqual => ">=",
        Same => ":=:",
        NotSame => ":<>:",
        In => "IN",
        Like => "LIKE",
    }
}
