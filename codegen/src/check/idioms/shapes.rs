//! The small shapes that the idioms are made of.

use crate::ir::*;
use std::collections::BTreeMap;

/// Without the conversions that an assignment adds, where they give no bounds.
pub fn bare(value: &Expression) -> &Expression {
    match (&value.operation, &value.operands[..]) {
        (Operation::AsAggregate(kind), [inner]) if *kind != AggregateKind::Array => bare(inner),
        _ => value,
    }
}

pub fn is_variable(value: &Expression, variable: VariableId) -> bool {
    value.operation == Operation::Variable(variable)
}

pub fn is_empty_aggregate(value: &Expression) -> bool {
    bare(value).operation == Operation::Aggregate && bare(value).operands.is_empty()
}

pub fn is_same(a: &Expression, b: &Expression) -> bool {
    a.operation == b.operation
        && a.operands.len() == b.operands.len()
        && a.operands.iter().zip(&b.operands).all(|(a, b)| is_same(a, b))
}

/// The operands of `value`, if it is this operation.
pub fn operands_of<const N: usize>(
    value: &Expression,
    operation: Operation,
) -> Option<&[Expression; N]> {
    (value.operation == operation).then(|| value.operands.as_slice().try_into().ok())?
}

/// What is made a SET with no bounds.
pub fn made_a_set(value: &Expression) -> Option<&Expression> {
    operands_of(value, Operation::AsAggregate(AggregateKind::Set)).map(|[inner]| inner)
}

/// A function that can change no variable but its own, and whose own nothing else can change.
pub fn self_contained(schema: &Schema, id: AlgorithmId) -> Option<&Algorithm> {
    let function = &schema[id];
    let is_alone = || schema.algorithms.iter().all(|other| other.parent != Some(id));
    (function.kind == AlgorithmKind::Function && function.parent.is_none() && is_alone())
        .then_some(function)
}

/// A REPEAT that visits each element of a variable in turn.
pub struct Visit<'s> {
    pub source: VariableId,
    counter: VariableId,
    pub body: &'s [Statement],
}

impl<'s> Visit<'s> {
    /// It may stand in an IF that only asks whether there are any elements.
    pub fn of(statement: &'s Statement) -> Option<Self> {
        match statement {
            Statement::If { condition, then, otherwise } if otherwise.is_empty() => {
                let [size, zero] =
                    operands_of(condition, Operation::Binary(BinaryOperator::Greater))?;
                let [only] = &then[..] else { return None };
                Self::of(only)
                    .filter(|visit| is_integer(zero, 0) && size_of(size) == Some(visit.source))
            }
            Statement::Repeat(repeat)
                if repeat.while_condition.is_none() && repeat.until_condition.is_none() =>
            {
                let (counter, [from, to, by]) = repeat.counter.as_ref()?;
                let visit = Self { source: size_of(to)?, counter: *counter, body: &repeat.body };
                (is_integer(from, 1) && is_integer(by, 1)).then_some(visit)
            }
            _ => None,
        }
    }

    pub fn is_element(&self, value: &Expression) -> bool {
        operands_of(value, Operation::Index).is_some_and(|[source, index]| {
            is_variable(source, self.source) && is_variable(index, self.counter)
        })
    }
}

fn is_integer(value: &Expression, integer: i64) -> bool {
    value.operation == Operation::Literal(Literal::Integer(integer))
}

/// The variable whose size this is. An ARRAY's last index is not its size.
fn size_of(value: &Expression) -> Option<VariableId> {
    match (&value.operation, &value.operands[..]) {
        (
            Operation::Builtin("sizeof" | "hiindex"),
            [Expression { operation: Operation::Variable(variable), ty, .. }],
        ) if counts_from_one(ty) => Some(*variable),
        _ => None,
    }
}

pub fn counts_from_one(ty: &Type) -> bool {
    use AggregateKind::{Bag, List, Set};
    matches!(ty, Type::Aggregate(aggregate) if matches!(aggregate.kind, List | Set | Bag))
}

/// `set := set + a + b`, as the set and the terms.
pub fn appended(statement: &Statement) -> Option<(VariableId, Vec<&Expression>)> {
    let (set, value) = assigned(statement)?;
    let mut terms = Vec::new();
    let mut sum = made_a_set(value)?;
    while let Some([earlier, term]) = operands_of(sum, Operation::Binary(BinaryOperator::Add)) {
        terms.insert(0, term);
        sum = earlier;
    }
    is_variable(sum, set).then_some((set, terms))
}

pub fn assigned(statement: &Statement) -> Option<(VariableId, &Expression)> {
    match statement {
        Statement::Let(variable, value) => Some((*variable, value)),
        Statement::Assign { variable, path, value } if path.is_empty() => Some((*variable, value)),
        _ => None,
    }
}

/// Whether it only gives a parameter its declared kind, or a local its first `?`.
pub fn is_declaration(statement: &Statement) -> bool {
    matches!(statement, Statement::Let(variable, value)
        if value.is_unset() || is_variable(bare(value), *variable))
}

/// The value of each local, if the statements give each one once and do nothing else.
pub fn assigned_once<'s>(
    function: &Algorithm,
    statements: &'s [Statement],
) -> Option<BTreeMap<VariableId, &'s Expression>> {
    let mut values = BTreeMap::new();
    for statement in statements.iter().filter(|statement| !is_declaration(statement)) {
        let (variable, value) = assigned(statement)?;
        let is_first = values.insert(variable, value).is_none();
        (is_first && !function.parameters.contains(&variable)).then_some(())?;
    }
    Some(values)
}

/// Whether it reads no variable but those of `only` and its own, and so means the same anywhere.
pub fn depends_only_on(schema: &Schema, value: &Expression, only: &[VariableId]) -> bool {
    let binds = |variable| value.any(&|operation| operation.bound_variable() == Some(variable));
    let is_allowed = |variable: &VariableId| only.contains(variable) || binds(*variable);
    Uses::of_expression(value).variables.iter().all(is_allowed) && has_no_effect(schema, value)
}

/// A local function may assign to the variables around it, so it matters how often it is called.
pub fn has_no_effect(schema: &Schema, value: &Expression) -> bool {
    !value
        .any(&|operation| matches!(operation, Operation::Call(id) if schema[*id].parent.is_some()))
}

/// A new variable of `owner`.
pub fn new_variable(
    variables: &mut Vec<Variable>,
    name: String,
    ty: Type,
    owner: Option<AlgorithmId>,
) -> VariableId {
    variables.push(Variable {
        name,
        ty,
        place: None,
        owner,
        is_var_parameter: false,
        is_cell: false,
    });
    VariableId(variables.len() - 1)
}

pub fn read(schema: &Schema, variable: VariableId) -> Expression {
    Operation::Variable(variable).of([]).typed(schema[variable].ty.clone())
}

pub fn assign(variable: VariableId, value: Expression) -> Statement {
    Statement::Assign { variable, path: Vec::new(), value }
}

/// What the runtime keeps a result under: a name, and all that the result depends on.
pub fn key(name: String, inputs: impl IntoIterator<Item = Expression>) -> Expression {
    Operation::Aggregate.of([Literal::String(name).into()].into_iter().chain(inputs))
}
