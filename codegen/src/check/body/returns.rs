//! Whether every path through a function comes to a RETURN.

use super::Resolver;
use super::futile::constant_text;
use crate::ir::*;
use express_parser::ast;

impl Resolver<'_, '_> {
    pub(super) fn check_every_path_returns(&mut self, name: &ast::Name, body: &[Statement]) {
        if !self.returns_surely(body, &[]) {
            let message = format!("`{}` can come to its end without a RETURN", name.text);
            self.futile(name.span, message, "it gives `?` then; `RETURN (?);` says so");
        }
    }

    /// `guards` are the conditions of the IFs around the block.
    fn returns_surely(&self, block: &[Statement], guards: &[&Expression]) -> bool {
        block.iter().any(|statement| match statement {
            Statement::Return(_) => true,
            Statement::If { condition, then, otherwise } => {
                let guards = [guards, &[condition]].concat();
                self.returns_surely(then, &guards) && self.returns_surely(otherwise, &guards)
            }
            Statement::Case { selector, arms, otherwise } => {
                let labels = arms.iter().flat_map(|(labels, _)| labels);
                let labels: Vec<String> = labels.filter_map(constant_text).collect();
                arms.iter().all(|(_, body)| self.returns_surely(body, guards))
                    && (self.returns_surely(otherwise, guards)
                        || self.are_all_values(&labels, selector, guards))
            }
            Statement::Repeat(repeat) => {
                let is_true = |value: &Expression| constant_text(value).as_deref() == Some("TRUE");
                repeat.counter.is_none()
                    && repeat.while_condition.iter().all(is_true)
                    && !repeat.body.iter().any(escapes)
                    && (repeat.until_condition.is_none()
                        || self.returns_surely(&repeat.body, guards))
            }
            _ => false,
        })
    }

    fn are_all_values(
        &self,
        labels: &[String],
        selector: &Expression,
        guards: &[&Expression],
    ) -> bool {
        let has = |value: &str| labels.iter().any(|label| label.eq_ignore_ascii_case(value));
        match self.schema().base(&selector.ty) {
            Type::Boolean => has("TRUE") && has("FALSE"),
            Type::Logical => has("TRUE") && has("FALSE") && has("UNKNOWN"),
            Type::Integer => (guards.iter().filter_map(|guard| interval_of(selector, guard)))
                .any(|mut values| values.all(|value| has(&value.to_string()))),
            ty => self
                .schema()
                .items(ty)
                .is_some_and(|items| items.iter().all(|item| has(&item.name))),
        }
    }
}

/// The values that a condition tests a variable to be among.
fn interval_of(
    variable: &Expression,
    condition: &Expression,
) -> Option<std::ops::RangeInclusive<i64>> {
    let integer = |value: &Expression| constant_text(value)?.parse::<i64>().ok();
    match (&condition.operation, &condition.operands[..]) {
        (Operation::Interval(operators), [low, item, high])
            if matches!(item.operation, Operation::Variable(_))
                && item.operation == variable.operation =>
        {
            let [above, below] =
                operators.map(|operator| i64::from(operator == BinaryOperator::Less));
            Some(integer(low)?.checked_add(above)?..=integer(high)?.checked_sub(below)?)
        }
        (_, operands) => operands.iter().find_map(|operand| interval_of(variable, operand)),
    }
}

/// Whether it holds an ESCAPE of the loop that it is in.
fn escapes(statement: &Statement) -> bool {
    match statement {
        Statement::Escape => true,
        Statement::Repeat(_) => false,
        _ => statement.blocks().into_iter().flatten().any(escapes),
    }
}
