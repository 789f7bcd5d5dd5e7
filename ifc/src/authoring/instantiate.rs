//! Makes a set from its template.

use crate::check::require_sound_set;
use crate::edit::Edit;
use crate::properties::from_template::{blank_property, entity_of};
use crate::properties::new_value::{attach, put_value};
use crate::properties::reader::{MAX_DEPTH, name_of};
use crate::read::{Read, ids, label, refusal};
use crate::relations::objects::own_sets;
use crate::templates::data::filled;
use crate::templates::find::is_value_attribute;
use express_runtime::{AnyModel, Draft, Id, Result, Value};

/// Nested templates may share parts, so a few could stand for very many properties.
const MAX_PROPERTIES: usize = 100_000;

/// Gives an object, type, material or profile the set that a template in the model defines, linked
/// to it by `IfcRelDefinesByTemplate` unless it is a material's or a profile's. Returns the set.
///
/// `values` are named as for [`set_property`](crate::set_property), and take the template's measure
/// types and units. A property that is given no value is made with none. A quantity cannot be, and
/// is left out.
///
/// # Errors
/// If the owner has a set of that name, the template lacks one of the names, no quantity is given,
/// or the set would not pass the [check](crate::Templates::validator).
pub fn instantiate<T, U>(
    model: &mut AnyModel,
    template: Id<T>,
    owner: Id<U>,
    values: &[(&str, Value)],
) -> Result<Id> {
    let template = template.untyped();
    let owner = owner.untyped();
    let name = name_for_set(model, template, owner)?;
    model.transaction(|model| {
        let mut maker = Maker { model, owner, unused: values.iter().collect(), count: 0 };
        let parts = maker.parts(template, "", 0)?;
        if let Some((unknown, _)) = maker.unused.first() {
            return Err(refusal(format!("the template {name} has no property {unknown}")));
        }
        if parts.is_empty() {
            return Err(refusal(format!("{name} needs a value for at least one quantity")));
        }

        let set = attach(model, owner, &name, parts)?;
        require_sound_set(model.instance(set)?, model.instance(template)?)?;
        if model.instance(set)?.is_a("IfcPropertySetDefinition") {
            let sides = ["RelatingTemplate", "RelatedPropertySets"];
            model.relate("IfcRelDefinesByTemplate", sides, template, vec![set])?;
        }
        Ok(set)
    })
}

fn name_for_set(model: &AnyModel, template: Id, owner: Id) -> Result<String> {
    let template = model.instance(template)?;
    let name = template.text("Name")?.filter(|_| template.is_a("IfcPropertySetTemplate"));
    let name =
        name.ok_or_else(|| template.fault("it is not an IfcPropertySetTemplate with a Name"))?;
    let owner = model.instance(owner)?;
    for set in own_sets(owner)? {
        if set.text("Name")? == Some(name) {
            return Err(set.fault(format!("{} has {name} already", label(owner))));
        }
    }
    Ok(name.to_owned())
}

struct Maker<'m, 'v> {
    model: &'m mut AnyModel,
    owner: Id,
    unused: Vec<&'v (&'v str, Value)>,
    count: usize,
}

impl Maker<'_, '_> {
    fn parts(&mut self, template: Id, prefix: &str, depth: usize) -> Result<Vec<Id>> {
        let instance = self.model.instance(template)?;
        if depth > MAX_DEPTH || self.count > MAX_PROPERTIES {
            let limits = format!("{MAX_DEPTH} levels or {MAX_PROPERTIES} properties");
            return Err(instance.fault(format!("the template is past the limit of {limits}")));
        }
        let mut parts = Vec::new();
        for part in ids(instance.links("HasPropertyTemplates")?) {
            self.count += 1;
            let instance = self.model.instance(part)?;
            let path = format!("{prefix}{}", name_of(instance)?);
            parts.extend(match instance.is_a("IfcComplexPropertyTemplate") {
                true => self.complex(part, &path, depth)?,
                false => self.simple(part, &path)?,
            });
        }
        Ok(parts)
    }

    fn complex(&mut self, id: Id, path: &str, depth: usize) -> Result<Option<Id>> {
        let parts = self.parts(id, &format!("{path}."), depth + 1)?;
        let Some(&first) = parts.first() else { return Ok(None) };
        let template = self.model.instance(id)?;
        let (entity, usage, list) = match self.model.instance(first)?.is_a("IfcPhysicalQuantity") {
            true => ("IfcPhysicalComplexQuantity", "Discrimination", "HasQuantities"),
            false => ("IfcComplexProperty", "UsageName", "HasProperties"),
        };
        let name = name_of(template)?;
        let draft = Draft::new().entity(entity).set("Name", name).set(list, parts);
        let draft = draft.set(usage, filled(template, "UsageName")?.unwrap_or(name));
        self.model.create(draft).map(Some)
    }

    fn simple(&mut self, id: Id, path: &str) -> Result<Option<Id>> {
        let entity = entity_of(self.model.instance(id)?)?;
        let attribute_in = |name: &str| {
            let rest = name.strip_prefix(path)?;
            let attribute =
                rest.strip_prefix('.').filter(|attribute| is_value_attribute(attribute));
            (rest.is_empty() || attribute.is_some()).then(|| attribute.map(str::to_owned))
        };
        let given: Vec<_> =
            self.unused.extract_if(.., |(name, _)| attribute_in(name).is_some()).collect();
        if given.is_empty() && entity.starts_with("IfcQuantity") {
            return Ok(None);
        }

        let property = blank_property(self.model, id, self.owner)?;
        for (name, value) in given {
            put_value(
                self.model,
                property,
                attribute_in(name).flatten().as_deref(),
                value.clone(),
                Some(id),
            )?;
        }
        Ok(Some(property))
    }
}
