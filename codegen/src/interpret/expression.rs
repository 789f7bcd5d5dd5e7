//! An expression, as a closure that calls the runtime's context.

use super::builtin::{binary, builtin, comparison};
use super::frame::{Builder, Code, code};
use crate::ir::*;
use express_runtime::__private::{self as rt, Context, Val};

/// Calls a method with the value of the one operand, and then with constants.
macro_rules! on_operand {
    ($builder:ident, $operands:ident, $method:ident $(, $name:ident = $constant:expr)*) => {{
        let operand = $builder.expression(&$operands[0]);
        $(let $name = $constant;)*
        code(move |cx, frame| cx.$method(operand(cx, frame) $(, $name)*))
    }};
}

/// Calls a method with the value of the first operand, and the others as functions of a variable.
macro_rules! with_closures {
    ($builder:ident, $operands:ident, $variable:ident, $method:ident, $($closure:ident),* $(; $name:ident)?) => {{
        let slot = $builder.slot(*$variable);
        let [first, $($closure),*] = $builder.each($operands);
        code(move |cx, frame| {
            let apply = |body: &Code, value: Val| {
                frame.variable(slot).set(value);
                body(cx, frame)
            };
            cx.$method(first(cx, frame), $(&|value| apply(&$closure, value)),* $(, $name)?)
        })
    }};
}

impl Builder {
    pub fn expressions(&mut self, expressions: &'static [Expression]) -> Vec<Code> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn expression(&mut self, expression: &'static Expression) -> Code {
        if let Some((fused, inner)) = expression.fused(self.program.ir) {
            return self.fused(fused, &inner.operands);
        }
        let Expression { operation, operands, .. } = expression;
        let tables = &self.program.tables;
        match operation {
            Operation::Literal(written) => literal(written),
            Operation::Fail(reason) => code(move |cx, _| cx.fail(reason.as_str())),
            Operation::This => code(|_, frame| frame.this),
            Operation::Variable(variable) => {
                let slot = self.slot(*variable);
                code(move |_, frame| frame.variable(slot).get())
            }
            Operation::Population(id) => {
                let entity = tables.entity(*id);
                code(move |cx, _| cx.population(entity))
            }
            Operation::Item(id, item) => {
                let enumeration = tables.named(*id);
                code(move |cx, _| cx.item(enumeration, item))
            }
            Operation::Attribute(id) if operands[0].operation == Operation::This => {
                let attribute = tables.attribute(*id);
                code(move |cx, frame| cx.attr(frame.this, attribute))
            }
            Operation::Index => builtin(
                if operands.len() == 2 { "index" } else { "slice" },
                self.expressions(operands),
            ),
            Operation::Unary(UnaryOperator::Not) => {
                let operand = self.expression(&operands[0]);
                code(move |cx, frame| rt::not(operand(cx, frame)))
            }
            Operation::Unary(_) => builtin("neg", self.expressions(operands)),
            Operation::Builtin(method) => builtin(method, self.expressions(operands)),
            Operation::Binary(operator) => {
                let [a, b] = self.each(operands);
                binary(*operator, a, b, operands[1].any(&Operation::is_costly))
            }
            Operation::Interval([first, second]) => {
                let [low, item, high] = self.each(operands);
                code(move |cx, frame| {
                    cx.interval(
                        low(cx, frame),
                        comparison(*first),
                        item(cx, frame),
                        comparison(*second),
                        high(cx, frame),
                    )
                })
            }
            Operation::AsAggregate(kind) => {
                let mut codes = self.expressions(operands);
                let method = ["as_array", "as_list", "as_set", "as_bag"][*kind as usize];
                let aggregate = builtin(method, vec![codes.remove(0)]);
                if codes.is_empty() {
                    aggregate
                } else {
                    builtin("bounded", [aggregate].into_iter().chain(codes).collect())
                }
            }
            Operation::Aggregate => self.with_values(operands, |cx, values| cx.list(values)),
            Operation::Repeated => self.with_values(operands, |cx, values| {
                cx.repeated(&values.chunks(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>())
            }),
            Operation::Construct(id) => {
                let entity = tables.entity(*id);
                self.with_values(operands, move |cx, values| cx.construct(entity, values))
            }
            Operation::Create(name) => {
                self.with_values(operands, move |cx, values| cx.create(name, values))
            }
            Operation::Call(callee) => self.call(*callee, operands),
            Operation::CountCommon(id) => {
                let inverse = tables.attribute(*id);
                let [some, owner] = self.each(operands);
                code(move |cx, frame| cx.count_common(some(cx, frame), owner(cx, frame), inverse))
            }
            _ if operation.bound_variable().is_some() => self.with_variable(operation, operands),
            _ => self.of_one_operand(operation, operands),
        }
    }

    /// An operation that the runtime does on one value, with constants from the tables.
    fn of_one_operand(
        &mut self,
        operation: &'static Operation,
        operands: &'static [Expression],
    ) -> Code {
        let tables = &self.program.tables;
        match operation {
            Operation::Attribute(id) => {
                on_operand!(self, operands, attr, constant = tables.attribute(*id))
            }
            Operation::Named(name) => on_operand!(self, operands, named, constant = name.as_str()),
            Operation::Group(id) => {
                on_operand!(self, operands, group, constant = tables.entity(*id))
            }
            Operation::Partial(id) => {
                on_operand!(self, operands, partial, constant = tables.entity(*id))
            }
            Operation::AsType(id) => {
                on_operand!(self, operands, as_type, constant = tables.named(*id))
            }
            Operation::UsedBy(user, role) => {
                on_operand!(
                    self,
                    operands,
                    used_by,
                    user = tables.entity(*user),
                    role = tables.attribute(*role)
                )
            }
            Operation::IsOfType(name) => self.type_test(name, operands),
            Operation::CountTypes(entities, types) => {
                let kept_entities = super::keep_all(entities.iter().map(|&id| tables.entity(id)));
                let kept_types = super::keep_all(types.iter().map(|&id| tables.named(id)));
                on_operand!(
                    self,
                    operands,
                    count_types,
                    entities = kept_entities,
                    types = kept_types
                )
            }
            Operation::Doubt(doubt) => self.doubt(doubt, operands),
            _ => unreachable!("`expression` has the others"),
        }
    }

    /// An operation whose operands after the first are functions of a variable.
    fn with_variable(
        &mut self,
        operation: &'static Operation,
        operands: &'static [Expression],
    ) -> Code {
        match operation {
            Operation::Query(variable) => {
                with_closures!(self, operands, variable, query, condition)
            }
            Operation::QueryAmong(variable) => {
                with_closures!(self, operands, variable, query_among, condition, join)
            }
            Operation::Map(variable) => with_closures!(self, operands, variable, map, each),
            Operation::Walk(variable) => with_closures!(self, operands, variable, try_walk, next),
            Operation::Acyclic(node) => {
                with_closures!(self, operands, node, is_acyclic, next, is_excluded)
            }
            Operation::Gather(variable, name) => {
                with_closures!(self, operands, variable, try_gather, next, each; name)
            }
            _ => unreachable!("no other binds a variable"),
        }
    }

    fn fused(&mut self, fused: Fused, operands: &'static [Expression]) -> Code {
        let tables = &self.program.tables;
        match &fused {
            Fused::CountWhere(variable) => {
                with_closures!(self, operands, variable, count_where, condition)
            }
            Fused::Size(id) => {
                on_operand!(self, operands, attr_size, constant = tables.attribute(*id))
            }
            Fused::HighIndex(id) => {
                on_operand!(self, operands, attr_hiindex, constant = tables.attribute(*id))
            }
        }
    }

    fn each<const N: usize>(&mut self, operands: &'static [Expression]) -> [Code; N] {
        std::array::from_fn(|index| self.expression(&operands[index]))
    }

    fn with_values(
        &mut self,
        operands: &'static [Expression],
        then: impl Fn(&Context<'_>, &[Val]) -> Val + Send + Sync + 'static,
    ) -> Code {
        let codes = self.expressions(operands);
        code(move |cx, frame| {
            let values = codes.iter().map(|operand| operand(cx, frame));
            let mut on_the_stack = [rt::UNSET; 8];
            let Some(places) = on_the_stack.get_mut(..codes.len()) else {
                return then(cx, &values.collect::<Vec<_>>());
            };
            places.iter_mut().zip(values).for_each(|(place, value)| *place = value);
            then(cx, places)
        })
    }

    fn type_test(&mut self, name: &'static TypeName, operands: &'static [Expression]) -> Code {
        use rt::Simple::*;
        let tables = &self.program.tables;
        match name {
            TypeName::Entity(id) => {
                on_operand!(self, operands, is_a, constant = tables.entity(*id))
            }
            TypeName::Named(id) => {
                on_operand!(self, operands, is_type, constant = tables.named(*id))
            }
            TypeName::Unknown(name) => {
                on_operand!(self, operands, is_unknown_type, constant = name.as_str())
            }
            TypeName::Simple(name) => {
                let all = [
                    Integer, Real, Number, Boolean, Logical, String, Binary, Array, List, Set, Bag,
                ];
                let simple = all.into_iter().find(|simple| format!("{simple:?}") == *name);
                on_operand!(
                    self,
                    operands,
                    is_simple,
                    constant = simple.expect("the checker spells it so")
                )
            }
        }
    }

    fn doubt(&mut self, doubt: &'static Doubt, operands: &'static [Expression]) -> Code {
        let tables = &self.program.tables;
        let nearest = match doubt.meant {
            Some(TypeName::Entity(id)) => rt::Type::Entity(tables.entity(id)),
            Some(TypeName::Named(id)) => rt::Type::Named(tables.named(id)),
            _ => rt::Type::Generic,
        };
        match doubt.is_role {
            true => on_operand!(
                self,
                operands,
                doubt_role,
                meant = nearest,
                reason = doubt.reason.as_str()
            ),
            false => on_operand!(
                self,
                operands,
                doubt_type,
                meant = nearest,
                reason = doubt.reason.as_str()
            ),
        }
    }
}

fn literal(literal: &'static Literal) -> Code {
    let value = match literal {
        Literal::String(text) => return code(move |cx, _| cx.text(text)),
        Literal::Binary(digits) => return code(move |cx, _| cx.binary(digits)),
        Literal::Indeterminate => rt::UNSET,
        Literal::Logical(None) => rt::UNKNOWN,
        Literal::Logical(Some(holds)) => (*holds).into(),
        Literal::Integer(integer) => rt::int(*integer),
        Literal::Real(real) => rt::real(*real),
    };
    code(move |_, _| value)
}
