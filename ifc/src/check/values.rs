//! Holds a property's values against its template: their types, enumerators and units.

use super::faults::measure_fault;
use super::sets::{Checker, ENUMERATOR, MEASURE_TYPE, UNIT};
use crate::properties::{PropertyValue, read_value};
use crate::read::{lineage, measure_of};
use crate::templates::data::PropertyTemplate;
use crate::units::{Size, Unit, kind_of};
use express_runtime::schema::NamedType;
use express_runtime::{Result, Value, ValueRef};

const PRIMARY: usize = 0;
const SECONDARY: usize = 1;

impl<'m> Checker<'_, 'm> {
    pub(super) fn values(&mut self, template: &PropertyTemplate) -> Result<()> {
        let (value, measure, unit) = read_value(self.instance)?;
        let mut unit_place = PRIMARY;
        match value {
            PropertyValue::Single(value) => self.measure(template, PRIMARY, "value", &[value]),
            PropertyValue::List(values) => self.measure(template, PRIMARY, "value", &values),
            PropertyValue::Enumerated(values) => {
                self.enumerators(template, &values);
                self.measure(template, PRIMARY, "value", &values);
            }
            PropertyValue::Bounded { lower, upper, set_point } => {
                self.measure(template, PRIMARY, "lower bound", &[lower]);
                self.measure(template, PRIMARY, "set point", &[set_point]);
                let place =
                    if template.measures[SECONDARY].is_some() { SECONDARY } else { PRIMARY };
                self.measure(template, place, "upper bound", &[upper]);
            }
            PropertyValue::Table { defining, defining_unit, defined } => {
                self.measure(template, PRIMARY, "defining value", &defining);
                self.measure(template, SECONDARY, "defined value", &defined);
                let defining_measure = defining.first().and_then(|own| measure_of(*own));
                self.unit(template, PRIMARY, defining_measure, defining_unit)?;
                unit_place = SECONDARY;
            }
            PropertyValue::Reference(target) => self.reference(template, target),
            PropertyValue::Quantity(_) | PropertyValue::Attribute(_) => {}
        }
        self.unit(template, unit_place, measure, unit)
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
        let mut given = values.iter().filter(|own| !matches!(own, ValueRef::Unset)).peekable();
        let Some(wanted) = given.peek().and_then(|_| self.wanted(template, place)) else { return };
        if let Some(wrong) =
            given.find(|own| !measure_of(**own).is_some_and(|own| self.stands_for(own, wanted)))
        {
            self.error(
                MEASURE_TYPE,
                format!("the {role} is {wrong}, but the measure type is {wanted}"),
            );
        }
    }

    /// A model of a release that lacks the measure type has the nearest that it can.
    fn stands_for(&self, own: &'static NamedType, wanted: &str) -> bool {
        let schema = self.instance.model().schema();
        let Some(wanted) = self.library.schema.named_type(wanted) else { return false };
        match lineage(wanted).find(|nearer| schema.named_type(nearer.name()).is_some()) {
            Some(nearest) => nearest.name() == own.name(),
            None => {
                std::mem::discriminant(wanted.underlying().base())
                    == std::mem::discriminant(own.underlying().base())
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

    fn enumerators(&mut self, template: &PropertyTemplate, values: &[ValueRef<'_>]) {
        let Some(listed) = &template.enumerators else { return };
        // A wrong type has a finding of its own.
        let is = |listed: &Value, value: ValueRef<'_>| match listed {
            Value::Typed(_, listed) => **listed == value.untyped().to_value(),
            _ => false,
        };
        for value in values.iter().filter(|value| !listed.iter().any(|own| is(own, **value))) {
            self.error(ENUMERATOR, format!("{value} is not among the Enumerators"));
        }
    }

    fn unit(
        &mut self,
        template: &PropertyTemplate,
        place: usize,
        measure: Option<&'static NamedType>,
        own: Option<Unit<'m>>,
    ) -> Result<()> {
        let kind = measure.and_then(kind_of);
        if let (Some(unit), Some(kind)) = (own, &kind)
            && ![kind, "USERDEFINED"].contains(&unit.kind()?)
        {
            self.error(UNIT, format!("it is in {unit}, which is no {kind}"));
            return Ok(());
        }
        let Some((name, size)) = &template.units[place] else { return Ok(()) };
        let unit = match (own, kind) {
            (None, Some(kind)) => self.units()?.of_kind(&kind),
            (None, None) => return Ok(()),
            (own, _) => own,
        };
        if !unit.map_or(Ok(Size::ONE), Unit::size)?.is_same_as(size) {
            let unit = unit.map_or("no stated unit".to_owned(), |own| own.to_string());
            self.error(UNIT, format!("it is in {unit}, but its template's unit is {name}"));
        }
        Ok(())
    }
}
