//! Holds a model against each specification.

mod associations;
mod attribute;
mod entity;
mod property;
mod value;

use super::lint::Linter;
use super::restriction::{Truth, all, any};
use super::specification::{
    Cardinality, Clause, Document, Facet, Note, OF_THE_FILE, Specification,
};
use crate::properties::reader::Properties;
use crate::read::all as instances_of;
use entity::later_names;
use express_runtime::__command::{About, Assessment, Grade};
use express_runtime::schema::EntityType;
use express_runtime::{AnyModel, Instance};
use foldhash::HashMap;
use property::Held;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// How an instance fares against a facet, with what was found.
enum Outcome {
    Met(String),
    /// What the facet is about is there, and is not as it says.
    Broken(String),
    /// It is not there, which an optional facet allows.
    Absent(String),
    /// Why that cannot be told.
    Unknown(String),
}

impl Outcome {
    fn present(truth: Truth, found: impl FnOnce() -> String) -> Self {
        match truth {
            Ok(true) => Self::Met(found()),
            Ok(false) => Self::Broken(found()),
            Err(why) => Self::Unknown(why),
        }
    }

    fn absent(found: &str) -> Self {
        Self::Absent(found.to_owned())
    }
}

struct Checker<'m> {
    model: &'m AnyModel,
    reader: Result<Properties<'m>, String>,
    /// Each entity that has instances of its own, and its name in upper case.
    entities: Vec<(&'static EntityType, String)>,
    /// The names of instances that are of no one entity of the schema.
    strangers: Vec<&'m str>,
    held: RefCell<HashMap<Instance<'m>, Rc<Held<'m>>>>,
}

pub fn assess(document: &Document, model: &AnyModel, assessment: &mut Assessment) {
    let names = model.counts().into_keys();
    let (known, strangers): (Vec<&str>, Vec<&str>) =
        names.partition(|name| model.schema().entity(name).is_some());
    let checker = Checker {
        model,
        reader: Properties::new(model).map_err(|error| error.to_string()),
        entities: known
            .iter()
            .filter_map(|name| Some((model.schema().entity(name)?, name.to_ascii_uppercase())))
            .collect(),
        strangers,
        held: RefCell::default(),
    };
    let mut linter = Linter::new(model.schema());
    let note = |assessment: &mut Assessment, rule: &Arc<str>, note: &Note| {
        assessment.add(
            note.grade,
            rule,
            About::Source(&document.file, note.position),
            &note.message,
            None,
        );
    };
    for of_the_file in &document.notes {
        note(assessment, &OF_THE_FILE.into(), of_the_file);
    }
    for specification in &document.specifications {
        let rule = specification.rule_of_form();
        for of_its_form in specification.notes.iter().chain(&linter.notes(specification)) {
            note(assessment, &rule, of_its_form);
        }
        checker.specification(specification, &document.file, assessment);
    }
}

impl<'m> Checker<'m> {
    fn specification(
        &self,
        specification: &Specification,
        file: &Arc<str>,
        assessment: &mut Assessment,
    ) {
        let rule = specification.rule_of_applicability();
        let mut report = |grade, about, message: &str| {
            assessment.add(grade, &rule, about, message, specification.instructions.as_ref())
        };
        let whole = || About::Source(file, specification.position);
        let could_apply = |stranger: &&&str| {
            let may_be_named = |part: &str| {
                specification
                    .entity()
                    .is_none_or(|entity| entity.name.names(&part.to_ascii_uppercase()) != Ok(false))
            };
            stranger.split('+').any(may_be_named)
        };
        let mut applicable = Vec::new();
        let mut is_doubtful = !self.model.is_complete();
        if is_doubtful {
            report(
                Grade::NotEvaluated,
                whole(),
                "the model has text that could not be read, which could hold anything",
            );
        } else if let Some(stranger) = self.strangers.iter().find(could_apply) {
            is_doubtful = true;
            report(
                Grade::NotEvaluated,
                whole(),
                &format!("the model has an {stranger:.64}, which is no entity of its schema"),
            );
        }
        for candidate in self.candidates(specification) {
            let applies = |clause: &Clause| match self.facet(candidate, &clause.facet) {
                Outcome::Unknown(why) => Err(why),
                outcome => Ok(matches!(outcome, Outcome::Met(_))),
            };
            match all(specification.applicability.iter().map(applies)) {
                Ok(true) => applicable.push(candidate),
                Ok(false) => {}
                Err(why) => {
                    is_doubtful = true;
                    report(
                        Grade::NotEvaluated,
                        About::Instance(candidate),
                        &format!("whether it applies: {why}"),
                    );
                }
            }
        }

        let facets: Vec<_> = specification
            .applicability
            .iter()
            .take(4)
            .map(|clause| clause.facet.to_string())
            .collect();
        let facets = facets.join(", with ");
        let count = applicable.len() as u64;
        match specification.bounds {
            (_, Some(0)) => {
                for instance in &applicable {
                    report(
                        Grade::Error,
                        About::Instance(*instance),
                        &format!("prohibited: {facets}; found this one"),
                    );
                }
            }
            (_, Some(most)) if count > most => report(
                Grade::Error,
                whole(),
                &format!("required: at most {most} with {facets}; found {count}"),
            ),
            (least, _) if count < least && !is_doubtful => {
                report(
                    Grade::Error,
                    whole(),
                    &format!("required: at least {least} with {facets}; found {count}"),
                );
            }
            _ => {}
        }

        assessment.specification(&specification.name, &specification.rule, applicable.len());
        for clause in &specification.requirements {
            self.requirement(clause, &applicable, assessment);
        }
    }

    fn requirement(
        &self,
        clause: &Clause,
        applicable: &[Instance<'m>],
        assessment: &mut Assessment,
    ) {
        let word =
            ["required", "required, if it is there", "prohibited"][clause.cardinality as usize];
        let wanted = format!("{word}: {}", clause.facet);
        for &instance in applicable {
            let (grade, message) = match (self.facet(instance, &clause.facet), clause.cardinality) {
                (Outcome::Unknown(why), _) => (Grade::NotEvaluated, format!("{wanted}; {why}")),
                (Outcome::Met(found), Cardinality::Prohibited)
                | (Outcome::Absent(found), Cardinality::Required)
                | (Outcome::Broken(found), Cardinality::Required | Cardinality::Optional) => {
                    (Grade::Error, format!("{wanted}; found {found}"))
                }
                _ => continue,
            };
            assessment.add(
                grade,
                &clause.rule,
                About::Instance(instance),
                &message,
                clause.instructions.as_ref(),
            );
        }
    }

    fn facet(&self, instance: Instance<'m>, facet: &Facet) -> Outcome {
        let or_unknown = |outcome: express_runtime::Result<Outcome>| {
            outcome.unwrap_or_else(|error| Outcome::Unknown(error.to_string()))
        };
        match facet {
            Facet::Entity(wanted) => entity::entity(instance, wanted),
            Facet::Attribute { name, value } => self.attribute(instance, name, value.as_ref()),
            Facet::Property(wanted) => self.property(instance, wanted),
            Facet::Classification { system, value } => {
                or_unknown(associations::classification(instance, system.as_ref(), value.as_ref()))
            }
            Facet::Material(value) => or_unknown(associations::material(instance, value.as_ref())),
            Facet::PartOf { whole, relation } => {
                entity::part_of(instance, whole.as_ref(), *relation)
            }
            Facet::Unreadable => Outcome::Unknown("its facet could not be read".to_owned()),
        }
    }

    /// The instances of each entity that every facet of the applicability could hold of.
    fn candidates(&self, specification: &Specification) -> Vec<Instance<'m>> {
        let schema = self.model.schema();
        let could_hold = |(entity, upper): &(&'static EntityType, String), facet: &Facet| {
            let is_a = |names: &[&str]| is_one_of(entity, names);
            match facet {
                Facet::Entity(wanted) => {
                    let later = later_names(schema).filter(|(occurrence, _)| is_a(&[occurrence]));
                    let names = later
                        .map(|(_, name)| format!("IFC{}", name.to_ascii_uppercase()))
                        .chain([upper.clone()]);
                    // A pattern that cannot be used has its own finding.
                    any(names.map(|name| wanted.name.names(&name))) == Ok(true)
                }
                Facet::Attribute { name, .. } => {
                    schema.attributes_of(entity).iter().any(|attribute| {
                        attribute.is_in_file() && name.names(attribute.name()) == Ok(true)
                    })
                }
                Facet::Property(_) => is_a(&[
                    "IfcObjectDefinition",
                    "IfcMaterial",
                    "IfcMaterialDefinition",
                    "IfcProfileDef",
                ]),
                Facet::Classification { .. } => {
                    !is_a(&["IfcRelationship", "IfcRepresentationItem"])
                }
                Facet::Material(_) | Facet::PartOf { .. } => is_a(&["IfcObjectDefinition"]),
                Facet::Unreadable => false,
            }
        };
        let clauses = &specification.applicability;
        let entities = self.entities.iter().filter(|entity| {
            !clauses.is_empty() && clauses.iter().all(|clause| could_hold(entity, &clause.facet))
        });
        let of_exactly = |(entity, _): &(&'static EntityType, String)| {
            let name = entity.name();
            instances_of(self.model, name).filter(move |instance| instance.entity_name() == name)
        };
        entities.flat_map(of_exactly).collect()
    }
}

fn is_one_of(entity: &EntityType, names: &[&str]) -> bool {
    names.contains(&entity.name())
        || entity.supertypes().iter().any(|above| is_one_of(above, names))
}
