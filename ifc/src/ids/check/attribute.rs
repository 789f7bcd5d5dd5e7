//! The attribute facet.

use super::value::{InUnit, found, is_a_value};
use super::{Checker, Outcome};
use crate::ids::restriction::{Restriction, Truth, all, brief};
use crate::read::{Read, measure_of, named_in};
use crate::units::place::{Place, Standing};
use express_runtime::schema::{Attribute, NamedType};
use express_runtime::{Instance, ValueRef};

impl<'m> Checker<'m> {
    pub(super) fn attribute(
        &self,
        instance: Instance<'m>,
        name: &Restriction,
        wanted: Option<&Restriction>,
    ) -> Outcome {
        let declared = instance.entities().iter().flat_map(|entity| entity.own_attributes());
        let explicit = declared
            .filter(|attribute| attribute.is_in_file() && attribute.original() == **attribute);
        let mut given = Vec::new();
        for attribute in explicit {
            let value = match name.names(attribute.name()) {
                Ok(false) => continue,
                Ok(true) => instance.field(attribute.name()).map_err(|error| error.to_string()),
                Err(why) => Err(why),
            };
            match value {
                Ok(ValueRef::Unset | ValueRef::Derived) => {}
                Ok(damaged @ (ValueRef::Invalid(_) | ValueRef::Dangling(_))) => {
                    return Outcome::Unknown(
                        instance.misfit(attribute.name(), damaged, "a value").to_string(),
                    );
                }
                Ok(value) => given.push((*attribute, value)),
                Err(why) => return Outcome::Unknown(why),
            }
        }
        if given.is_empty() {
            return Outcome::absent("no value");
        }

        let mut shown = Vec::new();
        let set: Vec<_> =
            given.iter().filter(|(attribute, value)| is_a_value(*value, attribute.ty())).collect();
        let fits = |(attribute, value): &&(&'static Attribute, ValueRef<'m>)| -> Truth {
            let Some(wanted) = wanted else { return Ok(true) };
            let measure = measure_of(*value).or_else(|| named_in(attribute.ty()));
            let seen = found(*value, measure, attribute.ty(), || {
                self.unit_of(instance, attribute, measure)
            })?;
            shown.extend(seen.map(|seen| format!("{} = {seen}", attribute.name())));
            seen.map_or(Ok(false), |seen| wanted.allows(seen))
        };
        let truth = all(set.iter().map(fits).chain([Ok(!set.is_empty())]));
        let as_stored =
            given.iter().map(|(attribute, value)| format!("{} = {value}", attribute.name()));
        Outcome::present(truth, || {
            if shown.is_empty() { brief(as_stored) } else { brief(shown.into_iter()) }
        })
    }

    fn unit_of(
        &self,
        instance: Instance<'m>,
        attribute: &'static Attribute,
        measure: Option<&'static NamedType>,
    ) -> Result<Option<InUnit>, String> {
        let place = Place::new(instance, attribute.name(), measure);
        let read = || {
            let standing = match place.standing()? {
                Standing::Unitless => return Ok(None),
                Standing::Unknown if place.kind()?.is_none() => return Ok(None),
                Standing::Unknown | Standing::Entangled(_) => {
                    return Err(instance.fault(format!(
                        "it is not known what unit its {} is in",
                        attribute.name()
                    )));
                }
                known => known,
            };
            let reader = self.reader.as_ref().map_err(|why| instance.fault(why))?;
            let is_a_difference = matches!(standing, Standing::Difference(_));
            let stated = place.stated(&*reader.units_around(instance)?)?;
            Ok(stated.map(|stated| InUnit { stated, kind: None, is_a_difference }))
        };
        read().map_err(|error: express_runtime::Error| error.to_string())
    }
}
