//! Templates as plain data, so that a library of one IFC version can check a model of the other.

use express_runtime::Value;
use std::collections::BTreeMap;

/// All that a file has. Everything is kept by its instance number, since templates may nest in cycles.
#[derive(Default)]
pub struct Library {
    pub contexts: BTreeMap<u64, Context>,
    pub sets: BTreeMap<u64, SetTemplate>,
    pub properties: BTreeMap<u64, PropertyTemplate>,
    /// Why any instance was left out.
    pub unreadable: Vec<String>,
}

/// An IfcProject or an IfcProjectLibrary.
pub struct Context {
    pub entity: String,
    pub name: String,
    pub declared_libraries: Vec<u64>,
    pub nested_libraries: Vec<u64>,
    pub sets: Vec<u64>,
}

pub struct SetTemplate {
    pub name: String,
    pub template_type: Option<&'static str>,
    pub applicable_entity: Option<String>,
    pub properties: Vec<u64>,
}

#[derive(Default)]
pub struct PropertyTemplate {
    pub name: String,
    pub is_complex: bool,
    pub template_type: Option<&'static str>,
    pub primary_measure: Option<String>,
    pub secondary_measure: Option<String>,
    pub primary_unit: Option<String>,
    pub secondary_unit: Option<String>,
    pub enumerators: Option<Vec<Value>>,
    pub expression: Option<String>,
    pub access_state: Option<&'static str>,
    pub parts: Vec<u64>,
}

impl PropertyTemplate {
    /// The entities of which a property or quantity must be one.
    pub fn entities(&self) -> &'static [&'static str] {
        match self.template_type {
            Some("P_SINGLEVALUE") => &["IfcPropertySingleValue"],
            Some("P_ENUMERATEDVALUE") => &["IfcPropertyEnumeratedValue"],
            Some("P_BOUNDEDVALUE") => &["IfcPropertyBoundedValue"],
            Some("P_LISTVALUE") => &["IfcPropertyListValue"],
            Some("P_TABLEVALUE") => &["IfcPropertyTableValue"],
            Some("P_REFERENCEVALUE") => &["IfcPropertyReferenceValue"],
            Some("P_COMPLEX") => &["IfcComplexProperty"],
            Some("Q_LENGTH") => &["IfcQuantityLength"],
            Some("Q_AREA") => &["IfcQuantityArea"],
            Some("Q_VOLUME") => &["IfcQuantityVolume"],
            Some("Q_COUNT") => &["IfcQuantityCount"],
            Some("Q_WEIGHT") => &["IfcQuantityWeight"],
            Some("Q_TIME") => &["IfcQuantityTime"],
            Some("Q_NUMBER") => &["IfcQuantityNumber"],
            Some("Q_COMPLEX") => &["IfcPhysicalComplexQuantity"],
            _ if self.is_complex => &["IfcComplexProperty", "IfcPhysicalComplexQuantity"],
            _ => &["IfcSimpleProperty", "IfcPhysicalSimpleQuantity"],
        }
    }

    /// The attributes that it has, but that its type gives no meaning to.
    fn misused(&self) -> impl Iterator<Item = &'static str> {
        let kind = self.template_type.unwrap_or_default();
        let uses = [
            ("Enumerators", self.enumerators.is_some(), kind == "P_ENUMERATEDVALUE"),
            ("SecondaryUnit", self.secondary_unit.is_some(), kind == "P_TABLEVALUE"),
            (
                "Expression",
                self.expression.is_some(),
                kind == "P_TABLEVALUE" || kind.starts_with("Q_"),
            ),
        ];
        uses.into_iter()
            .filter(|(_, is_given, is_allowed)| *is_given && !is_allowed)
            .map(|(name, ..)| name)
    }
}

impl Library {
    /// What is wrong with the templates themselves.
    pub fn faults(&self, file: &str) -> Vec<String> {
        let misuses = self.properties.iter().flat_map(|(number, template)| {
            let kind = template.template_type.unwrap_or("a template with no TemplateType");
            template.misused().map(move |attribute| {
                format!(
                    "{file} #{number} template {}: {attribute} does not belong on {kind}",
                    template.name
                )
            })
        });
        self.unreadable.iter().map(|error| format!("{file}: {error}")).chain(misuses).collect()
    }
}

/// What `check` found.
#[derive(Default)]
pub struct Outcome {
    pub faults: Vec<String>,
    pub notes: Vec<String>,
    pub sets_checked: usize,
    pub sets_without_template: usize,
}

impl Outcome {
    pub fn lines(&self) -> Vec<String> {
        let summary = format!(
            "{} sets checked, {} with no template: {} faults, {} notes",
            self.sets_checked,
            self.sets_without_template,
            self.faults.len(),
            self.notes.len()
        );
        let faults = self.faults.iter().map(|fault| format!("fault: {fault}"));
        faults
            .chain(self.notes.iter().map(|note| format!("note: {note}")))
            .chain([summary])
            .collect()
    }
}
