//! Writes a project or a library: its contexts, types and templates.

mod instantiate;
mod objects;
mod shapes;

pub use instantiate::instantiate;
pub use objects::add_object;
pub use shapes::{add_shape, model_context, subcontext};

use crate::check::require_sound_template;
use crate::edit::Edit;
use crate::read::{Read, all, label, refusal};
use express_runtime::schema::Type;
use express_runtime::{AnyModel, Draft, Id, Result, Value};

/// Adds the project, with a 3D [`model_context`] and SI units. `length_prefix` is such as `MILLI`.
///
/// # Errors
/// If the model has a project, or the prefix is unknown.
pub fn add_project(model: &mut AnyModel, name: &str, length_prefix: Option<&str>) -> Result<Id> {
    if let Some(project) = all(model, "IfcProject").next() {
        return Err(project.fault("the model has a project already"));
    }
    model.transaction(|model| {
        let new = |entity| Draft::new().entity(entity);
        let mut units = Vec::new();
        for (kind, prefix, unit) in [
            ("LENGTHUNIT", length_prefix, "METRE"),
            ("AREAUNIT", None, "SQUARE_METRE"),
            ("VOLUMEUNIT", None, "CUBIC_METRE"),
            ("PLANEANGLEUNIT", None, "RADIAN"),
        ] {
            let unit =
                new("IfcSIUnit").set("UnitType", Value::item(kind)).set("Name", Value::item(unit));
            units.push(model.create(unit.set("Prefix", prefix.map(Value::item)))?);
        }
        let units = model.create(new("IfcUnitAssignment").set("Units", units))?;

        let origin = model.create(new("IfcCartesianPoint").set("Coordinates", [0.0; 3]))?;
        let world = model.create(new("IfcAxis2Placement3D").set("Location", origin))?;
        let context = new("IfcGeometricRepresentationContext")
            .set("ContextType", "Model")
            .set("CoordinateSpaceDimension", 3)
            .set("WorldCoordinateSystem", world);
        let context = model.create(context)?;
        let project = model.rooted("IfcProject")?.set("Name", name).set("UnitsInContext", units);
        model.create(project.set("RepresentationContexts", [context]))
    })
}

/// Adds a library that a project declares, or that is nested in another library.
///
/// # Errors
/// If `parent` is neither, or the release has no libraries.
pub fn add_library<T>(model: &mut AnyModel, parent: Id<T>, name: &str) -> Result<Id> {
    let parent = parent.untyped();
    model.transaction(|model| {
        let library = model.create(model.rooted("IfcProjectLibrary")?.set("Name", name))?;
        if model.instance(parent)?.is_a("IfcProjectLibrary") {
            model.relate(
                "IfcRelNests",
                ["RelatingObject", "RelatedObjects"],
                parent,
                vec![library],
            )?;
        } else {
            declare_in(model, parent, vec![library])?;
        }
        Ok(library)
    })
}

/// Adds a type, such as an `IfcDoorType`, and declares it. Its required enumerations are `NOTDEFINED`.
///
/// # Errors
/// If the entity is not a type's or requires some other value, or `context` is no project or library.
pub fn add_type<T>(model: &mut AnyModel, context: Id<T>, entity: &str, name: &str) -> Result<Id> {
    model.transaction(|model| {
        let draft = named_draft(model, entity, name, "`declare` it")?;
        let made = model.create(draft)?;
        if !model.instance(made)?.is_a("IfcTypeObject") {
            return Err(refusal(format!("{entity} is not a subtype of IfcTypeObject")));
        }
        declare_in(model, context.untyped(), vec![made])?;
        Ok(made)
    })
}

/// A draft whose required enumerations say nothing. `then` ends the advice, if it needs more.
fn named_draft(model: &AnyModel, entity: &str, name: &str, then: &str) -> Result<Draft> {
    let schema = model.schema();
    let mut draft = model.rooted(entity)?.set("Name", name);
    let attributes = schema.entity(entity).map(|known| schema.attributes_of(known));
    for attribute in attributes.into_iter().flatten() {
        if !attribute.is_in_file()
            || attribute.is_optional()
            || attribute.entity().name() == "IfcRoot"
        {
            continue;
        }
        let Type::Enumeration(items) = attribute.ty().base() else {
            let advice = format!("insert it with its values, and {then}");
            return Err(refusal(format!("{entity} requires {}: {advice}", attribute.name())));
        };
        // A composition has no NOTDEFINED.
        let is_composition = attribute.name() == "CompositionType" && items.contains(&"ELEMENT");
        let item = if is_composition { "ELEMENT" } else { "NOTDEFINED" };
        draft = draft.set(attribute.name(), Value::item(item));
    }
    Ok(draft)
}

/// Has a project or library declare definitions that are in the model.
///
/// # Errors
/// If one is declared already or is no definition, or `context` is no project or library.
pub fn declare<T, U>(
    model: &mut AnyModel,
    context: Id<T>,
    definitions: impl IntoIterator<Item = Id<U>>,
) -> Result<()> {
    let mut definitions: Vec<_> = definitions.into_iter().map(Id::untyped).collect();
    definitions.sort_unstable();
    definitions.dedup();
    model.transaction(|model| declare_in(model, context.untyped(), definitions))
}

pub(crate) fn declare_in(model: &mut AnyModel, context: Id, definitions: Vec<Id>) -> Result<()> {
    for &id in &definitions {
        let definition = model.instance(id)?;
        if definition.inverse("HasContext").next().is_some() || id == context {
            return Err(definition.fault(format!("{} is declared already", label(definition))));
        }
    }
    if !definitions.is_empty() {
        model.relate(
            "IfcRelDeclares",
            ["RelatingContext", "RelatedDefinitions"],
            context,
            definitions,
        )?;
    }
    Ok(())
}

/// The template of a property set, for [`add_template`].
#[derive(Clone, Debug)]
#[must_use]
pub struct NewTemplate {
    name: String,
    applicable_entity: String,
    template_type: String,
    properties: Vec<NewProperty>,
}

#[derive(Clone, Debug)]
struct NewProperty {
    name: String,
    template_type: String,
    measure: Option<String>,
    enumerators: Option<Vec<Value>>,
}

impl NewTemplate {
    /// `applicable_entity` is such as `IfcDoor, IfcWall/SHEAR`. The set may be on types and occurrences.
    pub fn new(name: &str, applicable_entity: &str) -> Self {
        Self {
            name: name.to_owned(),
            applicable_entity: applicable_entity.to_owned(),
            template_type: "PSET_TYPEDRIVENOVERRIDE".to_owned(),
            properties: Vec::new(),
        }
    }

    /// Another `TemplateType`, such as `QTO_OCCURRENCEDRIVEN`.
    pub fn template_type(self, item: &str) -> Self {
        Self { template_type: item.to_owned(), ..self }
    }

    /// A single value of a type such as `IfcLengthMeasure`.
    pub fn single(self, name: &str, measure: &str) -> Self {
        self.property(name, "P_SINGLEVALUE", Some(measure))
    }

    /// A choice among labels.
    pub fn enumerated<'a>(mut self, name: &str, labels: impl IntoIterator<Item = &'a str>) -> Self {
        self.properties.push(NewProperty {
            name: name.to_owned(),
            template_type: "P_ENUMERATEDVALUE".to_owned(),
            measure: Some("IfcLabel".to_owned()),
            enumerators: Some(
                labels.into_iter().map(|label| Value::typed("IfcLabel", label)).collect(),
            ),
        });
        self
    }

    /// A property or quantity of any `TemplateType`, such as `P_LISTVALUE` or `Q_AREA`.
    pub fn property(mut self, name: &str, template_type: &str, measure: Option<&str>) -> Self {
        self.properties.push(NewProperty {
            name: name.to_owned(),
            template_type: template_type.to_owned(),
            measure: measure.map(str::to_owned),
            enumerators: None,
        });
        self
    }
}

/// Adds a template, and has a project or library declare it.
///
/// # Errors
/// If the template has a fault that [`Templates`](crate::Templates) would find, has no property or
/// two of one name, or `context` is no project or library.
pub fn add_template<T>(model: &mut AnyModel, context: Id<T>, template: &NewTemplate) -> Result<Id> {
    let names: foldhash::HashSet<_> =
        template.properties.iter().map(|property| &property.name).collect();
    if names.is_empty() || names.len() < template.properties.len() {
        return Err(refusal(format!(
            "{} needs properties, each with a name of its own",
            template.name
        )));
    }
    model.transaction(|model| {
        let mut properties = Vec::new();
        for property in &template.properties {
            let draft = model
                .rooted("IfcSimplePropertyTemplate")?
                .set("Name", property.name.as_str())
                .set("TemplateType", Value::item(&property.template_type))
                .set("PrimaryMeasureType", property.measure.as_deref())
                .set("Enumerators", add_enumeration(model, &template.name, property)?)
                .set("AccessState", Value::item("READWRITE"));
            properties.push(model.create(draft)?);
        }
        let draft = model
            .rooted("IfcPropertySetTemplate")?
            .set("Name", template.name.as_str())
            .set("TemplateType", Value::item(&template.template_type))
            .set("ApplicableEntity", template.applicable_entity.as_str())
            .set("HasPropertyTemplates", properties);
        let made = model.create(draft)?;
        require_sound_template(model.instance(made)?)?;
        declare_in(model, context.untyped(), vec![made])?;
        Ok(made)
    })
}

fn add_enumeration(model: &mut AnyModel, set: &str, property: &NewProperty) -> Result<Option<Id>> {
    let Some(values) = &property.enumerators else { return Ok(None) };
    let name = format!("{set}.{}", property.name);
    let is_taken = all(model, "IfcPropertyEnumeration")
        .any(|enumeration| enumeration.text("Name").is_ok_and(|taken| taken == Some(&name)));
    let repeats = |place: usize| values[..place].contains(&values[place]);
    if is_taken || values.is_empty() || (0..values.len()).any(repeats) {
        return Err(refusal(format!(
            "the enumeration {name} must be new, and have labels that differ"
        )));
    }
    let draft = Draft::new().entity("IfcPropertyEnumeration").set("Name", name);
    model.create(draft.set("EnumerationValues", values.clone())).map(Some)
}
