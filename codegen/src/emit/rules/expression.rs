//! An expression, as calls on the runtime's context.

use super::function::Function;
use crate::emit::ident;
use crate::emit::tables::call;
use crate::ir::{self, *};
use proc_macro2::TokenStream;
use quote::quote;
use std::f64::consts;

impl Function<'_> {
    pub fn expression(&mut self, expression: &Expression) -> TokenStream {
        if let Some((fused, inner)) = expression.fused(self.emitter.schema) {
            return self.fused(fused, &inner.operands);
        }
        match (&expression.operation, &expression.operands[..]) {
            (Operation::Query(variable), operands) => {
                self.with_closures("query", *variable, operands, None)
            }
            (Operation::QueryAmong(variable), operands) => {
                self.with_closures("query_among", *variable, operands, None)
            }
            (Operation::Map(variable), operands) => {
                self.with_closures("map", *variable, operands, None)
            }
            (Operation::Walk(variable), operands) => {
                self.with_closures("try_walk", *variable, operands, None)
            }
            (Operation::Acyclic(node), operands) => {
                self.with_closures("is_acyclic", *node, operands, None)
            }
            (Operation::Gather(variable, name), operands) => {
                self.with_closures("try_gather", *variable, operands, Some(name))
            }
            (Operation::Binary(operator), [left, right]) => self.binary(*operator, left, right),
            (operation, operands) => {
                let values = operands.iter().map(|operand| self.expression(operand)).collect();
                self.operation(operation, values)
            }
        }
    }

    fn fused(&mut self, fused: Fused, operands: &[Expression]) -> TokenStream {
        let (method, id) = match fused {
            Fused::CountWhere(variable) => {
                return self.with_closures("count_where", variable, operands, None);
            }
            Fused::Size(id) => ("attr_size", id),
            Fused::HighIndex(id) => ("attr_hiindex", id),
        };
        on_context(method, [self.expression(&operands[0]), self.emitter.attribute_entry(id)])
    }

    /// The operands after the first are functions of `variable`.
    fn with_closures(
        &mut self,
        method: &str,
        variable: VariableId,
        operands: &[Expression],
        name: Option<&str>,
    ) -> TokenStream {
        let mut arguments = vec![self.expression(&operands[0])];
        for body in &operands[1..] {
            let closure = self.closure(variable, body);
            arguments.push(quote!(&#closure));
        }
        on_context(method, arguments.into_iter().chain(name.map(|name| quote!(#name))))
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> TokenStream {
        use BinaryOperator::{And, Or, Xor};
        let is_worth_skipping = || right.any(&Operation::is_costly);
        let a = self.expression(left);
        let b = self.expression(right);
        match operator {
            And if is_worth_skipping() => quote!(#a.and_then(|| #b)),
            Or if is_worth_skipping() => quote!(#a.or_else(|| #b)),
            And | Or | Xor => {
                let name = ident(operator_name(operator));
                quote!(#a.#name(#b))
            }
            _ => on_context(operator_name(operator), [a, b]),
        }
    }

    /// An operation whose operands are all worked out first.
    fn operation(&mut self, operation: &Operation, values: Vec<TokenStream>) -> TokenStream {
        match (operation, &values[..]) {
            (Operation::Literal(literal), _) => self.literal(literal),
            (Operation::This, _) => quote!(this),
            (Operation::Variable(variable), _) => self.read(*variable),
            (Operation::Call(callee), _) => self.call(*callee, values),
            (Operation::Unary(UnaryOperator::Not), _) => quote!(not(#(#values)*)),
            (Operation::Builtin("exists"), [value]) => quote!(#value.exists()),
            (Operation::Builtin("nvl"), [value, substitute]) => quote!(#value.nvl(|| #substitute)),
            (Operation::Aggregate, _) => on_context("list", [quote!(&[#(#values),*])]),
            (Operation::Repeated, _) => {
                let pairs = values.chunks(2).map(|pair| quote!((#(#pair),*)));
                on_context("repeated", [quote!(&[#(#pairs),*])])
            }
            (Operation::Interval(operators), [low, item, high]) => {
                let [first, second] = operators.map(|operator| ident(operator_name(operator)));
                quote!(cx.interval(#low, Context::#first, #item, Context::#second, #high))
            }
            (Operation::Construct(entity), _) => on_context(
                "construct",
                [self.emitter.entity_entry(*entity), quote!(&[#(#values),*])],
            ),
            (Operation::Create(name), _) => {
                on_context("create", [quote!(#name), quote!(&[#(#values),*])])
            }
            (Operation::AsAggregate(kind), [value, bounds @ ..]) => {
                let method = ["as_array", "as_list", "as_set", "as_bag"][*kind as usize];
                let aggregate = on_context(method, [value.clone()]);
                match bounds {
                    [] => aggregate,
                    _ => on_context("bounded", [aggregate].into_iter().chain(bounds.to_vec())),
                }
            }
            _ => {
                let (method, constants) = self.method_for(operation, values.len());
                on_context(method, values.into_iter().chain(constants))
            }
        }
    }

    /// The context's method for an operation, and what it takes after the operands.
    fn method_for(
        &self,
        operation: &Operation,
        operands: usize,
    ) -> (&'static str, Vec<TokenStream>) {
        let entity = |id: &EntityId| self.emitter.entity_entry(*id);
        let named = |id: &TypeId| self.emitter.named_entry(*id);
        let attribute = |id: &AttributeId| self.emitter.attribute_entry(*id);
        match operation {
            Operation::Fail(reason) => ("fail", vec![quote!(#reason)]),
            Operation::Population(id) => ("population", vec![entity(id)]),
            Operation::Item(id, item) => ("item", vec![named(id), quote!(#item)]),
            Operation::Attribute(id) => ("attr", vec![attribute(id)]),
            Operation::CountCommon(id) => ("count_common", vec![attribute(id)]),
            Operation::Named(name) => ("named", vec![quote!(#name)]),
            Operation::Group(id) => ("group", vec![entity(id)]),
            Operation::Partial(id) => ("partial", vec![entity(id)]),
            Operation::Index => (if operands == 2 { "index" } else { "slice" }, Vec::new()),
            Operation::Unary(_) => ("neg", Vec::new()),
            Operation::Builtin(name) => (name, Vec::new()),
            Operation::UsedBy(user, role) => ("used_by", vec![entity(user), attribute(role)]),
            Operation::Doubt(doubt) => {
                let meant = match &doubt.meant {
                    Some(TypeName::Entity(id)) => call(quote!(Type::Entity), entity(id)),
                    Some(TypeName::Named(id)) => call(quote!(Type::Named), named(id)),
                    _ => quote!(Type::Generic),
                };
                let reason = &doubt.reason;
                (
                    if doubt.is_role { "doubt_role" } else { "doubt_type" },
                    vec![meant, quote!(#reason)],
                )
            }
            Operation::AsType(id) => ("as_type", vec![named(id)]),
            Operation::IsOfType(TypeName::Entity(id)) => ("is_a", vec![entity(id)]),
            Operation::IsOfType(TypeName::Named(id)) => ("is_type", vec![named(id)]),
            Operation::IsOfType(TypeName::Unknown(name)) => {
                ("is_unknown_type", vec![quote!(#name)])
            }
            Operation::IsOfType(TypeName::Simple(name)) => {
                let name = ident(name);
                ("is_simple", vec![quote!(Simple::#name)])
            }
            Operation::CountTypes(entities, types) => {
                let entities = entities.iter().map(entity);
                let types = types.iter().map(named);
                ("count_types", vec![quote!(&[#(#entities),*]), quote!(&[#(#types),*])])
            }
            _ => unreachable!("the checker gives each operation its operands"),
        }
    }

    fn closure(&mut self, variable: VariableId, body: &Expression) -> TokenStream {
        if body.operation == Operation::Unary(UnaryOperator::Not)
            && body.operands[0].operation == Operation::Variable(variable)
        {
            return quote!(not);
        }
        self.scoped(|function| {
            let name = function.declare(variable);
            let body = function.expression(body);
            quote!(|#name| #body)
        })
    }

    pub fn call(&self, callee: AlgorithmId, arguments: Vec<TokenStream>) -> TokenStream {
        let name = ident(self.emitter.names.algorithm(callee));
        let captures =
            self.emitter.schema[callee].captures.iter().map(|&variable| self.borrow(variable));
        quote!(functions::#name(cx #(, #arguments)* #(, #captures)*))
    }

    fn literal(&mut self, literal: &ir::Literal) -> TokenStream {
        let number = |text: String| text.parse::<TokenStream>().expect("a number is a token");
        match literal {
            Literal::Indeterminate => quote!(UNSET),
            Literal::Logical(Some(true)) => quote!(TRUE),
            Literal::Logical(Some(false)) => quote!(FALSE),
            Literal::Logical(None) => quote!(UNKNOWN),
            Literal::String(text) => quote!(cx.text(#text)),
            Literal::Binary(digits) => quote!(cx.binary(#digits)),
            Literal::Integer(integer) => number(format!("int({integer})")),
            Literal::Real(consts::PI) => quote!(real(std::f64::consts::PI)),
            Literal::Real(consts::E) => quote!(real(std::f64::consts::E)),
            Literal::Real(real) => {
                if is_near_a_constant(real.abs()) {
                    self.lints.insert("clippy::approx_constant");
                }
                number(format!("real({real:?})"))
            }
        }
    }
}

fn on_context(method: &str, arguments: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let method = ident(method);
    let arguments = arguments.into_iter();
    quote!(cx.#method(#(#arguments),*))
}

fn operator_name(operator: BinaryOperator) -> &'static str {
    use BinaryOperator::*;
    match operator {
        Add => "add",
        Subtract => "sub",
        Multiply => "mul",
        Divide => "div",
        Div => "int_div",
        Mod => "modulo",
        Power => "pow",
        And => "and",
        Or => "or",
        Xor => "xor",
        Combine => "combine",
        Equal => "eq",
        NotEqual => "ne",
        Less => "lt",
        LessOrEqual => "le",
        Greater => "gt",
        GreaterOrEqual => "ge",
        Same => "same",
        NotSame => "not_same",
        In => "is_in",
        Like => "like",
    }
}

/// The schema's digits must stay as they are, though clippy would rather have the constant.
fn is_near_a_constant(real: f64) -> bool {
    use consts::*;
    let constants = [
        E,
        FRAC_1_PI,
        FRAC_1_SQRT_2,
        FRAC_2_PI,
        FRAC_2_SQRT_PI,
        FRAC_PI_2,
        FRAC_PI_3,
        FRAC_PI_4,
        FRAC_PI_6,
        FRAC_PI_8,
        LN_2,
        LN_10,
        LOG2_10,
        LOG2_E,
        LOG10_2,
        LOG10_E,
        PI,
        SQRT_2,
        TAU,
    ];
    real.to_string().len() > 3 && constants.iter().any(|constant| (real - constant).abs() < 0.01)
}
