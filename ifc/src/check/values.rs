//! Holds a property's values against its template: their types, enumerators and units.

use super::faults::measure_fault;
use super::sets::{Checker, ENUMERATOR, MEASURE_TYPE, UNIT};
use crate::properties::new_value::unit_of_another_kind;
use crate::properties::value::{PropertyValue, Reading, defining_place, read_value};
use crate::read::{Read, lineage, measure_of};
use crate::templates::data::PropertyTemplate;
use crate::units::assignment::{Stated, size_in};
use crate::units::place::{Place, Standing};
use crate::units::size::Size;
use express_runtime::schema::NamedType;
use express_runtime::{Result, Value, ValueRef};

const PRIMARY: usize = 0;
const SECONDARY: usize = 1;

impl<'m> Checker<'_, 'm> {
    pub(super) fn values(&mut self, template: &PropertyTemplate) -> Result<()> {
        let Reading { value, place, .. } = read_value(self.instance)?;
        let mut unit_place = PRIMARY;
        match value {
            PropertyValue::Single(value) => self.measure(template, PRIMARY, "value", &[value]),
            PropertyValue::List(values) => self.measure(template, PRIMARY, "value", &values),
            PropertyValue::Enumerated(values) => {
                self.enumerators(template, place, &values)?;
                self.measure(template, PRIMARY, "value", &values);
            }
            PropertyValue::Bounded { lower, upper, set_point } => {
                self.measure(template, PRIMARY, "lower bound", &[lower]);
                self.measure(template, PRIMARY, "set point", &[set_point]);
                let rank = if template.measures[SECONDARY].is_some() { SECONDARY } else { PRIMARY };
                self.measure(template, rank, "upper bound", &[upper]);
            }
            PropertyValue::Table { defining, defined, .. } => {
                self.measure(template, PRIMARY, "defining value", &defining);
                self.measure(template, SECONDARY, "defined value", &defined);
                self.unit(template, PRIMARY, defining_place(self.instance, &defining))?;
                unit_place = SECONDARY;
            }
            PropertyValue::Reference(target) => self.reference(template, target),
            PropertyValue::Quantity(_) | PropertyValue::Attribute(_) => {}
        }
        self.unit(template, unit_place, place)
    }

    /// The template's measure type, unless it has none or a faulty one.
    fn wanted<'t>(&mut self, template: &'t PropertyTemplate, place: usize) -> Option<&'t str> {
        if let Some(fault) = measure_fault(template, place, self.library.schema) {
            self.undecided(MEASURE_TYPE, &format!("its template is faulty: {fault}"));
            return None;
        }
        template.measures[place].as_deref()
    }

    fn measure(
        &mut self,
        template: &PropertyTemplate,
        place: usize,
        role: &str,
        values: &[ValueRef<'_>],
    ) {
        let mut given = values.iter().filter(|value| !matches!(value, ValueRef::Unset)).peekable();
        let Some(wanted) = given.peek().and_then(|_| self.wanted(template, place)) else { return };
        if let Some(wrong) = given
            .find(|value| !measure_of(**value).is_some_and(|found| self.stands_for(found, wanted)))
        {
            self.error(
                MEASURE_TYPE,
                format!("the {role} is {wrong}, but the measure type is {wanted}"),
            );
        }
    }

    /// A model of a release that lacks the measure type has the nearest that it can.
    fn stands_for(&self, found: &'static NamedType, wanted: &str) -> bool {
        let schema = self.instance.model().schema();
        let Some(wanted) = self.library.schema.named_type(wanted) else { return false };
        match lineage(wanted).find(|nearer| schema.named_type(nearer.name()).is_some()) {
            Some(nearest) => nearest.name() == found.name(),
            None => {
                std::mem::discriminant(wanted.underlying().base())
                    == std::mem::discriminant(found.underlying().base())
            }
        }
    }

    fn reference(&mut self, template: &PropertyTemplate, target: ValueRef<'_>) {
        let Some(target) = target.as_instance() else { return };
        let Some(wanted) = self.wanted(template, PRIMARY) else { return };
        if target.model().schema().entity(wanted).is_none() {
            self.undecided(MEASURE_TYPE, &format!("the model's schema has no {wanted}"));
        } else if !target.is_a(wanted) {
            self.error(
                MEASURE_TYPE,
                format!("it refers to {target:?}, but the measure type is {wanted}"),
            );
        }
    }

    fn enumerators(
        &mut self,
        template: &PropertyTemplate,
        place: Place<'m>,
        values: &[ValueRef<'_>],
    ) -> Result<()> {
        let Some(listed) = &template.enumerators else { return Ok(()) };
        let has_numbers = values.iter().any(|value| value.as_real().is_some());
        let unit = if has_numbers { place.stated(&*self.units()?)? } else { None };
        let units = [template.enumerator_unit.as_ref(), unit.as_ref()];
        let kind = place.kind()?.unwrap_or_default();
        // A wrong type has a finding of its own.
        let is = |listed: &Value, value: ValueRef<'_>| match (listed, value.as_real()) {
            (Value::Typed(_, listed), None) => **listed == value.untyped().to_value(),
            (Value::Typed(_, listed), Some(number)) => match **listed {
                Value::Real(listed) => is_same_amount(listed, number, kind, units),
                Value::Integer(listed) => is_same_amount(listed as f64, number, kind, units),
                _ => false,
            },
            _ => false,
        };
        for value in values.iter().filter(|value| !listed.iter().any(|listed| is(listed, **value)))
        {
            let unit = unit.as_ref().map(|unit| format!(", in {},", unit.name)).unwrap_or_default();
            self.error(ENUMERATOR, format!("{value}{unit} is not among the Enumerators"));
        }
        Ok(())
    }

    /// `rank` says which of the template's units the value is to be in.
    fn unit(&mut self, template: &PropertyTemplate, rank: usize, place: Place<'m>) -> Result<()> {
        if let Some((unit, kind)) = unit_of_another_kind(place)? {
            self.error(UNIT, format!("it is in {unit}, which is no {kind}"));
            return Ok(());
        }
        let Some(wanted) = &template.units[rank] else { return Ok(()) };
        if !matches!(place.standing()?, Standing::Own(_) | Standing::Context(_)) {
            return Ok(());
        }
        let unit = place.stated(&*self.units()?)?;
        let unreadable = |why| self.instance.fault(why);
        let size = unit.as_ref().map_or(Ok(&Size::ASSUMED), Stated::size).map_err(unreadable)?;
        let wanted_size = wanted.size().map_err(unreadable)?;
        // An enumerated value has no attribute for a unit, so any that it converts from will do.
        let converts = self.instance.is_a("IfcPropertyEnumeratedValue")
            && unit.is_some()
            && size.conversion_to(wanted_size).is_some();
        if !converts && !size.is_same_as(wanted_size) {
            let unit = unit.as_ref().map_or("no stated unit", |unit| &unit.name);
            self.error(
                UNIT,
                format!("it is in {unit}, but its template's unit is {}", wanted.name),
            );
        }
        Ok(())
    }
}

/// `units` are those of the two numbers. Where one is not stated, the same number will do too.
fn is_same_amount(listed: f64, chosen: f64, kind: &str, units: [Option<&Stated>; 2]) -> bool {
    let [Ok(listed_size), Ok(chosen_size)] = units.map(|unit| size_in(kind, unit)) else {
        return false;
    };
    if listed == chosen
        && (units.iter().any(Option::is_none) || listed_size.is_same_as(&chosen_size))
    {
        return true;
    }
    let converted =
        listed_size.conversion_to(&chosen_size).filter(|_| !listed_size.is_same_as(&chosen_size));
    converted.is_some_and(|by| {
        (by.apply(listed) - chosen).abs() <= 1e-9 * chosen.abs().max(by.offset.abs())
    })
}
