//! Finds the template of a set or a property, in the model that has both.

use super::applicability::applies;
use super::data::read_set;
use crate::read::{Read, all};
use crate::relations::objects::parts_attribute;
use express_runtime::{AnyModel, Instance, Result};
use foldhash::HashMap;

/// Deeper than complex properties may nest.
const MAX_DEPTH: usize = 33;

pub struct Finder<'m> {
    model: &'m AnyModel,
    by_name: Option<HashMap<&'m str, Vec<Instance<'m>>>>,
    parts: HashMap<Instance<'m>, HashMap<&'m str, Instance<'m>>>,
    of_instance: HashMap<Instance<'m>, Vec<Instance<'m>>>,
}

/// The template of one value.
pub struct Found<'m, 'p> {
    pub template: Instance<'m>,
    /// Such as `UpperBoundValue`, if the path goes on to one.
    pub attribute: Option<&'p str>,
    pub is_nested: bool,
}

impl<'m> Finder<'m> {
    pub fn new(model: &'m AnyModel) -> Self {
        Self { model, by_name: None, parts: HashMap::default(), of_instance: HashMap::default() }
    }

    /// For the value `path` in an owner's set. `sets` are those of that name that it has or inherits.
    pub fn of_value<'p>(
        &mut self,
        owner: Instance<'m>,
        sets: &[Instance<'m>],
        set_name: &str,
        path: &'p str,
    ) -> Result<Option<Found<'m, 'p>>> {
        let mut templates: Vec<_> =
            sets.iter().map(|set| linked(*set)).collect::<Result<Vec<_>>>()?.concat();
        if templates.is_empty() {
            templates = self.named(set_name);
            let is_for_owner = |template| {
                read_set(template).is_ok_and(|set| applies(&set, self.model.schema(), owner))
            };
            templates.sort_by_key(|template| !is_for_owner(*template));
        }
        Ok(templates.into_iter().find_map(|template| self.part_at(template, path, 0)))
    }

    /// Whether any template of a property states the unit that belongs in one of its attributes.
    pub fn prescribes_unit(
        &mut self,
        property: Instance<'m>,
        unit_attribute: &str,
    ) -> Result<bool> {
        let attribute =
            if unit_attribute == "DefinedUnit" { "SecondaryUnit" } else { "PrimaryUnit" };
        let templates = self.templates_of(property, 0)?;
        Ok(templates
            .iter()
            .any(|template| template.link(attribute).is_ok_and(|unit| unit.is_some())))
    }

    fn templates_of(&mut self, instance: Instance<'m>, depth: usize) -> Result<Vec<Instance<'m>>> {
        if let Some(known) = self.of_instance.get(&instance) {
            return Ok(known.clone());
        }
        // This also ends cycles.
        self.of_instance.insert(instance, Vec::new());
        let name = instance.text("Name")?.unwrap_or_default();
        let mut templates = linked(instance)?;
        if instance.is_a("IfcProperty") || instance.is_a("IfcPhysicalQuantity") {
            let is_a_whole =
                |user: &Instance<'_>| depth < MAX_DEPTH && parts_attribute(*user).is_some();
            for whole in instance.referrers().into_iter().filter(is_a_whole) {
                let outer = self.templates_of(whole, depth + 1)?;
                templates
                    .extend(outer.into_iter().filter_map(|template| self.part(template, name)));
            }
            templates.sort_by_key(|template| template.number());
            templates.dedup();
        } else if templates.is_empty() {
            templates = self.named(name);
        }
        self.of_instance.insert(instance, templates.clone());
        Ok(templates)
    }

    fn named(&mut self, name: &str) -> Vec<Instance<'m>> {
        let by_name = self.by_name.get_or_insert_with(|| {
            let mut by_name: HashMap<_, Vec<_>> = HashMap::default();
            for template in all(self.model, "IfcPropertySetTemplate") {
                by_name.entry(name_or_nothing(template)).or_default().push(template);
            }
            by_name
        });
        by_name.get(name).cloned().unwrap_or_default()
    }

    fn part(&mut self, template: Instance<'m>, name: &str) -> Option<Instance<'m>> {
        let parts = self.parts.entry(template).or_insert_with(|| {
            let parts = template.links("HasPropertyTemplates").unwrap_or_default();
            let readable = parts.into_iter().rev().filter(|part| part.require_readable().is_ok());
            readable.map(|part| (name_or_nothing(part), part)).collect()
        });
        parts.get(name).copied()
    }

    /// A name may have dots of its own, so a whole match comes first.
    fn part_at<'p>(
        &mut self,
        template: Instance<'m>,
        path: &'p str,
        depth: usize,
    ) -> Option<Found<'m, 'p>> {
        let is_nested = depth > 0;
        if let Some(template) = self.part(template, path) {
            return Some(Found { template, attribute: None, is_nested });
        }
        let (part, rest) = path
            .match_indices('.')
            .find_map(|(dot, _)| Some((self.part(template, &path[..dot])?, &path[dot + 1..])))?;
        match part.is_a("IfcComplexPropertyTemplate") {
            true => (depth < MAX_DEPTH).then(|| self.part_at(part, rest, depth + 1))?,
            false => is_value_attribute(rest).then_some(Found {
                template: part,
                attribute: Some(rest),
                is_nested,
            }),
        }
    }
}

pub fn is_value_attribute(name: &str) -> bool {
    name.ends_with("Value") || name.ends_with("Values")
}

/// The templates that a set is linked to.
pub fn linked(set: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    let relations = set.inverse("IsDefinedBy");
    relations.map(|relation| relation.required_link("RelatingTemplate")).collect()
}

fn name_or_nothing(template: Instance<'_>) -> &str {
    template.text("Name").ok().flatten().unwrap_or_default()
}
