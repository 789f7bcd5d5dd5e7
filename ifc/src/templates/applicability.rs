//! Whether a set's template is for an object.

use super::data::SetTemplate;
use crate::read::Read;
use crate::relations::objects::type_of;
use express_runtime::Instance;
use express_runtime::schema::{EntityType, Schema, Type};

/// One of `IfcPump/SUMPPUMP[PerformanceHistory], IfcFan`.
pub struct Entry<'t> {
    entity: &'t str,
    predefined: Option<&'t str>,
    is_for_history: bool,
}

pub fn entries(applicable_entity: &str) -> impl Iterator<Item = Entry<'_>> {
    applicable_entity.split(',').filter(|entry| !entry.trim().is_empty()).map(|written| {
        let named = written.split('[').next().unwrap_or(written);
        let (entity, predefined) = named.split_once('/').unwrap_or((named, ""));
        let predefined = Some(predefined.trim()).filter(|item| !item.is_empty());
        Entry { entity: entity.trim(), predefined, is_for_history: written.contains('[') }
    })
}

impl Entry<'_> {
    /// What is wrong with it, and whether that is certain.
    pub fn fault(&self, schema: &Schema) -> Option<(String, bool)> {
        let Self { entity: name, .. } = self;
        let Some(entity) = schema.entity(name) else {
            return Some((format!("{schema:?} has no entity {name}"), true));
        };
        let predefined = self.predefined?;
        let attributes = schema.attributes_of(entity);
        let has = |wanted: &str| attributes.iter().find(|attribute| attribute.name() == wanted);
        let items = has("PredefinedType").and_then(|attribute| match attribute.ty() {
            Type::Named(named) if let Type::Enumeration(items) = named.underlying().base() => {
                Some(*items)
            }
            _ => None,
        });
        let is_listed = items
            .is_some_and(|items| items.iter().any(|item| item.eq_ignore_ascii_case(predefined)));
        // Items are written in upper case, so anything else may be meant as a user-defined type.
        let is_an_item =
            predefined.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
        (!is_listed && has("Category").is_none()).then(|| {
            (format!("{name}/{predefined}: {name} has no such predefined type"), is_an_item)
        })
    }

    /// Whether it is faulty in a way that could be what keeps it from the object.
    pub fn may_be_meant_for(&self, object: Instance<'_>, schema: &Schema) -> bool {
        let is_faulty = self.fault(schema).is_some_and(|(_, is_certain)| is_certain);
        let entity = object.entity_name().trim_end_matches("Type");
        let is_misspelt = || {
            let is_near = |name: &str| {
                strsim::osa_distance(&name.to_lowercase(), &self.entity.to_lowercase()) <= 2
            };
            is_near(entity) || object.entities().iter().any(|above| is_near(above.name()))
        };
        is_faulty
            && (object.is_a(self.entity) || schema.entity(self.entity).is_none() && is_misspelt())
    }

    fn fits(&self, template: &SetTemplate, library: &Schema, object: Instance<'_>) -> bool {
        let object_type = type_of(object).ok().flatten();
        let is_type_for = |candidate: Instance<'_>| {
            let plain = self.entity.strip_prefix("Ifc").unwrap_or_default();
            let names =
                [format!("Ifc{plain}Type"), format!("Ifc{plain}Style"), format!("IfcType{plain}")];
            names.iter().any(|name| is_type(candidate, name, library))
        };
        // The IFC4 library names only `IfcWall` for a set that it lets an `IfcWallType` have.
        let is_for_types = template.template_type.contains("TYPEDRIVEN");
        let is_overridden = template.template_type.ends_with("OVERRIDE");
        let occurrence = self.entity.strip_suffix("Type").filter(|_| is_overridden);
        // IFC2X3 has an `IfcFan` as an `IfcFlowMovingDevice`, whose type may say more.
        let is_newer = object.model().schema().entity(self.entity).is_none();
        let stands_for_it = || match object_type.filter(|its_type| its_type.has("PredefinedType")) {
            Some(its_type) => is_type_for(its_type) || its_type.is_a(self.entity),
            None => library
                .entity(self.entity)
                .is_some_and(|known| is_within(known, object.entity_name())),
        };
        let is_entity = is_type(object, self.entity, library)
            || is_for_types && is_type_for(object)
            || occurrence.is_some_and(|entity_name| object.is_a(entity_name))
            || is_newer && stands_for_it();
        is_entity
            && self.predefined.is_none_or(|wanted| has_predefined_type(object, object_type, wanted))
    }
}

/// As `is_a`, but a door's or a window's style is its type.
fn is_type(object: Instance<'_>, entity: &str, library: &Schema) -> bool {
    let successor = match object.entity_name() {
        "IfcDoorStyle" => library.entity("IfcDoorType"),
        "IfcWindowStyle" => library.entity("IfcWindowType"),
        _ => None,
    };
    let is_its = |(successor, wanted): (&EntityType, &EntityType)| {
        successor == wanted || is_within(successor, wanted.name())
    };
    object.is_a(entity) || successor.zip(library.entity(entity)).is_some_and(is_its)
}

fn is_within(entity: &EntityType, supertype: &str) -> bool {
    entity.supertypes().iter().any(|above| above.name() == supertype || is_within(above, supertype))
}

/// Its own, its user-defined one, or that of its type. What cannot have one has them all.
fn has_predefined_type(
    object: Instance<'_>,
    object_type: Option<Instance<'_>>,
    wanted: &str,
) -> bool {
    let both = || object_type.into_iter().chain([object]);
    let is_wanted =
        |given: Option<&str>| given.is_some_and(|text| text.eq_ignore_ascii_case(wanted));
    if let Ok(category @ Some(_)) = object.text("Category") {
        return is_wanted(category);
    }
    !both().any(|holder| holder.has("PredefinedType"))
        || both().any(|holder| {
            let predefined = holder.item("PredefinedType").ok().flatten();
            let mut user_defined =
                ["ObjectType", "ElementType", "ProcessType", "ResourceType"].into_iter();
            is_wanted(predefined)
                || predefined == Some("USERDEFINED")
                    && user_defined.any(|name| is_wanted(holder.text(name).ok().flatten()))
        })
}

/// Whether its `ApplicableEntity` has the owner, or the object whose history the owner is.
pub fn applies(template: &SetTemplate, library: &Schema, owner: Instance<'_>) -> bool {
    let Some(applicable) = &template.applicable_entity else { return true };
    let controls = owner.inverse("Controls").filter(|_| owner.is_a("IfcPerformanceHistory"));
    let controlled: Vec<_> =
        controls.flat_map(|control| control.links("RelatedObjects").unwrap_or_default()).collect();
    entries(applicable).any(|entry| {
        let fits = |object: Instance<'_>| entry.fits(template, library, object);
        let is_for_history =
            entry.is_for_history || template.template_type == "PSET_PERFORMANCEDRIVEN";
        if is_for_history && owner.is_a("IfcPerformanceHistory") {
            return controlled.is_empty()
                || fits(owner)
                || controlled.iter().any(|object| fits(*object));
        }
        !entry.is_for_history && fits(owner)
    })
}

/// What the `TemplateType` asks the owner to be, if it is not.
pub fn wanted_owner(template: &SetTemplate, owner: Instance<'_>) -> Option<&'static str> {
    let driven = template.template_type.split_once('_')?.1;
    let (fits, wanted) = match driven {
        "TYPEDRIVENONLY" => (owner.is_a("IfcTypeObject"), "a type"),
        "OCCURRENCEDRIVEN" => (!owner.is_a("IfcTypeObject"), "an occurrence"),
        "PERFORMANCEDRIVEN" => (owner.is_a("IfcPerformanceHistory"), "an IfcPerformanceHistory"),
        "PROFILEDRIVEN" => (owner.is_a("IfcProfileDef"), "a profile"),
        "MATERIALDRIVEN" => {
            (owner.is_a("IfcMaterialDefinition") || owner.is_a("IfcMaterial"), "a material")
        }
        _ => return None,
    };
    (!fits).then_some(wanted)
}
