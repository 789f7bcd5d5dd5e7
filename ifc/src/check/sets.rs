//! Holds a set against its template: its owners, and which properties it has.

use super::{Fault, Weight, refuse_errors};
use crate::properties::name_of;
use crate::read::Read;
use crate::relations::contexts::{contexts_around, main_context};
use crate::relations::objects::{owners, parts_attribute};
use crate::templates::applicability::{applies, entries, wanted_owner};
use crate::templates::data::{Catalogue, SetTemplate, entity_for};
use crate::units::Units;
use express_runtime::{Instance, Result};

pub const APPLICABILITY: &str = "Template.Applicability";
pub const ENUMERATOR: &str = "Template.Enumerator";
pub const MEASURE_TYPE: &str = "Template.MeasureType";
pub const PROPERTY: &str = "Template.Property";
pub const TYPE: &str = "Template.TemplateType";
pub const UNIT: &str = "Template.Unit";
pub const UNREADABLE: &str = "Template.Unreadable";
pub const RULES: [&str; 7] =
    [APPLICABILITY, ENUMERATOR, MEASURE_TYPE, PROPERTY, TYPE, UNIT, UNREADABLE];

pub fn has_template(set: Instance<'_>, library: &Catalogue) -> bool {
    links(set).next().is_some()
        || set
            .text("Name")
            .is_ok_and(|name| name.is_some_and(|name| library.sets.contains_key(name)))
}

fn links(set: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    set.inverse("IsDefinedBy")
}

pub(super) fn of_set<'m>(set: Instance<'m>, library: &Catalogue) -> Vec<Fault<'m>> {
    let found = || {
        let linked: Vec<_> =
            links(set).map(|own| own.required_link("RelatingTemplate")).collect::<Result<_>>()?;
        if !linked.is_empty() {
            let own = Catalogue::of(set.model().schema(), linked.into_iter());
            let mut names: Vec<_> = own.sets.keys().collect();
            names.sort();
            let templates = names.into_iter().flat_map(|name| &own.sets[name]);
            return Ok(templates.flat_map(|template| against(set, template, &own)).collect());
        }
        let named = set.text("Name")?.and_then(|name| library.sets.get(name));
        let verdicts = named.into_iter().flatten().map(|template| against(set, template, library));
        Ok(verdicts.min_by_key(Vec::len).unwrap_or_default())
    };
    found().unwrap_or_else(|error| vec![unreadable(set, &error)])
}

fn unreadable<'m>(instance: Instance<'m>, error: &express_runtime::Error) -> Fault<'m> {
    Fault { rule: UNREADABLE, instance, message: error.to_string(), weight: Weight::Error }
}

pub fn require_sound_set(set: Instance<'_>, template: Instance<'_>) -> Result<()> {
    let catalogue = Catalogue::of(set.model().schema(), [template].into_iter());
    let templates = catalogue.sets.values().flatten();
    refuse_errors(templates.flat_map(|template| against(set, template, &catalogue)).collect())
}

fn against<'m>(set: Instance<'m>, template: &SetTemplate, library: &Catalogue) -> Vec<Fault<'m>> {
    let path = set.text("Name").ok().flatten().unwrap_or_default().to_owned();
    let mut checker = Checker { library, owner: None, instance: set, path, faults: Vec::new() };
    if template.is_damaged {
        checker.undecided(UNREADABLE, "its template cannot be read");
    } else if let Err(error) = checker.owners(template).and_then(|()| checker.parts(template)) {
        checker.faults.push(unreadable(checker.instance, &error));
    }
    checker.faults
}

pub(super) struct Checker<'c, 'm> {
    pub library: &'c Catalogue,
    /// The first that has the set.
    owner: Option<Instance<'m>>,
    /// What is being checked, and its name within the set.
    pub instance: Instance<'m>,
    path: String,
    faults: Vec<Fault<'m>>,
}

impl<'m> Checker<'_, 'm> {
    fn add(&mut self, rule: &'static str, message: &str, weight: Weight) {
        let message = format!("{}: {message}", self.path);
        self.faults.push(Fault { rule, instance: self.instance, message, weight });
    }

    pub fn error(&mut self, rule: &'static str, message: String) {
        self.add(rule, &message, Weight::Error);
    }

    pub fn undecided(&mut self, rule: &'static str, why: &str) {
        self.add(rule, why, Weight::Undecided);
    }

    pub fn units(&self) -> Result<Units<'m>> {
        match self.owner.filter(|own| own.is_a("IfcTypeObject")) {
            Some(owner) => Units::of(contexts_around(owner)),
            None => Units::of(main_context(self.instance.model())),
        }
    }

    fn owners(&mut self, template: &SetTemplate) -> Result<()> {
        let set = self.instance;
        let kind = &template.template_type;
        if kind.contains('_') && kind.starts_with("QTO_") != set.is_a("IfcElementQuantity") {
            self.error(TYPE, format!("it is an {}, but its template is {kind}", set.entity_name()));
        }
        let applicable = template.applicable_entity.as_deref().unwrap_or_default();
        let schema = self.library.schema;
        for owner in owners(set)? {
            self.owner.get_or_insert(owner);
            let is_on = || format!("it is on {owner:?}");
            if let Some(wanted) = wanted_owner(template, owner) {
                self.error(TYPE, format!("{}, but {kind} is for {wanted}", is_on()));
            } else if applies(template, schema, owner) {
            } else if entries(applicable).any(|entry| entry.may_be_meant_for(owner, schema)) {
                self.undecided(
                    APPLICABILITY,
                    &format!("{}, and its template's ApplicableEntity is faulty", is_on()),
                );
            } else {
                self.error(
                    APPLICABILITY,
                    format!("{}, but its ApplicableEntity is {applicable}", is_on()),
                );
            }
        }
        Ok(())
    }

    fn parts(&mut self, template: &SetTemplate) -> Result<()> {
        // Each pair of a property and a template is checked once, which ends cycles.
        let mut seen = foldhash::HashSet::default();
        let mut pending = vec![(self.instance, self.path.clone(), &template.parts)];
        while let Some((whole, path, templates)) = pending.pop() {
            for part in whole.links(parts_attribute(whole).unwrap_or_default())? {
                self.instance = part;
                let name = name_of(part)?;
                // A chain of complex properties may be very long.
                self.path = format!("{}.{name}", if path.len() < 1000 { &path } else { "…" });
                let Some(number) = templates.get(name) else {
                    self.error(PROPERTY, "the set's template has no such property".to_owned());
                    continue;
                };
                let template = &self.library.properties[number];
                let kind = &template.template_type;
                let is_complex = parts_attribute(part).is_some();
                match entity_for(kind) {
                    _ if !seen.insert((part.number(), *number)) => {}
                    _ if template.is_damaged => {
                        self.undecided(UNREADABLE, "its template cannot be read")
                    }
                    Some(wanted) if !part.is_a(wanted) => {
                        self.error(
                            TYPE,
                            format!(
                                "it is an {}, but {kind} wants an {wanted}",
                                part.entity_name()
                            ),
                        );
                    }
                    _ if is_complex != template.is_complex => {
                        self.error(
                            TYPE,
                            format!("it is an {}, unlike its template", part.entity_name()),
                        );
                    }
                    _ if is_complex => pending.push((part, self.path.clone(), &template.parts)),
                    _ => {
                        if let Err(error) = self.values(template) {
                            self.faults.push(unreadable(part, &error));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
