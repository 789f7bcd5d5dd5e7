//! Which object each row is of.

use super::respelt::is_converted;
use crate::read::{Read, all};
use crate::sheet::read::{Form, Given};
use express_runtime::{AnyModel, Instance};
use foldhash::HashMap;

pub struct Objects<'m> {
    model: &'m AnyModel,
    form: Form,
    by_id: HashMap<&'m str, Vec<Instance<'m>>>,
    /// By the first digits of those GlobalIds that a spreadsheet would take for numbers.
    numeric: HashMap<String, Vec<&'m str>>,
}

fn roughly(text: &str) -> Option<String> {
    text.parse::<f64>().ok().map(|number| format!("{number:.2e}"))
}

impl<'m> Objects<'m> {
    pub fn new(model: &'m AnyModel, form: Form) -> Self {
        let mut objects =
            Self { model, form, by_id: HashMap::default(), numeric: HashMap::default() };
        for object in all(model, "IfcObjectDefinition") {
            let Ok(Some(id)) = object.text("GlobalId") else { continue };
            let namesakes = objects.by_id.entry(id).or_default();
            if let Some(rough) = roughly(id).filter(|_| namesakes.is_empty()) {
                objects.numeric.entry(rough).or_default().push(id);
            }
            namesakes.push(object);
        }
        objects
    }

    pub fn numbered(&self, number: Option<&Given>) -> Option<Instance<'m>> {
        self.model.find(number?.text().trim().trim_start_matches('#').parse().ok()?)
    }

    /// From the cells `global_id` and `instance`.
    pub fn find(&self, id: Option<&Given>, number: Option<&Given>) -> Result<Instance<'m>, String> {
        let numbered = self.numbered(number);
        let own_id = |object: Instance<'m>| {
            object.text("GlobalId").ok().flatten().filter(|text| !text.is_empty())
        };
        let Some(given) = id else {
            return numbered
                .filter(|object| own_id(*object).is_none())
                .ok_or_else(|| "it has no GlobalId".to_owned());
        };
        let text = given.text();
        let is_meant = |id: &str| id == text || is_converted(self.form, id, given) == Ok(true);
        if let Some(object) = numbered.filter(|object| own_id(*object).is_some_and(is_meant)) {
            return Ok(object);
        }

        let respelt = || {
            let similar =
                roughly(&text.replace(',', ".")).and_then(|rough| self.numeric.get(&rough));
            let ids = similar.into_iter().flatten().filter(|id| is_meant(id));
            ids.take(2).flat_map(|id| self.by_id[id].clone()).collect()
        };
        let exact = [&text, text.trim().trim_start_matches('\'')]
            .into_iter()
            .find_map(|id| self.by_id.get(id));
        match &exact
            .map_or_else(respelt, |namesakes| namesakes.iter().take(2).copied().collect::<Vec<_>>())
            [..]
        {
            [only] => Ok(*only),
            [] => Err(format!("no object of the model has the GlobalId `{text:.64}`")),
            [first, second, ..] => Err(format!(
                "{first:?} and {second:?} both have this GlobalId; the column `instance` must say which is meant"
            )),
        }
    }
}
