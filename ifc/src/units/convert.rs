//! Works out what a record must hold to mean the same among other units.

use super::assignment::{Units, name_of, size_in};
use super::measures::{Kind, LEVELS, PERHAPS_LEVELS};
use super::parameters::of_reference_curve;
use super::place::{Place, Standing};
use super::size::Conversion;
use crate::read::{Read, measure_of, named_in};
use express_runtime::schema::{Attribute, NamedType, Type};
use express_runtime::{Instance, Result, Value, ValueRef};

#[derive(Clone, Copy)]
pub struct Converter<'u> {
    pub from: &'u Units,
    pub to: &'u Units,
    /// What to call the owners of the two in a message.
    pub names: [&'static str; 2],
}

/// The values of a record that must change.
#[derive(Default)]
pub struct Restatement {
    pub changes: Vec<(&'static str, Value)>,
    /// The kinds that are now in SI units, because the new context states none.
    pub assumed: Vec<Kind>,
}

impl Converter<'_> {
    /// `must_keep` is asked whether the unit in one of a property's attributes is prescribed. That
    /// attribute then states the old unit, and the numbers stay.
    pub fn restate(
        self,
        instance: Instance<'_>,
        must_keep: &mut dyn FnMut(&str) -> Result<bool>,
    ) -> Result<Restatement> {
        instance.require_readable()?;
        let mut restatement = Restatement::default();
        let mut kept = Vec::new();
        for (attribute, value) in instance.attributes() {
            let first = value.as_list().and_then(|list| list.get(0)).unwrap_or(value);
            let place = Place::new(
                instance,
                attribute.name(),
                measure_of(first).or(named_in(attribute.ty())),
            );
            if let Some(unit_attribute) = place.unit_attribute().filter(|name| !kept.contains(name))
                && let Standing::Context(kind) = place.standing()?
                && !matches!(self.conversion(kind), Ok(None))
                && let Some(unit) = self.from.find(kind).ok().flatten().and_then(|unit| unit.id)
                // A formula holds only for the numbers that it was written for.
                && (instance.text("Expression")?.is_some() || must_keep(unit_attribute)?)
            {
                kept.push(unit_attribute);
                restatement.changes.push((unit_attribute, unit.into()));
            }
        }

        for (attribute, value) in instance.attributes() {
            let unit_attribute = Place::new(instance, attribute.name(), None).unit_attribute();
            if unit_attribute.is_some_and(|name| kept.contains(&name)) {
                continue;
            }
            let mut field = Field {
                converter: self,
                instance,
                attribute,
                assumed: &mut restatement.assumed,
                last: None,
            };
            if attribute.name() == "ReferenceCurve" {
                field.treatment_of(of_reference_curve(instance))?.require_no_refusal(instance)?;
            }
            let converted = field.converted(value, named_in(attribute.ty()), 0)?;
            restatement.changes.extend(converted.map(|value| (attribute.name(), value)));
        }
        Ok(restatement)
    }

    /// `None` if the two units are the same.
    pub fn conversion(self, kind: &str) -> Result<Option<Conversion>, String> {
        let from = self.from.find(kind)?;
        let to = self.to.find(kind)?;
        let from_size = size_in(kind, from)?;
        let to_size = size_in(kind, to)?;
        let is_level = LEVELS.contains(&kind);
        if from_size.is_same_as(&to_size) || is_level && (from.is_none() || to.is_none()) {
            return Ok(None);
        }
        let scales = !is_level && !PERHAPS_LEVELS.contains(&kind);
        let conversion = from_size.conversion_to(&to_size).filter(|_| scales);
        conversion
            .map(Some)
            .ok_or_else(|| format!("its {kind} cannot be converted {}", self.describe(kind)))
    }

    fn describe(self, kind: &str) -> String {
        let [from, to] = [self.from, self.to].map(|units| name_of(units.find(kind).ok().flatten()));
        format!("from {} {from} to {} {to}", self.names[0], self.names[1])
    }
}

/// What becomes of the numbers in one place.
#[derive(Clone)]
enum Treatment {
    Keep,
    Scale(Conversion),
    /// Only zero is the same in any unit.
    RefuseAllButZero(String),
}

impl Treatment {
    fn require_no_refusal(self, instance: Instance<'_>) -> Result<()> {
        if let Self::RefuseAllButZero(why) = self { Err(instance.fault(why)) } else { Ok(()) }
    }
}

/// Converts one attribute.
struct Field<'c, 'm> {
    converter: Converter<'c>,
    instance: Instance<'m>,
    attribute: &'static Attribute,
    assumed: &'c mut Vec<Kind>,
    /// A list may have a million numbers of one measure, in one column.
    last: Option<(Option<&'static NamedType>, usize, Treatment)>,
}

impl Field<'_, '_> {
    /// `None` if it stays as it is.
    fn converted(
        &mut self,
        value: ValueRef<'_>,
        measure: Option<&'static NamedType>,
        column: usize,
    ) -> Result<Option<Value>> {
        match value {
            ValueRef::Typed(typed) => {
                let measure =
                    typed.named_type().ok_or_else(|| self.misfit(value, "of a known type"))?;
                let inner = self.converted(typed.value(), Some(measure), column)?;
                Ok(inner.map(|inner| Value::typed(typed.name(), inner)))
            }
            ValueRef::List(list) => {
                let is_a_row = self.attribute.name() == "RowCells";
                let mut elements = Vec::with_capacity(list.len());
                for (place, element) in list.iter().enumerate() {
                    elements.push(self.converted(
                        element,
                        measure,
                        if is_a_row { place } else { column },
                    )?);
                }
                let is_changed = elements.iter().any(Option::is_some);
                let elements = elements
                    .into_iter()
                    .zip(list)
                    .map(|(new, old)| new.unwrap_or_else(|| old.to_value()));
                Ok(is_changed.then(|| Value::List(elements.collect())))
            }
            ValueRef::Integer(_) if self.is_a_count(measure) => Ok(None),
            ValueRef::Integer(integer) => self.number(integer as f64, measure, column),
            ValueRef::Real(real) => self.number(real, measure, column),
            ValueRef::Invalid(_) | ValueRef::Dangling(_) => Err(self.misfit(value, "a value")),
            _ => Ok(None),
        }
    }

    fn misfit(&self, value: ValueRef<'_>, wanted: &str) -> express_runtime::Error {
        self.instance.misfit(self.attribute.name(), value, wanted)
    }

    /// Such as an index.
    fn is_a_count(&self, measure: Option<&'static NamedType>) -> bool {
        let mut ty = measure.map_or(self.attribute.ty(), NamedType::underlying).base();
        while let Type::Aggregate(aggregate) = ty {
            ty = aggregate.element.base();
        }
        matches!(ty, Type::Integer)
            && measure.is_none_or(|measure| !measure.name().ends_with("Measure"))
    }

    fn number(
        &mut self,
        old: f64,
        measure: Option<&'static NamedType>,
        column: usize,
    ) -> Result<Option<Value>> {
        let treatment = match &self.last {
            Some((known, at, treatment)) if *known == measure && *at == column => treatment.clone(),
            _ => {
                let place =
                    Place::new(self.instance, self.attribute.name(), measure).in_column(column);
                let treatment = self.treatment_of(place.standing()?)?;
                self.last.insert((measure, column, treatment)).2.clone()
            }
        };
        let new = match treatment {
            Treatment::Scale(conversion) => conversion.apply(old),
            Treatment::RefuseAllButZero(why) if old != 0.0 => return Err(self.instance.fault(why)),
            _ => return Ok(None),
        };
        let must_be_whole =
            measure.is_some_and(|measure| matches!(measure.underlying().base(), Type::Integer));
        match must_be_whole {
            _ if new == old => Ok(None),
            false if new.is_finite() => Ok(Some(new.into())),
            true if (new as i64) as f64 == new => Ok(Some((new as i64).into())),
            _ => Err(self.instance.fault(format!(
                "its {} would be {new}, which its type cannot hold",
                self.attribute.name()
            ))),
        }
    }

    fn treatment_of(&mut self, standing: Standing<'_>) -> Result<Treatment> {
        let Converter { from, to, .. } = self.converter;
        let (kinds, why): (Vec<&str>, _) = match standing {
            Standing::Unitless | Standing::Own(_) => return Ok(Treatment::Keep),
            Standing::Context(kind) | Standing::Difference(kind) => {
                self.note_if_assumed(kind);
                let conversion =
                    self.converter.conversion(kind).map_err(|why| self.instance.fault(why))?;
                return Ok(match (conversion, standing) {
                    (None, _) => Treatment::Keep,
                    (Some(by), Standing::Difference(_)) => {
                        Treatment::Scale(Conversion { offset: 0.0, ..by })
                    }
                    (Some(by), _) => Treatment::Scale(by),
                });
            }
            Standing::Entangled(kinds) => {
                kinds.iter().for_each(|kind| self.note_if_assumed(kind));
                (kinds.to_vec(), "")
            }
            Standing::Unknown => (from.kinds_with(to).collect(), ", whose unit is not known,"),
        };
        let changed =
            kinds.into_iter().find(|kind| !matches!(self.converter.conversion(kind), Ok(None)));
        Ok(changed.map_or(Treatment::Keep, |kind| {
            let between = self.converter.describe(kind);
            Treatment::RefuseAllButZero(format!(
                "its {}{why} cannot be converted {between}",
                self.attribute.name()
            ))
        }))
    }

    fn note_if_assumed(&mut self, kind: Kind) {
        let Converter { from, to, .. } = self.converter;
        let is_assumed = matches!((from.find(kind), to.find(kind)), (Ok(Some(_)), Ok(None)));
        if is_assumed && !LEVELS.contains(&kind) && !self.assumed.contains(&kind) {
            self.assumed.push(kind);
        }
    }
}
