//! What each heading of a sheet stands for.

use super::respelt::is_same_text;
use crate::read::all;
use crate::sheet::cell::unguarded;
use crate::sheet::columns::{ColumnUnit, Placement, Surveys};
use crate::sheet::facts::OF_AN_OBJECT;
use crate::sheet::read::{Form, Given, Sheet, simplified};
use crate::units::assignment::{Stated, Units};
use crate::units::unit::Unit;
use express_runtime::AnyModel;
use foldhash::HashMap;

#[derive(Clone)]
pub enum Meaning {
    Fact(&'static str),
    Property {
        key: String,
        unit: Option<ColumnUnit>,
    },
    /// Why it is passed over.
    Nothing(&'static str),
}

pub struct Headings<'h, 'm> {
    model: &'m AnyModel,
    surveys: &'h Surveys<'m>,
    form: Form,
    /// The columns of a table of the whole model.
    written: HashMap<String, Meaning>,
    /// Each key without its case and spaces, or `None` if several are the same so.
    simplified: HashMap<String, Option<&'h str>>,
}

impl<'h, 'm> Headings<'h, 'm> {
    pub fn new(model: &'m AnyModel, surveys: &'h Surveys<'m>, main: &Units, sheet: &Sheet) -> Self {
        let mut written = HashMap::default();
        let mut by_simplified = HashMap::default();
        for (key, survey) in &surveys.0 {
            by_simplified
                .entry(simplified(key))
                .and_modify(|only| *only = None)
                .or_insert(Some(key.as_str()));
            for column in Placement::new(key, survey, main).columns {
                written.insert(
                    column.heading,
                    Meaning::Property { key: key.clone(), unit: column.unit },
                );
            }
        }
        Self { model, surveys, form: sheet.form, written, simplified: by_simplified }
    }

    pub fn meaning(&self, given: &Given) -> Result<Meaning, String> {
        let text = given.text();
        if let Some(known) = self.written.get(&*text) {
            return Ok(known.clone());
        } else if let Some(fact) =
            OF_AN_OBJECT.iter().find(|fact| simplified(fact) == simplified(&text))
        {
            return Ok(Meaning::Fact(fact));
        } else if ["set", "property"].contains(&&*text) {
            return Err(
                "this table has a row for each value; a sheet is made with `--wide`".to_owned()
            );
        }
        let may_be_respelt = !text.is_ascii() || text.contains(['?', '\'', '\n']);
        let mut alike = self
            .written
            .iter()
            .filter(|(heading, _)| may_be_respelt && is_same_text(self.form, heading, given));
        match (alike.next(), alike.next()) {
            (Some((_, only)), None) => return Ok(only.clone()),
            (Some(_), Some(_)) => return Err("it could be several columns, since the sheet's encoding lost letters; save it as UTF-8".to_owned()),
            _ => {}
        }

        let text = unguarded(&text).trim();
        if let Some(known) = self.written.get(text) {
            return Ok(known.clone());
        }
        let with_unit = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let (key, unit) = match with_unit.filter(|_| !self.surveys.0.contains_key(text)) {
            Some((key, unit)) => (key.strip_suffix(' ').unwrap_or(key), Some(unit.trim())),
            None => (text, None),
        };
        let key = match self
            .simplified
            .get(&simplified(key))
            .filter(|_| !self.surveys.0.contains_key(key))
        {
            Some(only) => {
                only.ok_or("it differs from several of the model's only in its case and spaces")?
            }
            None => key,
        };
        if !key.trim_matches('.').contains('.') && !self.surveys.0.contains_key(key) {
            return Ok(Meaning::Nothing("it is not named `Set.Property`, so it is passed over"));
        }
        Ok(Meaning::Property {
            key: key.to_owned(),
            unit: unit.map(|name| self.unit(key, name)).transpose()?,
        })
    }

    /// One that the property has somewhere, or else any of the model's, or else a well-known one.
    fn unit(&self, key: &str, name: &str) -> Result<ColumnUnit, String> {
        let is_named = |unit: &Unit<'_>| {
            let plain = unit.to_string();
            plain.eq_ignore_ascii_case(name)
                || format!("{plain} #{}", unit.instance().number()) == name
        };
        let used = self
            .surveys
            .0
            .get(key)
            .into_iter()
            .flat_map(|survey| survey.units.iter().flatten().copied());
        let others = ["IfcNamedUnit", "IfcDerivedUnit", "IfcMonetaryUnit"]
            .into_iter()
            .flat_map(|entity| all(self.model, entity));
        let in_the_model = used.chain(others.map(Unit)).find(is_named).map(ColumnUnit::of);
        let known = || {
            Stated::named(name).map(|(kind, stated)| ColumnUnit { kind: kind.to_owned(), stated })
        };
        in_the_model.or_else(known).ok_or_else(|| {
            format!("`{name}` is no unit of the model, nor one such as `mm` or `SQUARE_METRE`")
        })
    }
}
