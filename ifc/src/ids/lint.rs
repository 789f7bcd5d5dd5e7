//! What is wrong with a specification, whatever the model holds.
//!
//! A name that only some releases have is a warning, since one file may serve several. A name that
//! none has is an error, or it would let an optional or prohibited facet pass by a slip.

use super::read::nearest;
use super::restriction::{Bound, Measured, Restriction, real, truth};
use super::specification::{Cardinality, Clause, Entity, Facet, Note, Position, Specification};
use crate::read::named_in;
use express_runtime::__command::Grade;
use express_runtime::schema::{Attribute, EntityType, Schema, Type};
use foldhash::HashMap;
use std::cmp::Ordering;

/// Past this many different unknown names, the nearest is not looked for.
const MOST_SEARCHES: usize = 200;

pub struct Linter {
    /// The model's schema, and then every release.
    schemas: Vec<&'static Schema>,
    advice: HashMap<String, String>,
    notes: Vec<Note>,
    position: Position,
}

impl Linter {
    pub fn new(schema: &'static Schema) -> Self {
        let earlier = ifc_tables::SCHEMA.mappings().iter().map(|mapping| mapping.old_schema());
        let schemas = [schema, &ifc_tables::SCHEMA].into_iter().chain(earlier).collect();
        Self { schemas, advice: HashMap::default(), notes: Vec::new(), position: (1, 1) }
    }

    pub fn notes(&mut self, specification: &Specification) -> Vec<Note> {
        self.position = specification.position;
        match specification.bounds {
            (least, Some(most)) if least > most => self.note(
                Grade::Error,
                format!("nothing can apply at least {least} and at most {most} times"),
            ),
            (_, Some(0)) if !specification.requirements.is_empty() => {
                self.note(
                    Grade::Error,
                    "it prohibits what it applies to, so it can have no requirements".to_owned(),
                );
            }
            _ => {}
        }
        for clause in &specification.applicability {
            self.clause(clause, specification.entity(), false);
        }
        for clause in &specification.requirements {
            self.clause(clause, specification.entity(), true);
        }
        std::mem::take(&mut self.notes)
    }

    fn note(&mut self, grade: Grade, message: String) {
        self.notes.push(Note { position: self.position, grade, message });
    }

    fn clause(&mut self, clause: &Clause, subject: Option<&Entity>, is_a_requirement: bool) {
        self.position = clause.position;
        let restrictions = match &clause.facet {
            Facet::Entity(entity) => {
                self.entity(entity);
                if let Some(subject) = subject.filter(|_| is_a_requirement) {
                    self.require_overlap(subject, entity);
                }
                vec![Some(&entity.name), entity.predefined_type.as_ref()]
            }
            Facet::PartOf { whole: Some(entity), .. } => {
                self.entity(entity);
                vec![Some(&entity.name), entity.predefined_type.as_ref()]
            }
            Facet::Attribute { name, value } => {
                self.attribute(name, value.as_ref(), subject);
                vec![Some(name), value.as_ref()]
            }
            Facet::Property(property) => {
                self.data_type(property.data_type.as_deref(), property.value.as_ref());
                vec![Some(&property.set), Some(&property.name), property.value.as_ref()]
            }
            Facet::Classification { system, value } => vec![system.as_ref(), value.as_ref()],
            Facet::Material(value) => vec![value.as_ref()],
            _ => Vec::new(),
        };
        // Elsewhere, what a pattern fails to match would pass.
        let fails_if_unmatched = is_a_requirement && clause.cardinality == Cardinality::Required;
        for restriction in restrictions.into_iter().flatten() {
            for pattern in restriction
                .patterns
                .iter()
                .filter(|pattern| pattern.regex.is_ok() && pattern.seems_anchored())
            {
                let message = format!(
                    "in the pattern `{:.64}`, `^` and `$` are ordinary characters; it matches whole values without them",
                    pattern.text
                );
                self.note(
                    if fails_if_unmatched { Grade::Warning } else { Grade::NotEvaluated },
                    message,
                );
            }
            self.require_room(&restriction.bounds);
        }
    }

    /// `known` are all such names of the model's schema.
    fn names(
        &mut self,
        what: &str,
        names: &[String],
        has: &dyn Fn(&'static Schema, &str) -> bool,
        known: &dyn Fn() -> Vec<String>,
    ) {
        let schema = self.schemas[0];
        let is_any_good =
            names.iter().any(|name| self.schemas.iter().any(|release| has(release, name)));
        for name in names.iter().filter(|name| !has(schema, name)) {
            if self.schemas.iter().any(|release| has(release, name)) {
                self.note(
                    Grade::Warning,
                    format!("{schema:?} has no {what} `{name}`, though another release has"),
                );
                continue;
            }
            let may_search = self.advice.len() < MOST_SEARCHES;
            let search = || {
                if may_search {
                    nearest(name, known().iter().map(String::as_str))
                } else {
                    String::new()
                }
            };
            let advice = self.advice.entry(format!("{what} {name}")).or_insert_with(search).clone();
            self.note(
                if is_any_good { Grade::Warning } else { Grade::Error },
                format!("{schema:?} has no {what} `{name:.64}`{advice}"),
            );
        }
    }

    fn entity(&mut self, entity: &Entity) {
        let schema = self.schemas[0];
        let has = |release: &'static Schema, name: &str| {
            let is_typed = || {
                release.entity("IfcContext").is_none()
                    && ifc_tables::SCHEMA
                        .entity(name)
                        .and(release.entity(&format!("{name}Type")))
                        .is_some()
            };
            name == name.to_ascii_uppercase() && (release.entity(name).is_some() || is_typed())
        };
        let known =
            || schema.entities().iter().map(|known| known.name().to_ascii_uppercase()).collect();
        self.names("entity", entity.name.values(), &has, &known);
        for name in entity.name.values().iter().filter(|name| {
            has(schema, name) && schema.entity(name).is_some_and(EntityType::is_abstract)
        }) {
            self.note(Grade::Warning, format!("`{name}` is abstract, and a name does not match its subtypes, so it matches nothing"));
        }
    }

    fn require_overlap(&mut self, subject: &Entity, required: &Entity) {
        let names = subject.name.values();
        // In IFC2X3 an occurrence has two names.
        let has_one_name = self.schemas[0].entity("IfcContext").is_some();
        if has_one_name
            && !names.is_empty()
            && names.iter().all(|name| required.name.names(name) == Ok(false))
        {
            self.note(
                Grade::Error,
                format!("nothing can be both {} and {}", subject.name, required.name),
            );
        }
    }

    fn attribute(
        &mut self,
        name: &Restriction,
        value: Option<&Restriction>,
        subject: Option<&Entity>,
    ) {
        let of_release = |release: &'static Schema| -> Vec<&'static Attribute> {
            let listed = subject.map_or(&[][..], |entity| entity.name.values());
            let named: Vec<_> = listed.iter().filter_map(|entity| release.entity(entity)).collect();
            let mut attributes = match named.is_empty() {
                true => release
                    .entities()
                    .iter()
                    .flat_map(|entity| entity.own_attributes())
                    .copied()
                    .collect(),
                false => named
                    .into_iter()
                    .flat_map(|entity| release.attributes_of(entity))
                    .collect::<Vec<_>>(),
            };
            attributes.retain(|attribute| attribute.is_in_file() && !attribute.is_derived());
            attributes
        };
        let by_release: Vec<_> =
            self.schemas.iter().map(|release| (*release, of_release(release))).collect();
        let has = |release: &'static Schema, wanted: &str| {
            let mut of_it = by_release.iter().filter(|(other, _)| std::ptr::eq(*other, release));
            of_it.any(|(_, attributes)| {
                attributes.iter().any(|attribute| attribute.name() == wanted)
            })
        };
        let known =
            || by_release[0].1.iter().map(|attribute| attribute.name().to_owned()).collect();
        let what = subject.map_or("explicit attribute".to_owned(), |entity| {
            format!("explicit attribute, of {},", entity.name)
        });
        self.names(&what, name.values(), &has, &known);

        let Some((only, value)) = name.only().zip(value) else { return };
        let same = by_release[0].1.iter().filter(|attribute| attribute.name() == only);
        let faults: Vec<_> = same.map(|attribute| misfit(value, attribute.ty())).collect();
        if let Some(Some(why)) = faults.first().filter(|_| faults.iter().all(Option::is_some)) {
            self.note(Grade::Error, format!("no {only} can meet this: {why}"));
        }
    }

    fn data_type(&mut self, name: Option<&str>, value: Option<&Restriction>) {
        let Some(name) = name else { return };
        let schema = self.schemas[0];
        let known =
            || schema.types().iter().map(|named| named.name().to_ascii_uppercase()).collect();
        self.names(
            "data type",
            &[name.to_owned()],
            &|release, wanted| release.named_type(wanted).is_some(),
            &known,
        );
        let named = self.schemas.iter().find_map(|release| release.named_type(name));
        if let Some(why) =
            named.zip(value).and_then(|(named, value)| misfit(value, &Type::Named(named)))
        {
            self.note(Grade::Error, format!("no property can meet this: {why}"));
        }
    }

    fn require_room(&mut self, bounds: &[Bound]) {
        for (low, high) in bounds.iter().flat_map(|low| bounds.iter().map(move |high| (low, high)))
        {
            let order = real(&low.limit)
                .zip(real(&high.limit))
                .and_then(|(least, most)| least.partial_cmp(&most));
            let are_opposed = low.measured == high.measured
                && !low.sign.contains('<')
                && !high.sign.contains('>');
            let has_room = |order: Ordering| {
                order.is_lt() || high.admits(order) && low.admits(order.reverse())
            };
            if are_opposed && !order.is_none_or(has_room) {
                return self.note(
                    Grade::Error,
                    format!(
                        "nothing is both {} {:.32} and {} {:.32}",
                        low.sign, low.limit, high.sign, high.limit
                    ),
                );
            }
        }
    }
}

/// Why no value of the type could meet the restriction.
fn misfit(restriction: &Restriction, ty: &Type) -> Option<String> {
    let name = named_in(ty).map_or(ty.to_string(), |named| named.name().to_owned());
    let can_be: fn(&str) -> bool = match ty.base() {
        Type::Entity(_) | Type::Aggregate(_) => {
            return Some(format!("{ty} is a reference or a list, which matches no value"));
        }
        Type::Integer => |text| text.trim().parse::<i64>().is_ok(),
        Type::Real | Type::Number => |text| real(text).is_some(),
        Type::Boolean | Type::Logical => |text| truth(text).is_some(),
        Type::String(_)
            if !restriction.is_temporal
                && restriction.bounds.iter().any(|bound| bound.measured == Measured::Value) =>
        {
            return Some(format!("an {name} is text, which no range of numbers holds"));
        }
        _ => return None,
    };
    let values = restriction.values();
    match values.first() {
        _ if !restriction.patterns.is_empty() => {
            Some(format!("a pattern matches only text, which an {name} is not"))
        }
        Some(first) if !values.iter().any(|value| can_be(value)) => {
            Some(format!("`{first:.64}` is no {name}"))
        }
        _ => None,
    }
}
