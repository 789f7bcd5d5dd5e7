//! A mapping between two schemas.

use super::{Expression, File, Name};
use crate::Span;

/// `MAPPING 2 FROM old TO new;` and all that follows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mapping {
    /// The version of the language that it is written in.
    pub version: u32,
    pub old: Name,
    pub new: Name,
    pub blocks: Vec<Block>,
    pub reports: Vec<Report>,
    pub headers: Vec<Header>,
    pub kept_types: Vec<Keep>,
    /// One schema, which holds the functions, procedures and constants.
    pub algorithms: File,
}

/// `ENTITY subjects AS new_name WHERE guard; actions END_ENTITY;`, or the same of a TYPE.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// Whether it begins with `OVERRIDE`.
    pub overrides: bool,
    pub is_for_types: bool,
    pub subjects: Vec<Name>,
    pub new_name: Option<Name>,
    pub guard: Option<Expression>,
    pub actions: Vec<Action>,
    /// Where each of the actions is.
    pub action_spans: Vec<Span>,
}

/// What a block does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// `target := value;`
    Assign(MemberName, Expression),
    /// `old AS new;`
    Items(Vec<Name>, Name),
    /// `DROP names : 'reason';`
    Drop(Vec<MemberName>, String),
    /// `IGNORE names : 'reason';`
    Ignore(Vec<MemberName>),
    /// `CREATE instances;`
    Create(Expression),
    /// `OMIT names : 'reason';`
    Omit(Vec<MemberName>, String),
    /// `DROP ENTITY : 'reason';`
    DropEntity(Span, String),
}

/// `owner.name`, or `name`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MemberName {
    pub owner: Option<Name>,
    pub name: Name,
}

/// `REPORT names : 'reason';`, where a part of a name may be `*`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    pub names: Vec<MemberName>,
    pub reason: String,
}

/// `HEADER field := value : 'reason';`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Header {
    pub field: Name,
    pub value: Expression,
    pub reason: String,
}

/// `KEEP old AS new;`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Keep {
    pub old: Vec<Name>,
    pub new: Name,
}
