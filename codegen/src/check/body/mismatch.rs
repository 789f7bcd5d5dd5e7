//! Reports a type error, with both types and where each comes from.
//!
//! Only the faulty expression is replaced, so a rule that never reaches it is still evaluated.

use super::{Resolver, failure};
use crate::ir::*;
use express_parser::{Diagnostic, Source, Span, ast};

/// An expression, and where it is written.
pub(super) type Operand<'e> = (&'e Expression, Span);

/// Who asks for a type.
#[derive(Clone, Copy)]
pub(super) enum Need<'n> {
    /// A part of the language, such as "a WHERE rule".
    Of(&'n str),
    /// A built-in, or an operator.
    Argument(&'n str),
    Attribute(AttributeId),
    Variable(VariableId),
    Result(AlgorithmId),
    Target(Operand<'n>),
}

impl Resolver<'_, '_> {
    /// Resolves an expression that must be of type `wanted`.
    pub(super) fn fitted(
        &mut self,
        written: &ast::Expression,
        wanted: &Type,
        need: Need<'_>,
    ) -> Expression {
        let value = self.expecting(written, wanted);
        self.check_size(&value, wanted, written.span);
        self.misfit((&value, written.span), wanted, need).unwrap_or(value)
    }

    /// What replaces a value that cannot be of type `wanted`.
    pub(super) fn misfit(
        &mut self,
        (value, span): Operand<'_>,
        wanted: &Type,
        need: Need<'_>,
    ) -> Option<Expression> {
        if self.could_be(value, wanted) {
            return None;
        }
        let schema = self.schema();
        let (subject, place) = match need {
            Need::Of(what) => (what.to_owned(), None),
            Need::Argument(name) => (format!("what `{name}` is given"), None),
            Need::Attribute(id) => {
                (format!("`{}`", schema.qualified_name(id)), place_of(&schema[id].declared))
            }
            Need::Variable(id) => (format!("`{}`", schema[id].name), schema[id].place.clone()),
            Need::Result(id) => (
                format!("the value of `{}`", schema[id].declared.name),
                place_of(&schema[id].declared),
            ),
            Need::Target((target, span)) => {
                (format!("`{}`", self.quote(span)), self.origin(target))
            }
        };
        let wanted = self.type_words(wanted);
        let message =
            format!("{subject} must be {wanted}, and this is {}", self.value_words(value));
        let mut warning = self.with_operands(&message, &[(value, span)]);
        if let Some((source, span)) = place {
            warning = warning.at(&source, span, format!("{wanted} is asked for here"));
        }
        self.checker.diagnostics.push(warning.with_help(hint(need).map(str::to_owned)));
        Some(self.failure_here(&message))
    }

    /// Reports operands that do not go together, and returns what replaces their expression.
    pub(super) fn mismatch(
        &mut self,
        message: String,
        operands: &[Operand<'_>],
        help: Option<&str>,
    ) -> Expression {
        let warning = self.with_operands(&message, operands).with_help(help.map(str::to_owned));
        self.checker.diagnostics.push(warning);
        self.failure_here(&message)
    }

    fn failure_here(&self, message: &str) -> Expression {
        match self.algorithm {
            Some(id) => failure(&format!("in {}, {message}", self.schema()[id].declared.name)),
            None => failure(message),
        }
    }

    fn with_operands(&self, message: &str, operands: &[Operand<'_>]) -> Diagnostic {
        let source = self.checker.scopes.source(self.scope);
        let mut warning = Diagnostic::warning(message);
        for (value, span) in operands {
            warning = warning.at(source, *span, format!("this is {}", self.value_words(value)));
        }
        for (value, span) in operands {
            if let Some((source, place)) = self.origin(value) {
                warning = warning.at(
                    &source,
                    place,
                    format!("`{}` has its type from here", self.quote(*span)),
                );
            }
        }
        warning
    }

    /// The declaration that gives a value its type.
    fn origin(&self, value: &Expression) -> Option<(Source, Span)> {
        let schema = self.schema();
        match value.operation {
            Operation::Variable(id) => schema[id].place.clone(),
            Operation::Attribute(id) => place_of(&schema[id].declared),
            Operation::Call(id) => place_of(&schema[id].declared),
            Operation::Index | Operation::Query(_) => self.origin(&value.operands[0]),
            _ => None,
        }
    }

    pub(super) fn quote(&self, span: Span) -> String {
        const MOST: usize = 40;
        let text = self.checker.scopes.source(self.scope).slice(span);
        let start = &text[..text.floor_char_boundary(MOST)];
        let words = start.split_whitespace().collect::<Vec<_>>().join(" ");
        words.replace(char::is_control, " ") + if start.len() < text.len() { "..." } else { "" }
    }

    /// A literal can be held to more than its type can.
    pub(super) fn could_be(&self, value: &Expression, wanted: &Type) -> bool {
        match (&value.operation, self.schema().base(wanted)) {
            (Operation::Literal(Literal::Real(real)), Type::Integer) => real.fract() == 0.0,
            (Operation::Aggregate, Type::Aggregate(aggregate)) => {
                value.operands.iter().all(|element| self.could_be(element, &aggregate.element))
            }
            _ => self.checker.overlaps(&value.ty, wanted),
        }
    }

    pub(super) fn value_words(&self, value: &Expression) -> String {
        match value.operation {
            _ if value.is_unset() => "`?`".to_owned(),
            Operation::Aggregate
                if value.operands.len() > 1 && matches!(value.ty.innermost(), Type::Generic) =>
            {
                let mut each: Vec<String> =
                    value.operands.iter().map(|operand| self.value_words(operand)).collect();
                each.dedup();
                each.truncate(4);
                format!("an aggregate of {}", each.join(", "))
            }
            _ => self.type_words(&value.ty),
        }
    }

    pub(super) fn type_words(&self, ty: &Type) -> String {
        let schema = self.schema();
        let text = schema.type_text(ty);
        match ty {
            Type::Aggregate(aggregate)
                if aggregate.kind == AggregateKind::Any
                    && matches!(aggregate.element, Type::Generic) =>
            {
                "an aggregate".to_owned()
            }
            Type::GenericEntity => "an entity".to_owned(),
            Type::Named(_) if schema.is_select(ty) => format!("{text} (a SELECT)"),
            Type::Named(_) if schema.items(ty).is_some() => format!("{text} (an ENUMERATION)"),
            Type::Named(_) => format!("{text} ({})", schema.type_text(schema.base(ty))),
            _ => text,
        }
    }
}

fn place_of(declared: &Declared) -> Option<(Source, Span)> {
    Some((declared.source.clone(), declared.span))
}

fn hint(need: Need<'_>) -> Option<&'static str> {
    match need {
        Need::Argument("NOT") => {
            Some("NOT binds tighter than any operator: write `NOT (a IN b)`, with parentheses")
        }
        Need::Argument("AND" | "OR" | "XOR") => Some(
            "AND and OR bind tighter than a comparison: write `a AND (b > 0)`, with parentheses",
        ),
        Need::Argument("SIZEOF") => {
            Some("SIZEOF counts elements; LENGTH counts the characters of a string")
        }
        _ => None,
    }
}
