//! Calls to the built-in functions.

use super::Resolver;
use super::expression::any_aggregate;
use super::mismatch::Need;
use crate::ir::*;
use Sort::*;
use express_parser::ast;

#[derive(Clone, Copy)]
enum Sort {
    Any,
    Number,
    Integer,
    Real,
    Text,
    Bits,
    Boolean,
    Logical,
    Entity,
    Aggregate,
    Names,
    Users,
}

/// Each built-in function: its name, its method in the runtime, its arguments and its result.
const BUILTINS: [(&str, &str, &[Sort], Sort); 29] = [
    ("ABS", "abs", &[Number], Number),
    ("ACOS", "acos", &[Number], Real),
    ("ASIN", "asin", &[Number], Real),
    ("ATAN", "atan", &[Number, Number], Real),
    ("BLENGTH", "length", &[Bits], Integer),
    ("COS", "cos", &[Number], Real),
    ("EXISTS", "exists", &[Any], Boolean),
    ("EXP", "exp", &[Number], Real),
    ("FORMAT", "format", &[Number, Text], Text),
    ("HIBOUND", "hibound", &[Aggregate], Integer),
    ("HIINDEX", "hiindex", &[Aggregate], Integer),
    ("LENGTH", "length", &[Text], Integer),
    ("LOBOUND", "lobound", &[Aggregate], Integer),
    ("LOG", "log", &[Number], Real),
    ("LOG10", "log10", &[Number], Real),
    ("LOG2", "log2", &[Number], Real),
    ("LOINDEX", "loindex", &[Aggregate], Integer),
    ("NVL", "nvl", &[Any, Any], Any),
    ("ODD", "odd", &[Integer], Logical),
    ("ROLESOF", "rolesof", &[Entity], Names),
    ("SIN", "sin", &[Number], Real),
    ("SIZEOF", "sizeof", &[Aggregate], Integer),
    ("SQRT", "sqrt", &[Number], Real),
    ("TAN", "tan", &[Number], Real),
    ("TYPEOF", "type_of", &[Any], Names),
    ("USEDIN", "usedin", &[Entity, Text], Users),
    ("VALUE", "value", &[Text], Number),
    ("VALUE_IN", "value_in", &[Aggregate, Any], Logical),
    ("VALUE_UNIQUE", "value_unique", &[Aggregate], Logical),
];

impl Sort {
    fn ty(self) -> Type {
        match self {
            Any => Type::Generic,
            Number => Type::Number,
            Integer => Type::Integer,
            Real => Type::Real,
            Text => Type::String(None),
            Bits => Type::Binary(None),
            Boolean => Type::Boolean,
            Logical => Type::Logical,
            Entity => Type::GenericEntity,
            Aggregate => any_aggregate(),
            Names => Type::aggregate(AggregateKind::Set, Type::String(None)),
            Users => Type::aggregate(AggregateKind::Bag, Type::GenericEntity),
        }
    }
}

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    BUILTINS.iter().map(|(name, ..)| *name)
}

impl Resolver<'_, '_> {
    pub(super) fn builtin(&mut self, name: &ast::Name, written: &[ast::Expression]) -> Expression {
        let found = BUILTINS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(&name.text));
        let Some(&(keyword, method, sorts, result)) = found else {
            for argument in written {
                self.expression(argument);
            }
            return self.unknown(name, "function");
        };
        let needs = sorts.iter().map(|sort| (sort.ty(), Need::Argument(keyword))).collect();
        let mut arguments = self.arguments(name, written, needs);
        if arguments.len() != sorts.len() {
            return super::failure("a call has the wrong number of arguments");
        }

        let mut ty = result.ty();
        let compiled = match method {
            "usedin" => self.usedin(&arguments[0], &arguments[1], written[1].span),
            "sizeof" => {
                self.count_of_types(&mut arguments[0]).map(|count| count.typed(Type::Integer))
            }
            "value_in" => {
                let [whole, part] = [0, 1].map(|place| (&arguments[place], written[place].span));
                self.check_pair(BinaryOperator::In, part, whole)
            }
            "nvl" => {
                ty = self.checker.common(&arguments[0].ty, &arguments[1].ty);
                let need = Need::Of("the substitute of this NVL");
                let is_entity = self.checker.overlaps(&arguments[0].ty, &Type::GenericEntity);
                // Where either is an instance, what takes the result decides whether both will do.
                let wanted = if is_entity { ty.clone() } else { arguments[0].ty.clone() };
                self.misfit((&arguments[1], written[1].span), &wanted, need)
            }
            "abs" => {
                ty = self.plain_or(&arguments[0].ty, ty);
                None
            }
            _ => None,
        };
        compiled.unwrap_or_else(|| Operation::Builtin(method).of(arguments).typed(ty))
    }
}
