//! Marks up a mapping's expressions, so that a migration can tell which old values are in a result.
//!
//! The runtime's `eval/flow.rs` notes each attribute that is read. What it cannot see by itself is
//! added here, as calls of its `flow_` methods: where a value passes through a variable or a call,
//! where it is only inspected, and where a `?` that it led to is passed over.

use crate::ir::*;
use std::collections::{BTreeSet, HashMap};

/// The built-in functions whose result holds nothing of their argument's value.
const INSPECTING: [&str; 9] = [
    "exists", "sizeof", "length", "type_of", "rolesof", "hiindex", "loindex", "hibound", "lobound",
];

pub fn instrument(schema: &mut Schema) {
    let mut mapping = std::mem::take(&mut schema.mapping);
    let reached = reached_from_actions(schema, &mapping);
    let followed = reached.iter().copied().filter(|&id| can_be_followed(schema, id)).collect();
    let mut marker = Marker { followed, variables: HashMap::new(), is_of_a_type: false };

    for block in &mut mapping.blocks {
        marker.is_of_a_type = matches!(block.subject, mapping::Subject::Type(_));
        let expressions = block.actions.iter_mut().filter_map(mapping::Action::expression_mut);
        expressions.for_each(|expression| marker.expression(expression));
    }
    schema.mapping = mapping;

    marker.is_of_a_type = false;
    for id in reached {
        marker.variables.clear();
        if marker.followed.contains(&id) {
            schema[id].parameters.iter().for_each(|&parameter| marker.number(parameter));
            marker.number_assigned(&schema[id].body);
        }
        marker.statements(&mut schema[id].body);
    }
}

/// `INTENDED(value)`
pub fn intended(value: Expression) -> Expression {
    let ty = value.ty.clone();
    call("flow_intended", [call("flow_intend", []), value]).typed(ty)
}

/// The mapping's own algorithms that its actions may call. Conditions carry no value.
fn reached_from_actions(schema: &Schema, mapping: &mapping::Mapping) -> BTreeSet<AlgorithmId> {
    let actions = mapping.blocks.iter().flat_map(|block| &block.actions);
    let expressions = actions.filter_map(mapping::Action::expression);
    let mut pending: Vec<_> = expressions.flat_map(|one| Uses::of_expression(one).calls).collect();
    let mut reached = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if schema[id].is_of_a_mapping && reached.insert(id) {
            pending.extend(Uses::of_algorithm(schema, &schema[id]).calls);
        }
    }
    reached
}

/// Procedures and nested algorithms share variables with others. All that goes into one of those,
/// or into a function of the schema, counts as being in its result unless that is `?`.
fn can_be_followed(schema: &Schema, id: AlgorithmId) -> bool {
    let calls_a_procedure = |callee: &AlgorithmId| schema[*callee].kind == AlgorithmKind::Procedure;
    schema[id].kind == AlgorithmKind::Function
        && schema[id].parent.is_none()
        && schema.algorithms.iter().all(|other| other.parent != Some(id))
        && !Uses::of_algorithm(schema, &schema[id]).calls.iter().any(calls_a_procedure)
}

struct Marker {
    /// The functions through whose variables values are followed.
    followed: BTreeSet<AlgorithmId>,
    /// The number of each such variable of the function at hand. Its parameters come first.
    variables: HashMap<VariableId, i64>,
    /// Whether SELF is a value, and not an instance.
    is_of_a_type: bool,
}

impl Marker {
    fn number(&mut self, variable: VariableId) {
        let next = self.variables.len() as i64;
        self.variables.entry(variable).or_insert(next);
    }

    fn number_assigned(&mut self, statements: &[Statement]) {
        for statement in statements {
            if let Statement::Let(variable, _) = statement {
                self.number(*variable);
            }
            statement.blocks().into_iter().for_each(|block| self.number_assigned(block));
        }
    }

    fn statements(&self, statements: &mut [Statement]) {
        statements.iter_mut().for_each(|statement| self.statement(statement));
    }

    fn statement(&self, statement: &mut Statement) {
        match statement {
            Statement::Let(variable, value) => self.assignment(*variable, value),
            Statement::Assign { variable, path, value } if path.is_empty() => {
                self.assignment(*variable, value);
            }
            Statement::Assign { value, .. } => self.operand(value),
            Statement::Return(value) => self.expression(value),
            Statement::Call(_, arguments) => arguments.iter_mut().for_each(|one| self.operand(one)),
            Statement::If { condition, then, otherwise } => {
                self.expression(condition);
                self.statements(then);
                self.statements(otherwise);
            }
            Statement::Case { selector, arms, otherwise } => {
                self.operand(selector);
                arms.iter_mut().for_each(|(_, body)| self.statements(body));
                self.statements(otherwise);
            }
            Statement::Repeat(repeat) => {
                let Repeat { counter, while_condition, until_condition, body } = &mut **repeat;
                let bounds = counter.iter_mut().flat_map(|(_, bounds)| bounds);
                bounds.for_each(|bound| self.operand(bound));
                while_condition
                    .iter_mut()
                    .chain(until_condition)
                    .for_each(|one| self.expression(one));
                self.statements(body);
            }
            Statement::Escape | Statement::Skip => {}
        }
    }

    fn assignment(&self, variable: VariableId, value: &mut Expression) {
        let Some(&number) = self.variables.get(&variable) else { return self.operand(value) };
        self.expression(value);
        wrap(value, "flow_assigned", [mark(), integer(number)]);
    }

    fn expression(&self, expression: &mut Expression) {
        let Expression { operation, operands, .. } = expression;
        match operation {
            Operation::This if self.is_of_a_type => wrap(expression, "flow_subject", []),
            Operation::Variable(variable) if let Some(&number) = self.variables.get(variable) => {
                wrap(expression, "flow_variable", [integer(number)]);
            }
            Operation::Call(callee) if self.followed.contains(callee) => self.arguments(operands),
            Operation::Query(_) => {
                operands.iter_mut().for_each(|operand| self.expression(operand));
                wrap(&mut operands[1], "flow_inspected", [mark()]);
            }
            Operation::Index if operands.len() == 2 => {
                operands.iter_mut().for_each(|operand| self.expression(operand));
                wrap(expression, "flow_indexed", [mark()]);
            }
            _ if only_inspects(operation) => {
                operands.iter_mut().for_each(|operand| self.expression(operand));
                wrap(expression, "flow_inspected", [mark()]);
            }
            _ if passes_over_unset(operation) => {
                operands.iter_mut().for_each(|operand| self.operand(operand));
            }
            _ => operands.iter_mut().for_each(|operand| self.expression(operand)),
        }
    }

    /// A part whose `?` would not make the whole `?`.
    fn operand(&self, operand: &mut Expression) {
        let needs_a_mark = can_lose_a_value(operand);
        self.expression(operand);
        if needs_a_mark {
            wrap(operand, "flow_unless_unset", [mark()]);
        }
    }

    fn arguments(&self, arguments: &mut [Expression]) {
        for argument in arguments.iter_mut() {
            self.expression(argument);
            wrap(argument, "flow_argument", [mark()]);
        }
        let count = arguments.len() as i64;
        if let Some(last) = arguments.last_mut() {
            wrap(last, "flow_call", [integer(count)]);
        }
    }
}

pub fn only_inspects(operation: &Operation) -> bool {
    match operation {
        Operation::Builtin(name) => INSPECTING.contains(name),
        _ => matches!(operation, Operation::IsOfType(_) | Operation::CountTypes(..)),
    }
}

/// Whether the operation can give a value though an operand is `?`.
fn passes_over_unset(operation: &Operation) -> bool {
    use BinaryOperator::{Add, Div, Divide, Mod, Multiply, Power, Subtract};
    match operation {
        Operation::Binary(Add | Subtract | Multiply | Divide | Div | Mod | Power) => false,
        Operation::Builtin(name) => {
            ["nvl", "odd", "value_in", "value_unique", "insert"].contains(name)
        }
        Operation::Binary(_)
        | Operation::Unary(UnaryOperator::Not)
        | Operation::Interval(_)
        | Operation::Aggregate
        | Operation::Repeated
        | Operation::Call(_)
        | Operation::Construct(_)
        | Operation::Create(_) => true,
        _ => false,
    }
}

/// Whether it may read a value that is set, and still give `?`.
fn can_lose_a_value(expression: &Expression) -> bool {
    match (&expression.operation, &expression.operands[..]) {
        (Operation::Call(_), _) => true,
        (Operation::Attribute(_) | Operation::Named(_), [owner]) => {
            owner.operation != Operation::This
        }
        (Operation::Aggregate, _) | (_, []) => false,
        (operation, _) => !only_inspects(operation),
    }
}

/// Makes `expression` the last argument of a method of the runtime that returns it.
fn wrap<const COUNT: usize>(
    expression: &mut Expression,
    method: &'static str,
    first: [Expression; COUNT],
) {
    let inner = std::mem::replace(expression, Literal::Indeterminate.into());
    let ty = inner.ty.clone();
    *expression = call(method, first.into_iter().chain([inner])).typed(ty);
}

fn call(method: &'static str, arguments: impl IntoIterator<Item = Expression>) -> Expression {
    Operation::Builtin(method).of(arguments)
}

fn mark() -> Expression {
    call("flow_mark", [])
}

fn integer(number: i64) -> Expression {
    Literal::Integer(number).into()
}
