//! Types, wherever they are written.

use super::{Body, Declared, EntityId, Expression, Literal, Rule, TypeId};
pub use express_parser::ast::AggregateKind;
use std::sync::Arc;

#[derive(Clone)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Entity(EntityId),
    Named(TypeId),
    Aggregate(Arc<Aggregate>),
    /// Also the type of an expression that only its value can tell.
    Generic,
    GenericEntity,
}

#[derive(Clone)]
pub struct Width {
    pub length: Bound,
    pub fixed: bool,
}

pub struct Aggregate {
    pub kind: AggregateKind,
    /// `None` where none were written.
    pub bounds: Option<(Bound, Bound)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Clone)]
pub enum Bound {
    Open,
    At(i64),
    Computed(Arc<ComputedBound>),
}

pub struct ComputedBound {
    /// On one line, and with no control characters.
    pub text: String,
    pub body: Body,
}

pub struct NamedType {
    pub declared: Declared,
    pub definition: Definition,
    pub rules: Vec<Rule>,
}

/// The choices of an extensible type include those of its bases and of its extensions.
pub enum Definition {
    Defined(Type),
    Enumeration(Vec<Declared>),
    /// Entities and named types.
    Select(Vec<Type>),
}

impl Aggregate {
    /// Those that were written, or else those that limit nothing.
    pub fn bounds_or_default(&self) -> (Bound, Bound) {
        let low = if self.kind == AggregateKind::Array { 1 } else { 0 };
        self.bounds.clone().unwrap_or((Bound::At(low), Bound::Open))
    }
}

impl Bound {
    pub fn to_expression(&self) -> Expression {
        match self {
            Self::Open => Literal::Indeterminate.into(),
            Self::At(number) => Literal::Integer(*number).into(),
            Self::Computed(computed) => computed.body.expression.clone(),
        }
    }
}

impl std::fmt::Display for Bound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Open => f.write_str("?"),
            Self::At(number) => number.fmt(f),
            Self::Computed(computed) => f.write_str(&computed.text),
        }
    }
}

impl Type {
    pub fn aggregate(kind: AggregateKind, element: Type) -> Self {
        Self::Aggregate(Arc::new(Aggregate {
            kind,
            bounds: None,
            optional: false,
            unique: false,
            element,
        }))
    }

    /// What is inside all the aggregates that are written out.
    pub fn innermost(&self) -> &Type {
        match self {
            Self::Aggregate(aggregate) => aggregate.element.innermost(),
            other => other,
        }
    }

    /// The bounds and widths that are expressions, outermost first.
    pub fn computed_bounds(&self) -> Vec<&Arc<ComputedBound>> {
        let (outermost, inner) = match self {
            Self::String(Some(width)) | Self::Binary(Some(width)) => {
                (vec![&width.length], Vec::new())
            }
            Self::Aggregate(aggregate) => (
                aggregate.bounds.iter().flat_map(|(low, high)| [low, high]).collect(),
                aggregate.element.computed_bounds(),
            ),
            _ => return Vec::new(),
        };
        let computed = outermost.into_iter().filter_map(|bound| {
            if let Bound::Computed(computed) = bound { Some(computed) } else { None }
        });
        computed.chain(inner).collect()
    }
}
