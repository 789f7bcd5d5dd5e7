//! Holds a set against its template: its owners, and which properties it has.

use super::{Fault, Weight, refuse_errors};
use crate::properties::reader::name_of;
use crate::read::Read;
use crate::relations::objects::{owners, parts_attribute};
use crate::templates::applicability::{applies, entries, wanted_owner};
use crate::templates::data::{Catalogue, SetTemplate, UNREADABLE_NAME, entity_for};
use crate::templates::find::linked;
use crate::units::assignment::Units;
use crate::units::scope::Scopes;
use express_runtime::{Instance, Result};
use std::sync::Arc;

pub const APPLICABILITY: &str = "Template.Applicability";
pub const ENUMERATOR: &str = "Template.Enumerator";
pub const MEASURE_TYPE: &str = "Template.MeasureType";
pub const MISSING: &str = "Template.Missing";
pub const PROPERTY: &str = "Template.Property";
pub const TYPE: &str = "Template.TemplateType";
pub const UNIT: &str = "Template.Unit";
pub const UNREADABLE: &str = "Template.Unreadable";
pub const RULES: [&str; 8] =
    [APPLICABILITY, ENUMERATOR, MEASURE_TYPE, MISSING, PROPERTY, TYPE, UNIT, UNREADABLE];

pub fn has_template(set: Instance<'_>, library: &Catalogue) -> bool {
    let is_named = |name: Option<&str>| name.is_some_and(|name| library.sets.contains_key(name));
    set.inverse("IsDefinedBy").next().is_some() || set.text("Name").is_ok_and(is_named)
}

/// These prefixes are for buildingSMART's sets, so such a name with no template is likely a slip.
fn missing<'m>(set: Instance<'m>, name: &str, library: &Catalogue) -> Option<Fault<'m>> {
    let has_prefix = |prefix: &str| {
        name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    (has_prefix("Pset_") || has_prefix("Qto_")).then(|| {
        let hint = library.nearest_set(name).map(|nearest| format!("; did you mean {nearest}?"));
        let message =
            format!("{name}: the library has no such template{}", hint.unwrap_or_default());
        Fault { rule: MISSING, instance: set, message, weight: Weight::Warning }
    })
}

pub(super) fn of_set<'m>(set: Instance<'m>, library: &Catalogue) -> Vec<Fault<'m>> {
    let found = || {
        let linked = linked(set)?;
        if !linked.is_empty() {
            let of_links = Catalogue::of(set.model().schema(), linked.into_iter());
            let mut names: Vec<_> = of_links.sets.keys().collect();
            names.sort();
            let templates = names.into_iter().flat_map(|name| &of_links.sets[name]);
            return Ok(templates.flat_map(|template| against(set, template, &of_links)).collect());
        }
        let Some(name) = set.text("Name")? else { return Ok(Vec::new()) };
        let Some(named) = library.sets.get(name) else {
            return Ok(Vec::from_iter(missing(set, name, library)));
        };
        let verdicts = named.iter().map(|template| against(set, template, library));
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
    let mut checker =
        Checker { library, set, units: None, instance: set, path, faults: Vec::new() };
    if template.is_damaged {
        checker.undecided(UNREADABLE, "its template cannot be read");
    } else if let Err(error) = checker.owners(template).and_then(|()| checker.parts(template)) {
        checker.faults.push(unreadable(checker.instance, &error));
    }
    checker.faults
}

pub(super) struct Checker<'c, 'm> {
    pub library: &'c Catalogue,
    set: Instance<'m>,
    units: Option<Arc<Units>>,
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

    /// Those around the set.
    pub fn units(&mut self) -> Result<Arc<Units>> {
        if self.units.is_none() {
            self.units = Some(Scopes::new(self.set.model())?.units_around(self.set)?);
        }
        Ok(self.units.clone().unwrap_or_default())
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
                    match templates.contains_key(UNREADABLE_NAME) {
                        true => {
                            self.undecided(PROPERTY, "a part of the set's template cannot be read")
                        }
                        false => self
                            .error(PROPERTY, "the set's template has no such property".to_owned()),
                    }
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
