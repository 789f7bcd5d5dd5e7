//! Checks templates, and holds sets against them.

mod faults;
mod sets;
mod values;

pub(crate) use faults::require_sound_template;
pub(crate) use sets::require_sound_set;

use crate::read::{all, refusal};
use crate::templates::data::Catalogue;
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Findings, Instance, Validator};
use std::sync::Arc;

/// The entities whose instances a template may define.
const SETS: [&str; 4] = [
    "IfcPropertySet",
    "IfcElementQuantity",
    "IfcExtendedProperties",
    "IfcExtendedMaterialProperties",
];

/// The templates of a library, to hold models of any release against.
#[derive(Clone)]
pub struct Templates(Arc<Catalogue>);

impl Templates {
    /// Reads every template in a file. One that is faulty is used as far as it can be.
    pub fn new(library: &AnyModel) -> Self {
        Self(Arc::new(Catalogue::of(library.schema(), all(library, "IfcPropertySetTemplate"))))
    }

    /// Checks the templates in a file, and nothing else. Its rules begin with `Library.`.
    pub fn library_validator(schema: &'static Schema) -> Validator {
        let check = |template: Instance<'_>, findings: &mut Findings| {
            for fault in faults::of_template(template) {
                fault.report(findings);
            }
        };
        Validator::empty(schema).check("IfcPropertyTemplateDefinition", &faults::RULES, check)
    }

    /// Holds each set in a model of `schema` against the template that it is linked to, or else the
    /// one here that has its name. Its rules begin with `Template.`.
    ///
    /// The model's own templates are checked too, and this library's are not.
    pub fn validator(&self, schema: &'static Schema) -> Validator {
        let mut validator = Self::library_validator(schema);
        for entity in SETS {
            let library = self.0.clone();
            validator = validator.check(entity, &sets::RULES, move |set, findings| {
                for fault in sets::of_set(set, &library) {
                    fault.report(findings);
                }
            });
        }
        validator
    }

    /// How many of a model's sets have a template, and how many have none and so are not checked.
    pub fn coverage(&self, model: &AnyModel) -> (usize, usize) {
        let without = self.sets_without_template(model).len();
        (sets_in(model).count() - without, without)
    }

    /// The sets of a model that are linked to no template, and whose name no template here has.
    pub fn sets_without_template<'m>(&self, model: &'m AnyModel) -> Vec<Instance<'m>> {
        sets_in(model).filter(|set| !sets::has_template(*set, &self.0)).collect()
    }
}

fn sets_in(model: &AnyModel) -> impl Iterator<Item = Instance<'_>> {
    SETS.into_iter().flat_map(|entity| all(model, entity))
}

/// A finding, before it is reported or refused.
struct Fault<'m> {
    rule: &'static str,
    instance: Instance<'m>,
    message: String,
    weight: Weight,
}

#[derive(Clone, Copy, PartialEq)]
enum Weight {
    Error,
    Warning,
    /// A fault of the template keeps it from being decided.
    Undecided,
}

impl Fault<'_> {
    fn report(self, findings: &mut Findings) {
        let add = match self.weight {
            Weight::Error => Findings::error,
            Weight::Warning => Findings::warning,
            Weight::Undecided => Findings::not_evaluated,
        };
        add(findings, self.rule, self.instance, &self.message);
    }
}

/// For an edit, which must leave no error behind.
fn refuse_errors(faults: Vec<Fault<'_>>) -> express_runtime::Result<()> {
    match faults.into_iter().find(|fault| fault.weight == Weight::Error) {
        Some(fault) => Err(refusal(fault.message)),
        None => Ok(()),
    }
}
