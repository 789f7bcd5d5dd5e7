//! A checked schema: every name resolved, and every import folded into one list of declarations.
//!
//! Only `check` makes one. Lists are in order of name, so nothing that is printed depends on the
//! order of the source or of a hash table.

mod algorithm;
pub mod conditions;
mod expression;
pub mod mapping;
#[cfg_attr(
    not(all(feature = "docs", feature = "inspect")),
    allow(dead_code, reason = "`docs` fills most of it, and `inspect` shows that")
)]
mod prose;
mod query;
mod types;
mod uses;

pub use algorithm::*;
pub use expression::*;
pub use prose::*;
pub use query::{Listed, Member};
pub use types::*;
pub use uses::Uses;

use express_parser::{Source, Span};

macro_rules! ids {
    ($($id:ident into $list:ident of $item:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl std::ops::Index<$id> for Schema {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }

        impl std::ops::IndexMut<$id> for Schema {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.0]
            }
        }
    )*};
}

ids! {
    EntityId into entities of Entity;
    TypeId into types of NamedType;
    AttributeId into attributes of Attribute;
    AlgorithmId into algorithms of Algorithm;
    VariableId into variables of Variable;
}

/// Rewrites, proofs, kept results and the validator's glances. None may change a verdict, so tests
/// turn them off to compare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shortcuts {
    #[default]
    On,
    Off,
}

#[derive(Default)]
pub struct Schema {
    pub name: String,
    /// The identifier after its name, if it declares one.
    pub version: Option<String>,
    pub shortcuts: Shortcuts,
    /// The derived attributes whose values are sure to be of their types.
    pub proven: std::collections::BTreeSet<AttributeId>,
    pub prose: Prose,
    #[cfg(any(feature = "docs", feature = "inspect"))]
    pub concepts: Vec<Concept>,
    /// Each schema that USEs the whole of another, with that other. Both are in upper case.
    pub whole_uses: Vec<(String, String)>,
    pub entities: Vec<Entity>,
    pub types: Vec<NamedType>,
    pub attributes: Vec<Attribute>,
    pub algorithms: Vec<Algorithm>,
    pub variables: Vec<Variable>,
    /// Empty, unless the schema was checked with one.
    pub mapping: mapping::Mapping,
}

/// What every named thing has.
#[derive(Clone)]
pub struct Declared {
    pub name: String,
    /// The schema that declares it, where that is not the root.
    pub origin: Option<String>,
    /// For an entity or a type, each `SCHEMA.NAME` that a declaration or a USE gives it.
    pub known_as: Vec<String>,
    pub prose: Prose,
    pub source: Source,
    pub span: Span,
}

impl Declared {
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }
}

pub struct Entity {
    pub declared: Declared,
    pub is_abstract: bool,
    pub supertypes: Vec<EntityId>,
    pub subtypes: Vec<EntityId>,
    /// Every supertype and then the entity itself, in the order that their values have in a file.
    pub lineage: Vec<EntityId>,
    pub constraints: Vec<Subtypes>,
    /// Those that it declares or redeclares.
    pub attributes: Vec<AttributeId>,
    pub unique_rules: Vec<UniqueRule>,
    pub rules: Vec<Rule>,
}

impl Entity {
    /// The lineage without the entity itself.
    pub fn ancestors(&self) -> &[EntityId] {
        &self.lineage[..self.lineage.len() - 1]
    }
}

pub enum Subtypes {
    Entity(EntityId),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
    TotalOver(Vec<EntityId>),
}

pub struct Attribute {
    pub declared: Declared,
    pub entity: EntityId,
    pub ty: Type,
    pub role: Role,
    /// The first declaration: itself, unless it is a redeclaration.
    pub original: AttributeId,
}

pub enum Role {
    Required,
    Optional,
    Derived(Body),
    Inverse(AttributeId),
}

pub struct UniqueRule {
    pub declared: Declared,
    pub attributes: Vec<AttributeId>,
}

/// A WHERE rule. One with no label is named by its place, from 1.
pub struct Rule {
    pub declared: Declared,
    pub body: Body,
}

/// An expression that becomes a function of SELF.
#[derive(Clone)]
pub struct Body {
    pub expression: Expression,
    /// Why it is probably not what its author meant.
    pub suspect: Option<String>,
}
