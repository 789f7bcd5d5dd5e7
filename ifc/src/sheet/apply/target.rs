//! What a cell is to be written into: a value that the object has, or one like it that is to be made.

use super::values::measure_of_cell;
use crate::properties::entries::{Entry, is_a_value};
use crate::properties::reader::{Properties, Property};
use crate::read::{Read, all};
use crate::relations::objects::type_of;
use crate::sheet::columns::{ColumnUnit, Ordinals, Surveys, is_an_attribute, key, set_label};
use crate::sheet::read::Given;
use crate::templates::applicability::applies;
use crate::templates::data::{Catalogue, PropertyTemplate, entity_for};
use crate::units::measures::measure_in;
use express_runtime::{AnyModel, Draft, Id, Instance, View};
use std::borrow::Cow;

pub struct Target<'t, 'm> {
    pub set: String,
    pub name: String,
    /// The value that is replaced.
    pub old: Option<Cow<'t, Property<'m>>>,
    /// That, or else another object's of the same name.
    pub like: Option<Cow<'t, Property<'m>>>,
    pub template: Option<&'t PropertyTemplate>,
    /// Whether other values of the object have its names.
    pub has_namesakes: bool,
}

pub struct Targets<'t, 'm> {
    pub reader: &'t Properties<'m>,
    pub surveys: &'t Surveys<'m>,
    /// The model's own templates, and then the library's.
    pub catalogues: &'t [Catalogue],
}

pub fn catalogue(model: &AnyModel) -> Catalogue {
    Catalogue::of(model.schema(), all(model, "IfcPropertySetTemplate"))
}

impl<'t, 'm> Targets<'t, 'm> {
    /// `held` are all the object's values, and `old` the one that has this key.
    pub fn find(
        &self,
        object: Instance<'m>,
        held: &'t [Property<'m>],
        key: &str,
        old: Option<&'t Property<'m>>,
    ) -> Result<Target<'t, 'm>, String> {
        let old = old
            .map(Cow::Borrowed)
            .or_else(|| self.unset_attribute(object, held, key).map(Cow::Owned));
        let example = self.surveys.0.get(key).map(|survey| Cow::Borrowed(&survey.example));
        let like = old.clone().filter(|old| old.measure.is_some()).or(example).or(old.clone());
        let (set, name) = match old.as_ref().or(like.as_ref()) {
            Some(known) => (set_label(known), &*known.name),
            None => self.split(held, key),
        };
        let is_out_of_reach = |like: &Cow<'_, Property<'_>>| {
            is_an_attribute(like)
                || matches!(like.name, Cow::Owned(_))
                || key != format!("{set}.{name}")
        };
        if old.is_none() && like.as_ref().is_some_and(is_out_of_reach) {
            return Err(format!(
                "{object:?} lacks the set or the complex property that this is a part of"
            ));
        }
        let is_a_namesake = |other: &&Property<'m>| {
            set_label(other) == set
                && old.as_ref().is_some_and(|old| match is_an_attribute(old) {
                    true => {
                        other.set_instance != old.set_instance
                            && other.is_inherited == old.is_inherited
                    }
                    false => other.name == name && other.instance != old.instance,
                })
        };
        Ok(Target {
            has_namesakes: held.iter().any(|other| is_a_namesake(&other)),
            template: self.template(object, set, name),
            set: set.to_owned(),
            name: name.to_owned(),
            old,
            like,
        })
    }

    fn unset_attribute(
        &self,
        object: Instance<'m>,
        held: &[Property<'m>],
        wanted: &str,
    ) -> Option<Property<'m>> {
        let mut ordinals = Ordinals::default();
        let mut found = None;
        for sibling in held.iter().filter(|property| is_an_attribute(property)) {
            let Property { set, set_instance, instance, is_inherited, .. } = *sibling;
            let name = wanted.strip_prefix(&key(set_label(sibling), ordinals.of(sibling), ""));
            let mut attributes = instance.attributes().map(|(attribute, _)| attribute);
            if let Some(attribute) =
                attributes.find(|attribute| is_a_value(attribute) && Some(attribute.name()) == name)
            {
                found = Some(Entry {
                    set,
                    set_instance,
                    name: attribute.name(),
                    instance,
                    is_attribute: true,
                    is_inherited,
                });
            }
        }
        let owner = if found?.is_inherited { type_of(object).ok()?? } else { object };
        self.reader.attribute(owner, found?)
    }

    /// After the name of a set that is known, or else at the first dot.
    fn split<'k>(&self, held: &[Property<'m>], key: &'k str) -> (&'k str, &'k str) {
        let is_a_set = |name: &str| {
            held.iter().any(|property| set_label(property) == name)
                || self.catalogues.iter().any(|catalogue| catalogue.sets.contains_key(name))
        };
        let mut dots = key.match_indices('.').map(|(dot, _)| dot);
        let dot = dots
            .clone()
            .rfind(|dot| is_a_set(&key[..*dot]))
            .or_else(|| dots.find(|dot| *dot > 0))
            .unwrap_or(0);
        (&key[..dot], &key[dot + 1..])
    }

    fn template(
        &self,
        object: Instance<'m>,
        set: &str,
        name: &str,
    ) -> Option<&'t PropertyTemplate> {
        self.catalogues.iter().find_map(|catalogue| {
            let named = catalogue.sets.get(set)?;
            let fitting =
                named.iter().filter(|template| applies(template, catalogue.schema, object));
            let number = fitting.chain(named).find_map(|template| template.parts.get(name))?;
            catalogue
                .properties
                .get(number)
                .filter(|template| !template.is_complex && !template.is_damaged)
        })
    }
}

impl<'m> Target<'_, 'm> {
    /// The entity of the property, if anything tells it.
    pub fn entity(&self) -> Option<&str> {
        let of = |property: &Option<Cow<'_, Property<'m>>>| {
            property.as_ref().map(|known| known.instance.entity_name())
        };
        of(&self.old)
            .or(self.template.and_then(|template| entity_for(&template.template_type)))
            .or(of(&self.like))
    }

    /// Its own, or its template's, or its column's, or its unit's, or its cell's.
    pub fn measure(&self, unit: Option<&ColumnUnit>, given: &Given) -> &str {
        let of = |property: &Option<Cow<'_, Property<'m>>>| property.as_ref()?.measure;
        let of_a_quantity = || {
            let kind = self.entity()?.strip_prefix("IfcQuantity")?;
            Some(match kind {
                "Length" => "IfcLengthMeasure",
                "Area" => "IfcAreaMeasure",
                "Volume" => "IfcVolumeMeasure",
                "Weight" => "IfcMassMeasure",
                "Time" => "IfcTimeMeasure",
                "Count" => "IfcCountMeasure",
                _ => "IfcNumericMeasure",
            })
        };
        let own_unit = self.old.as_ref().and_then(|old| old.unit?.kind().ok());
        (of(&self.old).or_else(of_a_quantity))
            .or(self.template.and_then(|template| template.measures[0].as_deref()))
            .or(of(&self.like))
            .or(own_unit.or(unit.map(|known| &*known.kind)).and_then(measure_in))
            .unwrap_or_else(|| measure_of_cell(given))
    }

    /// A property with no value, as the library's template or the other objects have it.
    pub fn blank(&self) -> Option<Draft> {
        let draft = Draft::new().entity(self.entity()?).set("Name", self.name.as_str());
        let Some(like) =
            self.like.as_ref().filter(|like| self.entity() == Some(like.instance.entity_name()))
        else {
            return Some(draft);
        };
        let link = |attribute| -> Option<(&str, Id)> {
            Some((attribute, like.instance.link(attribute).ok()??.instance_id()))
        };
        let links = ["Unit", "EnumerationReference", "DefiningUnit", "DefinedUnit"]
            .into_iter()
            .filter_map(link);
        Some(links.fold(draft, |draft, (attribute, target)| draft.set(attribute, target)))
    }
}
