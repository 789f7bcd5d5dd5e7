//! The syntax tree. It holds what was written; names are not resolved.
//!
//! Each type is documented by the syntax it stands for, which names its fields.
#![expect(missing_docs, reason = "fields and variants are the parts of the documented syntax")]

mod algorithm;
mod entity;
mod expression;
pub mod mapping;
mod types;

pub use algorithm::*;
pub use entity::*;
pub use expression::*;
pub use types::*;

use crate::Span;

/// The schemas of one file, and its remarks in order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    pub schemas: Vec<Schema>,
    pub remarks: Vec<Remark>,
}

/// `(*"tag" text *)` or `--"tag" text`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remark {
    pub tag: Option<String>,
    pub text: String,
    pub span: Span,
}

/// An identifier, in the letter case it was written in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// The form in which names are compared.
    pub fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }
}

/// `SCHEMA name 'version'; interfaces declarations END_SCHEMA;`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schema {
    pub name: Name,
    pub version: Option<String>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
    pub span: Span,
}

/// `USE FROM schema (items);` or `REFERENCE FROM schema (items);`. No items means all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    pub is_use: bool,
    pub schema: Name,
    pub items: Vec<Import>,
}

/// `name AS alias`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    pub name: Name,
    pub alias: Option<Name>,
}

/// Anything that a schema or an algorithm declares.
#[derive(Clone, Debug)]
pub enum Declaration {
    Constant(Variable),
    Type(TypeDeclaration),
    Entity(Entity),
    SubtypeConstraint(SubtypeConstraint),
    Algorithm(Algorithm),
}

impl Declaration {
    /// The declared name.
    pub fn name(&self) -> &Name {
        match self {
            Self::Constant(constant) => &constant.name,
            Self::Type(declaration) => &declaration.name,
            Self::Entity(entity) => &entity.name,
            Self::SubtypeConstraint(constraint) => &constraint.name,
            Self::Algorithm(algorithm) => &algorithm.name,
        }
    }

    /// The whole declaration.
    pub fn span(&self) -> Span {
        match self {
            Self::Constant(constant) => constant.span,
            Self::Type(declaration) => declaration.span,
            Self::Entity(entity) => entity.span,
            Self::SubtypeConstraint(constraint) => constraint.span,
            Self::Algorithm(algorithm) => algorithm.span,
        }
    }
}

/// `label : condition;` in a WHERE clause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DomainRule {
    pub label: Option<Name>,
    pub condition: Expression,
    pub span: Span,
}
