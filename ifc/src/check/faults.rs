//! What is wrong with templates themselves.

use super::{Fault, Weight, refuse_errors};
use crate::read::Read;
use crate::templates::applicability::entries;
use crate::templates::data::{PropertyTemplate, filled, read_property, read_set};
use express_runtime::schema::{Schema, Type};
use express_runtime::{Instance, Result, Value};

const APPLICABLE_ENTITY: &str = "Library.ApplicableEntity";
const ATTRIBUTE: &str = "Library.Attribute";
const MEASURE_TYPE: &str = "Library.MeasureType";
const UNREADABLE: &str = "Library.Unreadable";
pub const RULES: [&str; 4] = [APPLICABLE_ENTITY, ATTRIBUTE, MEASURE_TYPE, UNREADABLE];

pub(super) fn of_template(template: Instance<'_>) -> Vec<Fault<'_>> {
    let found = match template.is_a("IfcPropertySetTemplate") {
        true => of_set_template(template),
        false => of_property_template(template),
    };
    let found =
        found.unwrap_or_else(|error| vec![(UNREADABLE, error.message().to_owned(), Weight::Error)]);
    let name = template.text("Name").ok().flatten().unwrap_or_default();
    let fault = |(rule, message, weight)| Fault {
        rule,
        instance: template,
        message: format!("template {name}: {message}"),
        weight,
    };
    found.into_iter().map(fault).collect()
}

pub fn require_sound_template(template: Instance<'_>) -> Result<()> {
    let all = template.links("HasPropertyTemplates")?.into_iter().chain([template]);
    refuse_errors(all.flat_map(of_template).collect())
}

type Found = Result<Vec<(&'static str, String, Weight)>>;

fn of_set_template(instance: Instance<'_>) -> Found {
    let template = read_set(instance)?;
    let mut found = Vec::new();
    for entry in entries(template.applicable_entity.as_deref().unwrap_or_default()) {
        if let Some((fault, is_certain)) = entry.fault(instance.model().schema()) {
            found.push((
                APPLICABLE_ENTITY,
                fault,
                if is_certain { Weight::Error } else { Weight::Warning },
            ));
        }
    }

    let set_type = &template.template_type;
    let foreign = if set_type.starts_with("QTO_") { "P_" } else { "Q_" };
    for part in
        instance.links("HasPropertyTemplates")?.into_iter().filter(|_| set_type.contains('_'))
    {
        if let Ok(Some(part_type)) = part.item("TemplateType")
            && part_type.starts_with(foreign)
        {
            found.push((
                ATTRIBUTE,
                format!("{part:?} is {part_type}, which does not belong in {set_type}"),
                Weight::Error,
            ));
        }
    }
    Ok(found)
}

fn of_property_template(instance: Instance<'_>) -> Found {
    let template = read_property(instance)?;
    let schema = instance.model().schema();
    let kind = template.template_type.as_str();
    let mut found = Vec::new();
    let uses = [
        ("Enumerators", template.enumerators.is_some(), kind == "P_ENUMERATEDVALUE"),
        ("SecondaryUnit", template.units[1].is_some(), kind == "P_TABLEVALUE"),
        (
            "Expression",
            filled(instance, "Expression")?.is_some(),
            kind == "P_TABLEVALUE" || kind.starts_with("Q_"),
        ),
    ];
    for (attribute, ..) in
        uses.into_iter().filter(|(_, is_given, is_allowed)| *is_given && !is_allowed)
    {
        let kind = if kind.is_empty() { "a template with no TemplateType" } else { kind };
        found.push((ATTRIBUTE, format!("{attribute} does not belong on {kind}"), Weight::Error));
    }

    for place in 0..2 {
        found.extend(
            measure_fault(&template, place, schema)
                .map(|problem| (MEASURE_TYPE, problem, Weight::Error)),
        );
    }
    let measure = template.measures[0].as_deref().filter(|name| is_a_measure(schema, name));
    let is_foreign = |value: &&Value| matches!((value, measure), (Value::Typed(type_name, _), Some(wanted)) if !type_name.eq_ignore_ascii_case(wanted));
    if let Some(value) = template
        .enumerators
        .iter()
        .filter(|_| kind == "P_ENUMERATEDVALUE")
        .flatten()
        .find(is_foreign)
    {
        let message = format!("the enumerator {value} is not of its measure type");
        found.push((MEASURE_TYPE, message, Weight::Error));
    }
    Ok(found)
}

/// `place` is 0 for the primary measure type, and 1 for the secondary.
pub fn measure_fault(template: &PropertyTemplate, place: usize, schema: &Schema) -> Option<String> {
    let measure = template.measures[place].as_deref()?;
    let is_sound = match (template.template_type.as_str(), place) {
        ("P_REFERENCEVALUE", 0) => schema.entity(measure).is_some(),
        ("P_BOUNDEDVALUE" | "P_TABLEVALUE", _) | (_, 0) => is_a_measure(schema, measure),
        // It means nothing here.
        _ => true,
    };
    (!is_sound).then(|| format!("{measure} is not a measure type that {schema:?} has for it"))
}

fn is_a_measure(schema: &Schema, name: &str) -> bool {
    fn lists(ty: &Type, name: &str) -> bool {
        match ty {
            Type::Named(named) if let Type::Select(choices) = named.underlying().base() => {
                choices.iter().any(|choice| lists(choice, name))
            }
            Type::Named(named) => named.name().eq_ignore_ascii_case(name),
            _ => false,
        }
    }
    schema.named_type("IfcValue").is_some_and(|value| lists(&Type::Named(value), name))
}
