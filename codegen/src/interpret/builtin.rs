//! The operators and built-ins that take nothing but values.

use super::frame::{Code, code};
use crate::ir::BinaryOperator::{self, *};
use express_runtime::__private::{Context, Val};

/// A closure for each method, so that the call to it is direct.
macro_rules! calling {
    ($key:expr, $operands:tt: $($pattern:pat => $method:ident),* $(; $otherwise:expr)?) => {
        match $key {
            $($pattern => calling!(@ $method $operands),)*
            $(_ => $otherwise,)?
        }
    };
    (@ $method:ident ($($operand:ident),*)) => {
        code(move |cx, frame| cx.$method($($operand(cx, frame)),*))
    };
}

/// With `is_lazy`, AND and OR skip their right side once the left has decided.
pub(super) fn binary(operator: BinaryOperator, a: Code, b: Code, is_lazy: bool) -> Code {
    calling! {
        operator, (a, b):
        Add => add, Subtract => sub, Multiply => mul, Divide => div, Div => int_div, Mod => modulo,
        Power => pow, Combine => combine, Equal => eq, NotEqual => ne, Less => lt, LessOrEqual => le,
        Greater => gt, GreaterOrEqual => ge, Same => same, NotSame => not_same, In => is_in, Like => like;
        match operator {
            And if is_lazy => code(move |cx, frame| a(cx, frame).and_then(|| b(cx, frame))),
            Or if is_lazy => code(move |cx, frame| a(cx, frame).or_else(|| b(cx, frame))),
            And => code(move |cx, frame| a(cx, frame).and(b(cx, frame))),
            Or => code(move |cx, frame| a(cx, frame).or(b(cx, frame))),
            _ => code(move |cx, frame| a(cx, frame).xor(b(cx, frame))),
        }
    }
}

/// One side of an interval.
pub(super) fn comparison<'m>(operator: BinaryOperator) -> fn(&Context<'m>, Val, Val) -> Val {
    if operator == Less { Context::lt } else { Context::le }
}

/// `method` is the name of the runtime's.
pub(super) fn builtin(method: &str, mut operands: Vec<Code>) -> Code {
    let unknown =
        || unreachable!("the checker names only the runtime's methods, and not `{method}`");
    if operands.is_empty() {
        return match method {
            "flow_mark" => code(|cx, _| cx.flow_mark()),
            "flow_intend" => code(|cx, _| cx.flow_intend()),
            _ => unknown(),
        };
    }
    let a = operands.remove(0);
    match (operands.pop(), operands.pop()) {
        (None, _) if method == "exists" => code(move |cx, frame| a(cx, frame).exists()),
        (None, _) => calling! {
            method, (a):
            "abs" => abs, "acos" => acos, "asin" => asin, "cos" => cos, "exp" => exp, "hibound" => hibound,
            "hiindex" => hiindex, "length" => length, "lobound" => lobound, "log" => log, "log10" => log10,
            "log2" => log2, "loindex" => loindex, "odd" => odd, "rolesof" => rolesof, "sin" => sin,
            "sizeof" => sizeof, "sqrt" => sqrt, "tan" => tan, "type_of" => type_of, "users" => users,
            "value" => value, "value_unique" => value_unique, "neg" => neg, "as_array" => as_array,
            "as_list" => as_list, "as_set" => as_set, "as_bag" => as_bag, "recall" => recall,
            "converted" => converted, "flow_subject" => flow_subject;
            unknown()
        },
        (Some(b), None) if method == "nvl" => {
            code(move |cx, frame| a(cx, frame).nvl(|| b(cx, frame)))
        }
        (Some(b), None) => calling! {
            method, (a, b):
            "atan" => atan, "format" => format, "index" => index, "remove" => remove, "usedin" => usedin,
            "value_in" => value_in, "keep" => keep, "flow_argument" => flow_argument, "flow_call" => flow_call,
            "flow_inspected" => flow_inspected, "flow_intended" => flow_intended,
            "flow_indexed" => flow_indexed, "flow_unless_unset" => flow_unless_unset, "flow_variable" => flow_variable;
            unknown()
        },
        (Some(c), Some(b)) => calling! {
            method, (a, b, c): "bounded" => bounded, "insert" => insert, "slice" => slice,
            "flow_assigned" => flow_assigned;
            unknown()
        },
    }
}
