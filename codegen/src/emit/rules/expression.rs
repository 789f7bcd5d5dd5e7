use super::function::Function;
use crate::emit::ident;
use crate::ir::{self, *};
use proc_macro2::TokenStream;
use quote::quote;
use std::f64::consts;

impl Function<'_> {
    pub fn expression(&mut self, expression: &Expression) -> TokenStream {
        let (emitter, operands) = (self.emitter, &expression.operands[..]);
        if let (Operation::Query(variable) | Operation::Map(variable), [source, each]) =
            (&expression.operation, operands)
        {
            let method = ident(if matches!(expression.operation, Operation::Query(_)) {
                "query"
            } else {
                "map"
            });
            let (source, closure) = (self.expression(source), self.closure(*variable, each));
            return quote!(cx.#method(#source, &#closure));
        }
        let values: Vec<TokenStream> =
            operands.iter().map(|operand| self.expression(operand)).collect();
        let method = |name: &str, more: &[TokenStream]| {
            let (name, arguments) = (ident(name), values.iter().chain(more));
            quote!(cx.#name(#(#arguments),*))
        };
        match (&expression.operation, &values[..]) {
            (Operation::Literal(literal), _) => self.literal(literal),
            (Operation::Fail(reason), _) => method("fail", &[quote!(#reason)]),
            (Operation::This, _) => quote!(this),
            (Operation::Variable(variable), _) => self.read(*variable),
            (Operation::Population(entity), _) => {
                method("population", &[emitter.entity_entry(*entity)])
            }
            (Operation::Item(enumeration, item), _) => {
                method("item", &[emitter.named_entry(*enumeration), quote!(#item)])
            }
            (Operation::Attribute(attribute), _) => {
                method("attr", &[emitter.attribute_entry(*attribute)])
            }
            (Operation::Named(name), _) => method("named", &[quote!(#name)]),
            (Operation::Group(entity), _) => method("group", &[emitter.entity_entry(*entity)]),
            (Operation::Partial(entity), _) => method("partial", &[emitter.entity_entry(*entity)]),
            (Operation::Index, [_, _]) => method("index", &[]),
            (Operation::Index, _) => method("slice", &[]),
            (Operation::Unary(UnaryOperator::Not), _) => quote!(not(#(#values)*)),
            (Operation::Unary(_), _) => method("neg", &[]),
            (Operation::Binary(BinaryOperator::And), [left, right])
                if operands[1].any(&Operation::is_costly) =>
            {
                quote!(#left.and_then(|| #right))
            }
            (Operation::Binary(BinaryOperator::Or), [left, right])
                if operands[1].any(&Operation::is_costly) =>
            {
                quote!(#left.or_else(|| #right))
            }
            (
                Operation::Binary(
                    operator @ (BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor),
                ),
                [left, right],
            ) => {
                let name = ident(operator_name(*operator));
                quote!(#left.#name(#right))
            }
            (Operation::Binary(operator), _) => method(operator_name(*operator), &[]),
            (Operation::Aggregate, _) => quote!(cx.list(&[#(#values),*])),
            (Operation::Repeated, _) => {
                let pairs = values.chunks(2).map(|pair| quote!((#(#pair),*)));
                quote!(cx.repeated(&[#(#pairs),*]))
            }
            (Operation::Interval(operators), [low, item, high]) => {
                let [first, second] = operators.map(|operator| ident(operator_name(operator)));
                quote!(cx.interval(#low, Context::#first, #item, Context::#second, #high))
            }
            (Operation::Call(callee), _) => self.call(*callee, values),
            (Operation::Construct(entity), _) => {
                let entity = emitter.entity_entry(*entity);
                quote!(cx.construct(#entity, &[#(#values),*]))
            }
            (Operation::Builtin("exists"), [value]) => quote!(#value.exists()),
            (Operation::Builtin("nvl"), [value, substitute]) => quote!(#value.nvl(|| #substitute)),
            (Operation::Builtin(name), _) => method(name, &[]),
            (Operation::IsOfType(TypeName::Entity(entity)), _) => {
                method("is_a", &[emitter.entity_entry(*entity)])
            }
            (Operation::IsOfType(TypeName::Named(named)), _) => {
                method("is_type", &[emitter.named_entry(*named)])
            }
            (Operation::IsOfType(TypeName::Unknown(name)), _) => {
                method("is_unknown_type", &[quote!(#name)])
            }
            (Operation::IsOfType(TypeName::Simple(name)), _) => {
                let name = ident(name);
                method("is_simple", &[quote!(Simple::#name)])
            }
            (Operation::CountTypes(entities, types), _) => {
                let (entities, types) = (
                    entities.iter().map(|&id| emitter.entity_entry(id)),
                    types.iter().map(|&id| emitter.named_entry(id)),
                );
                method("count_types", &[quote!(&[#(#entities),*]), quote!(&[#(#types),*])])
            }
            (Operation::UsedBy(entity, attribute), _) => method(
                "used_by",
                &[emitter.entity_entry(*entity), emitter.attribute_entry(*attribute)],
            ),
            (Operation::AsType(named), _) => method("as_type", &[emitter.named_entry(*named)]),
            (Operation::AsAggregate(kind), [value, bounds @ ..]) => {
                let method = ident(["as_array", "as_list", "as_set", "as_bag"][*kind as usize]);
                if bounds.is_empty() {
                    quote!(cx.#method(#value))
                } else {
                    quote!(cx.bounded(cx.#method(#value), #(#bounds),*))
                }
            }
            (
                Operation::Query(_)
                | Operation::Map(_)
                | Operation::Interval(_)
                | Operation::AsAggregate(_),
                _,
            ) => {
                unreachable!("the checker gives each operation its operands")
            }
        }
    }

    fn closure(&mut self, variable: VariableId, body: &Expression) -> TokenStream {
        if body.operation == Operation::Unary(UnaryOperator::Not)
            && body.operands[0].operation == Operation::Variable(variable)
        {
            return quote!(not);
        }
        self.scoped(|function| {
            let (name, body) = (function.declare(variable), function.expression(body));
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
                self.lints
                    .extend(is_near_a_constant(real.abs()).then_some("clippy::approx_constant"));
                number(format!("real({real:?})"))
            }
        }
    }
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
