//! What a file of requirements says.

use super::restriction::Restriction;
use express_runtime::__command::Grade;
use std::fmt;
use std::sync::Arc;

/// A line and a column.
pub type Position = (u64, u64);

/// The rule of what is said of the file as a whole.
pub const OF_THE_FILE: &str = "IDS.Form";

pub struct Document {
    pub file: Arc<str>,
    pub specifications: Vec<Specification>,
    pub notes: Vec<Note>,
}

/// Something that is said of the requirements themselves.
#[derive(Clone, PartialEq)]
pub struct Note {
    pub position: Position,
    pub grade: Grade,
    pub message: String,
}

pub struct Specification {
    pub name: String,
    /// What the names of its rules begin with.
    pub rule: String,
    pub position: Position,
    /// How many instances it must apply to, at least and at most.
    pub bounds: (u64, Option<u64>),
    pub applicability: Vec<Clause>,
    pub requirements: Vec<Clause>,
    pub instructions: Option<Arc<str>>,
    pub notes: Vec<Note>,
}

pub struct Clause {
    pub facet: Facet,
    pub cardinality: Cardinality,
    pub position: Position,
    pub rule: Arc<str>,
    /// Its own, and its specification's.
    pub instructions: Option<Arc<str>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

pub enum Facet {
    Entity(Entity),
    Attribute {
        name: Restriction,
        value: Option<Restriction>,
    },
    Property(Box<Property>),
    Classification {
        system: Option<Restriction>,
        value: Option<Restriction>,
    },
    Material(Option<Restriction>),
    PartOf {
        whole: Option<Entity>,
        relation: Option<Relation>,
    },
    /// It could not be read, which a note says.
    Unreadable,
}

pub struct Entity {
    pub name: Restriction,
    pub predefined_type: Option<Restriction>,
}

pub struct Property {
    pub set: Restriction,
    pub name: Restriction,
    pub data_type: Option<String>,
    pub value: Option<Restriction>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Aggregates,
    Group,
    Containment,
    Nests,
    VoidsAndFills,
}

pub const RELATIONS: [(&str, Relation); 5] = [
    ("IFCRELAGGREGATES", Relation::Aggregates),
    ("IFCRELASSIGNSTOGROUP", Relation::Group),
    ("IFCRELCONTAINEDINSPATIALSTRUCTURE", Relation::Containment),
    ("IFCRELNESTS", Relation::Nests),
    ("IFCRELVOIDSELEMENT IFCRELFILLSELEMENT", Relation::VoidsAndFills),
];

impl Document {
    pub fn rules(&self) -> Vec<String> {
        let of_each = self.specifications.iter().flat_map(|specification| {
            let of_clauses =
                specification.requirements.iter().map(|clause| clause.rule.to_string());
            of_clauses.chain(
                [specification.rule_of_applicability(), specification.rule_of_form()]
                    .map(|rule| rule.to_string()),
            )
        });
        of_each.chain([OF_THE_FILE.to_owned()]).collect()
    }
}

impl Specification {
    pub fn rule_of_applicability(&self) -> Arc<str> {
        format!("{}.Applicability", self.rule).into()
    }

    pub fn rule_of_form(&self) -> Arc<str> {
        format!("{}.Form", self.rule).into()
    }

    /// The entity that its applicability names, if it names one.
    pub fn entity(&self) -> Option<&Entity> {
        self.applicability.iter().find_map(|clause| match &clause.facet {
            Facet::Entity(entity) => Some(entity),
            _ => None,
        })
    }
}

/// Writes `restriction` after `words`, if there is one.
fn qualify(
    f: &mut fmt::Formatter<'_>,
    words: &str,
    restriction: &Option<Restriction>,
) -> fmt::Result {
    restriction.iter().try_for_each(|given| write!(f, "{words}{given}"))
}

impl fmt::Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "entity {}", self.name)?;
        qualify(f, " of the predefined type ", &self.predefined_type)
    }
}

impl fmt::Display for Facet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entity(entity) => entity.fmt(f),
            Self::Attribute { name, value } => {
                write!(f, "attribute {name}").and_then(|()| qualify(f, " that is ", value))
            }
            Self::Property(property) => {
                let Property { set, name, data_type, value } = &**property;
                write!(f, "property {name} in {set}")?;
                data_type.iter().try_for_each(|ty| write!(f, ", an {ty:.64}"))?;
                qualify(f, " that is ", value)
            }
            Self::Classification { system, value } => {
                f.write_str("classification")?;
                qualify(f, " ", value).and_then(|()| qualify(f, " in the system ", system))
            }
            Self::Material(value) => {
                f.write_str("material").and_then(|()| qualify(f, " that is ", value))
            }
            Self::PartOf { whole, relation } => {
                f.write_str("part of ")?;
                whole.as_ref().map_or(Ok(()), |entity| entity.fmt(f))?;
                f.write_str(if whole.is_some() { "" } else { "anything" })?;
                let named = RELATIONS.iter().filter(|(_, known)| Some(*known) == *relation);
                named.into_iter().try_for_each(|(name, _)| write!(f, " by {name}"))
            }
            Self::Unreadable => f.write_str("what could not be read"),
        }
    }
}
