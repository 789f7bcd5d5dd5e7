//! Text that is equal for two pieces of two schemas exactly when they mean the same.

use crate::base::order::Order;
use crate::ir::*;
use std::fmt::Write;

pub fn expression(schema: &Schema, expression: &Expression) -> String {
    Printer { schema, variables: Vec::new() }.expression(expression)
}

pub fn algorithm(schema: &Schema, algorithm: &Algorithm) -> String {
    Printer { schema, variables: Vec::new() }.algorithm(algorithm)
}

pub fn ty(schema: &Schema, ty: &Type) -> String {
    Printer { schema, variables: Vec::new() }.ty(ty)
}

pub fn subtypes(schema: &Schema, constraint: &Subtypes) -> String {
    let all =
        |operands: &[Subtypes]| operands.iter().map(|operand| subtypes(schema, operand)).collect();
    let (operator, mut operands): (_, Vec<String>) = match constraint {
        Subtypes::Entity(id) => return key(&schema[*id].declared),
        Subtypes::OneOf(operands) => ("oneof", all(operands)),
        Subtypes::And(operands) => ("and", all(operands)),
        Subtypes::AndOr(operands) => ("andor", all(operands)),
        Subtypes::TotalOver(entities) => {
            ("total_over", entities.iter().map(|&id| key(&schema[id].declared)).collect())
        }
    };
    operands.order();
    format!("{operator}({})", operands.join(","))
}

pub fn key(declared: &Declared) -> String {
    declared.name.to_ascii_lowercase()
}

struct Printer<'a> {
    schema: &'a Schema,
    /// A variable is known by the order it first appears in.
    variables: Vec<VariableId>,
}

impl Printer<'_> {
    fn variable(&mut self, id: VariableId) -> String {
        let place =
            self.variables.iter().position(|&seen| seen == id).unwrap_or(self.variables.len());
        if place == self.variables.len() {
            self.variables.push(id);
        }
        format!("${place}")
    }

    fn ty(&mut self, ty: &Type) -> String {
        let mut bound = |bound: &Bound| self.expression(&bound.to_expression());
        match ty {
            Type::String(Some(width)) | Type::Binary(Some(width)) => format!(
                "{}({},{})",
                matches!(ty, Type::String(_)),
                bound(&width.length),
                width.fixed
            ),
            Type::Aggregate(aggregate) => {
                let (low, high) = aggregate.bounds_or_default();
                let head = format!(
                    "{:?}[{}:{}]{}{}",
                    aggregate.kind,
                    bound(&low),
                    bound(&high),
                    aggregate.optional,
                    aggregate.unique
                );
                head + &self.ty(&aggregate.element)
            }
            _ => self.schema.type_text(ty).to_ascii_lowercase(),
        }
    }

    /// A string that begins with the schema's name is a type's or a role's, so its case is ignored too.
    fn text(&self, text: &str) -> String {
        match text.split_once('.') {
            Some((prefix, rest)) if prefix.eq_ignore_ascii_case(&self.schema.name) => {
                format!("schema.{}", rest.to_ascii_lowercase())
            }
            _ => format!("{text:?}"),
        }
    }

    fn expression(&mut self, expression: &Expression) -> String {
        let schema = self.schema;
        let entity = |id: &EntityId| key(&schema[*id].declared);
        let named = |id: &TypeId| key(&schema[*id].declared);
        let head = match &expression.operation {
            Operation::Literal(Literal::String(text))
            | Operation::IsOfType(TypeName::Unknown(text)) => self.text(text),
            Operation::Literal(literal) => format!("{literal:?}"),
            Operation::Fail(reason) => reason.to_ascii_lowercase(),
            Operation::This => "self".to_owned(),
            Operation::Variable(id) => self.variable(*id),
            Operation::Query(id) => format!("query {}", self.variable(*id)),
            Operation::QueryAmong(id) => format!("query {}", self.variable(*id)),
            Operation::Walk(id) | Operation::Gather(id, _) | Operation::Acyclic(id) => {
                format!("walk {}", self.variable(*id))
            }
            Operation::CountCommon(id) => format!("common {}", key(&schema[*id].declared)),
            Operation::Map(id) => format!("map {}", self.variable(*id)),
            Operation::Population(id) => format!("all {}", entity(id)),
            Operation::Item(_, item) => format!("item {item}"),
            Operation::Attribute(id) => format!(".{}", key(&schema[*id].declared)),
            Operation::Named(name) => format!(".{}", name.to_ascii_lowercase()),
            Operation::Group(id) | Operation::Partial(id) => format!("\\{}", entity(id)),
            Operation::Index => "index".to_owned(),
            Operation::Unary(operator) => format!("{operator:?}"),
            Operation::Binary(operator) => format!("{operator:?}"),
            Operation::Aggregate => "aggregate".to_owned(),
            Operation::Repeated => "repeated".to_owned(),
            Operation::Interval(operators) => format!("{operators:?}"),
            Operation::Call(id) => format!("call {}", key(&schema[*id].declared)),
            Operation::Construct(id) => format!("new {}", entity(id)),
            Operation::Create(name) => format!("create {name}"),
            Operation::Builtin(name) => (*name).to_owned(),
            Operation::IsOfType(TypeName::Entity(id)) => format!("schema.{}", entity(id)),
            Operation::IsOfType(TypeName::Named(id)) => format!("schema.{}", named(id)),
            Operation::IsOfType(TypeName::Simple(name)) => format!("is {name}"),
            Operation::CountTypes(entities, types) => {
                format!(
                    "count {:?}",
                    entities
                        .iter()
                        .map(entity)
                        .chain(types.iter().map(named))
                        .collect::<std::collections::BTreeSet<_>>()
                )
            }
            Operation::UsedBy(id, attribute) => {
                format!("used by {}.{}", entity(id), key(&schema[*attribute].declared))
            }
            // These follow from declared types, which are compared themselves.
            Operation::AsAggregate(_) | Operation::AsType(_) | Operation::Doubt(_) => {
                return self.expression(&expression.operands[0]);
            }
        };
        format!("{head}({})", self.all(&expression.operands))
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) -> String {
        expressions
            .into_iter()
            .map(|expression| self.expression(expression))
            .collect::<Vec<_>>()
            .join(",")
    }

    fn block(&mut self, statements: &[Statement]) -> String {
        let mut text = String::new();
        for statement in statements {
            let head = match statement {
                Statement::Let(id, _) => {
                    format!("let {} {}", self.variable(*id), self.ty(&self.schema[*id].ty))
                }
                Statement::Assign { variable, path, .. } => {
                    let step = |step: &Step| match step {
                        Step::Index(_) | Step::Range(..) => "[]".to_owned(),
                        Step::Attribute(id) => key(&self.schema[*id].declared),
                        Step::Named(name) => name.to_ascii_lowercase(),
                    };
                    format!(
                        "set {:?} {}",
                        path.iter().map(step).collect::<Vec<_>>(),
                        self.variable(*variable)
                    )
                }
                Statement::Call(id, _) => format!("call {}", key(&self.schema[*id].declared)),
                Statement::Case { arms, .. } => format!(
                    "case {:?}",
                    arms.iter().map(|(labels, _)| labels.len()).collect::<Vec<_>>()
                ),
                Statement::Repeat(repeat) => {
                    format!(
                        "repeat {:?} {}",
                        repeat.counter.as_ref().map(|(id, _)| self.variable(*id)),
                        repeat.while_condition.is_some()
                    )
                }
                Statement::If { .. } => "if".to_owned(),
                Statement::Return(_) => "return".to_owned(),
                Statement::Escape => "escape".to_owned(),
                Statement::Skip => "skip".to_owned(),
            };
            let expressions = self.all(statement.expressions());
            _ = write!(
                text,
                "{head}({expressions})[{}];",
                statement
                    .blocks()
                    .into_iter()
                    .map(|block| self.block(block))
                    .collect::<Vec<_>>()
                    .join("|")
            );
        }
        text
    }

    fn algorithm(&mut self, algorithm: &Algorithm) -> String {
        let schema = self.schema;
        let parameter = |&id: &VariableId| {
            format!(
                "{} {} {}",
                self.variable(id),
                self.ty(&schema[id].ty),
                schema[id].is_var_parameter
            )
        };

        let parameters: Vec<_> = algorithm.parameters.iter().map(parameter).collect();
        let head = format!(
            "{}({}){}{}",
            algorithm.kind as usize,
            parameters.join(";"),
            self.ty(&algorithm.returns),
            self.block(&algorithm.body)
        );

        let apart = || Printer { schema, variables: self.variables.clone() };
        let clauses = algorithm.clauses.iter().map(|clause| {
            key(&clause.declared)
                .trim_start_matches(|first: char| first.is_ascii_digit())
                .to_owned()
                + &apart().expression(&clause.body.expression)
        });

        let children = schema.algorithms.iter().filter(|child| {
            child.parent.is_some_and(|parent| std::ptr::eq(&schema[parent], algorithm))
        });
        let mut parts: Vec<String> = clauses
            .chain(children.map(|child| key(&child.declared) + &apart().algorithm(child)))
            .collect();
        parts.order();
        head + &parts.join(";")
    }
}
