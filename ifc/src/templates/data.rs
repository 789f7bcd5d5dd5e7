//! Templates as plain data, so that a library of one release can check a model of another.

use crate::read::{Read, measure_of, named_in};
use crate::units::assignment::Stated;
use crate::units::place::Place;
use crate::units::scope::Scopes;
use crate::units::unit::Unit;
use express_runtime::schema::{Schema, Type};
use express_runtime::{Instance, Result, Value};
use foldhash::HashMap;

/// Stands for the name of a damaged template, which could be any.
pub const UNREADABLE_NAME: &str = "\u{fdd0}";

pub struct Catalogue {
    pub schema: &'static Schema,
    /// By name. A library may have one name for several entities.
    pub sets: HashMap<String, Vec<SetTemplate>>,
    /// By number, since templates may nest in cycles.
    pub properties: HashMap<u64, PropertyTemplate>,
}

#[derive(Default)]
pub struct SetTemplate {
    pub template_type: String,
    pub applicable_entity: Option<String>,
    pub parts: HashMap<String, u64>,
    pub is_damaged: bool,
}

#[derive(Default)]
pub struct PropertyTemplate {
    pub is_complex: bool,
    pub template_type: String,
    /// The primary and the secondary.
    pub measures: [Option<String>; 2],
    pub units: [Option<Stated>; 2],
    pub enumerators: Option<Vec<Value>>,
    /// The unit that the enumerators are in, if they are numbers and the library states one.
    pub enumerator_unit: Option<Stated>,
    pub parts: HashMap<String, u64>,
    pub is_damaged: bool,
}

impl Catalogue {
    pub fn of<'m>(schema: &'static Schema, templates: impl Iterator<Item = Instance<'m>>) -> Self {
        let mut catalogue =
            Self { schema, sets: HashMap::default(), properties: HashMap::default() };
        let mut pending = Vec::new();
        for template in templates {
            let name = template.text("Name").ok().flatten().unwrap_or_default();
            let read = read_set(template)
                .unwrap_or_else(|_| SetTemplate { is_damaged: true, ..Default::default() });
            catalogue.sets.entry(name.to_owned()).or_default().push(read);
            pending.extend(template.links("HasPropertyTemplates").unwrap_or_default());
        }
        while let Some(template) = pending.pop() {
            catalogue.properties.entry(template.number()).or_insert_with(|| {
                pending.extend(template.links("HasPropertyTemplates").unwrap_or_default());
                read_property(template)
                    .unwrap_or_else(|_| PropertyTemplate { is_damaged: true, ..Default::default() })
            });
        }
        catalogue
    }

    /// The name of a set that `name` could be a slip for.
    pub fn nearest_set(&self, name: &str) -> Option<&str> {
        const MOST_SLIPS: usize = 2;
        let name = name.to_lowercase();
        let slips = |known: &str| strsim::osa_distance(&known.to_lowercase(), &name);
        let alike = self.sets.keys().filter(|known| known.len().abs_diff(name.len()) <= MOST_SLIPS);
        let (slips, nearest) = alike.map(|known| (slips(known), known)).min()?;
        (slips <= MOST_SLIPS).then_some(nearest)
    }
}

pub fn read_set(template: Instance<'_>) -> Result<SetTemplate> {
    template.require_readable()?;
    Ok(SetTemplate {
        template_type: template_type(template)?.to_owned(),
        applicable_entity: filled(template, "ApplicableEntity")?.map(str::to_owned),
        parts: parts(template)?,
        is_damaged: false,
    })
}

pub fn read_property(template: Instance<'_>) -> Result<PropertyTemplate> {
    template.require_readable()?;
    let measure = |attribute| filled(template, attribute).map(|name| name.map(str::to_owned));
    let stated = |unit: Option<Instance<'_>>| {
        unit.map(|unit| Unit(unit).size().map(|_| Stated::of(Unit(unit)))).transpose()
    };
    let enumeration = template.link("Enumerators")?;
    let values =
        enumeration.map(|enumeration| enumeration.elements("EnumerationValues")).transpose()?;
    let enumeration_unit = enumeration.map(|enumeration| enumeration.link("Unit")).transpose()?;
    Ok(PropertyTemplate {
        is_complex: template.is_a("IfcComplexPropertyTemplate"),
        template_type: template_type(template)?.to_owned(),
        measures: [measure("PrimaryMeasureType")?, measure("SecondaryMeasureType")?],
        units: [
            stated(template.link("PrimaryUnit")?.or(enumeration_unit.flatten()))?,
            stated(template.link("SecondaryUnit")?)?,
        ],
        enumerators: values.map(|values| values.iter().map(|value| value.to_value()).collect()),
        enumerator_unit: enumerator_unit(template)?,
        parts: parts(template)?,
        is_damaged: false,
    })
}

pub fn enumerator_unit(template: Instance<'_>) -> Result<Option<Stated>> {
    let Some(enumeration) = template.link("Enumerators")? else { return Ok(None) };
    let values = enumeration.elements("EnumerationValues")?;
    let Some(number) = values.into_iter().find(|value| value.as_real().is_some()) else {
        return Ok(None);
    };
    let units = Scopes::new(template.model())?.units_around(enumeration)?;
    Place::new(template, "Enumerators", measure_of(number)).stated(&units)
}

fn parts(template: Instance<'_>) -> Result<HashMap<String, u64>> {
    let mut parts = HashMap::default();
    for part in template.links("HasPropertyTemplates")? {
        let name = part.require_readable().and_then(|()| part.text("Name"));
        let name = name.map_or(UNREADABLE_NAME, Option::unwrap_or_default);
        parts.entry(name.to_owned()).or_insert(part.number());
    }
    Ok(parts)
}

/// Empty if it has none.
pub fn template_type(template: Instance<'_>) -> Result<&str> {
    let Some(item) = template.item("TemplateType")? else { return Ok("") };
    let attribute = template.attributes().find(|(declared, _)| declared.name() == "TemplateType");
    match attribute
        .and_then(|(declared, _)| named_in(declared.ty()))
        .map(|named| named.underlying().base())
    {
        Some(Type::Enumeration(items)) if items.contains(&item) => Ok(item),
        _ => Err(template.fault(format!("its TemplateType is .{item}., which is none"))),
    }
}

/// Libraries write an empty string for nothing.
pub fn filled<'m>(template: Instance<'m>, attribute: &str) -> Result<Option<&'m str>> {
    Ok(template.text(attribute)?.map(str::trim).filter(|text| !text.is_empty()))
}

/// The entity that a template's type calls for.
pub fn entity_for(template_type: &str) -> Option<&'static str> {
    Some(match template_type {
        "P_SINGLEVALUE" => "IfcPropertySingleValue",
        "P_ENUMERATEDVALUE" => "IfcPropertyEnumeratedValue",
        "P_BOUNDEDVALUE" => "IfcPropertyBoundedValue",
        "P_LISTVALUE" => "IfcPropertyListValue",
        "P_TABLEVALUE" => "IfcPropertyTableValue",
        "P_REFERENCEVALUE" => "IfcPropertyReferenceValue",
        "P_COMPLEX" => "IfcComplexProperty",
        "Q_LENGTH" => "IfcQuantityLength",
        "Q_AREA" => "IfcQuantityArea",
        "Q_VOLUME" => "IfcQuantityVolume",
        "Q_COUNT" => "IfcQuantityCount",
        "Q_WEIGHT" => "IfcQuantityWeight",
        "Q_TIME" => "IfcQuantityTime",
        "Q_NUMBER" => "IfcQuantityNumber",
        "Q_COMPLEX" => "IfcPhysicalComplexQuantity",
        _ => return None,
    })
}
