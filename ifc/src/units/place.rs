//! The one answer to which unit a value is in.

use super::assignment::{Stated, Units};
use super::measures::{ANGLE, Kind, LENGTH, kind_of};
use super::parameters::{on_curve, on_surface};
use super::roles::Role;
use super::unit::Unit;
use crate::read::Read;
use express_runtime::schema::NamedType;
use express_runtime::{Instance, Result};

/// Where a value stands.
#[derive(Clone, Copy)]
pub struct Place<'m> {
    instance: Instance<'m>,
    attribute: &'m str,
    /// The value's type, if it has a named one.
    measure: Option<&'static NamedType>,
    /// Its place in a table's row.
    column: usize,
}

#[derive(Clone, Copy)]
pub enum Standing<'m> {
    /// It is the same in any units.
    Unitless,
    /// Its property, enumeration, column or the like states its unit.
    Own(Unit<'m>),
    /// It is in the unit of this kind that holds around it.
    Context(Kind),
    /// As `Context`, for a difference of two such values.
    Difference(Kind),
    /// It holds only while these kinds of unit stay the same.
    Entangled(&'static [Kind]),
    /// Nothing is known of this place.
    Unknown,
}

impl<'m> Place<'m> {
    pub fn new(
        instance: Instance<'m>,
        attribute: &'m str,
        measure: Option<&'static NamedType>,
    ) -> Self {
        Self { instance, attribute, measure, column: 0 }
    }

    pub fn in_column(self, column: usize) -> Self {
        Self { column, ..self }
    }

    /// The attribute beside it that could state its unit.
    pub fn unit_attribute(self) -> Option<&'static str> {
        match Role::of(self.instance.entities(), self.attribute)? {
            Role::Beside(unit) => Some(unit),
            _ => None,
        }
    }

    /// Its unit, in a model whose units around it are `units`.
    pub fn unit(self, units: &Units) -> Result<Option<Unit<'m>>> {
        match self.standing()? {
            Standing::Own(unit) => Ok(Some(unit)),
            standing => {
                let id = self.in_context(standing, units)?.and_then(|unit| unit.id);
                id.map(|id| self.instance.model().instance(id).map(Unit)).transpose()
            }
        }
    }

    /// As `unit`, apart from the model.
    pub fn stated(self, units: &Units) -> Result<Option<Stated>> {
        match self.standing()? {
            Standing::Own(unit) => Ok(Some(Stated::of(unit))),
            standing => Ok(self.in_context(standing, units)?.cloned()),
        }
    }

    fn in_context<'u>(
        self,
        standing: Standing<'_>,
        units: &'u Units,
    ) -> Result<Option<&'u Stated>> {
        let (Standing::Context(kind) | Standing::Difference(kind)) = standing else {
            return Ok(None);
        };
        units
            .find(kind)
            .map_err(|why| self.instance.fault(format!("its unit is not certain: {why}")))
    }

    pub fn standing(self) -> Result<Standing<'m>> {
        let instance = self.instance;
        let Some(role) = Role::of(instance.entities(), self.attribute) else {
            return Ok(Standing::Unknown);
        };
        let is_a_parameter =
            self.measure.is_some_and(|measure| measure.name() == "IfcParameterValue");
        match role {
            Role::Pure => Ok(Standing::Unitless),
            Role::Length => Ok(Standing::Context(LENGTH)),
            Role::Entangled => Ok(Standing::Entangled(&[LENGTH])),
            Role::Beside(unit) => self.own_or_by_measure(instance.link(unit)?),
            Role::Chosen => {
                self.own_or_by_measure(unit_of(instance.link("EnumerationReference")?)?)
            }
            Role::Listed => self.own_or_by_measure(enumeration_unit(instance)?),
            Role::Offered => self.own_or_by_measure(
                unit_of(instance.link("Enumerators")?)?.or(instance.link("PrimaryUnit")?),
            ),
            Role::Cell => self.own_or_by_measure(agreed_unit(instance, "IfcTable", |table| {
                column_unit(table, self.column)
            })?),
            Role::Sample => {
                self.own_or_by_measure(agreed_unit(instance, "IfcTimeSeries", |series| {
                    series.link("Unit")
                })?)
            }
            Role::Difference => Ok(self.kind()?.map_or(Standing::Unitless, Standing::Difference)),
            Role::Point => Ok(point_standing(instance)),
            Role::Along(curve) if is_a_parameter => Ok(on_curve(instance.link(curve)?)),
            Role::SurfaceU => Ok(on_surface(instance.link("BasisSurface")?, ANGLE)),
            Role::SurfaceV => Ok(on_surface(instance.link("BasisSurface")?, LENGTH)),
            Role::Along(_) | Role::Measure => self.own_or_by_measure(None),
        }
    }

    /// The kind of unit that its type calls for.
    pub fn kind(self) -> Result<Option<Kind>> {
        self.measure.map_or(Ok(None), kind_of).map_err(|why| self.instance.fault(why))
    }

    fn own_or_by_measure(self, own_unit: Option<Instance<'m>>) -> Result<Standing<'m>> {
        match own_unit {
            Some(unit) => Ok(Standing::Own(Unit(unit))),
            None => Ok(self.kind()?.map_or(Standing::Unitless, Standing::Context)),
        }
    }
}

fn unit_of(holder: Option<Instance<'_>>) -> Result<Option<Instance<'_>>> {
    holder.map_or(Ok(None), |holder| holder.link("Unit"))
}

/// A property that chooses from an enumeration knows nothing of any template's `PrimaryUnit`.
fn enumeration_unit(enumeration: Instance<'_>) -> Result<Option<Instance<'_>>> {
    match enumeration.link("Unit")? {
        None if !enumeration.referrers().iter().any(|user| user.is_a("IfcProperty")) => {
            agreed_unit(enumeration, "IfcPropertyTemplate", |template| template.link("PrimaryUnit"))
        }
        unit => Ok(unit),
    }
}

fn column_unit(table: Instance<'_>, column: usize) -> Result<Option<Instance<'_>>> {
    let column = table.field("Columns")?.as_list().and_then(|columns| columns.get(column));
    let read =
        |column: express_runtime::ValueRef<'_>| table.misfit("Columns", column, "an instance");
    unit_of(column.map(|column| column.as_instance().ok_or_else(|| read(column))).transpose()?)
}

/// The unit that every user of one entity gives to an instance.
fn agreed_unit<'m>(
    instance: Instance<'m>,
    entity: &str,
    unit_from: impl Fn(Instance<'m>) -> Result<Option<Instance<'m>>>,
) -> Result<Option<Instance<'m>>> {
    let mut users = instance.referrers().into_iter().filter(|user| user.is_a(entity));
    let Some(first) = users.next() else { return Ok(None) };
    let unit = unit_from(first)?;
    for user in users {
        let agrees = match (unit, unit_from(user)?) {
            (Some(one), Some(other)) => Stated::of(Unit(one)).is_same_as(&Stated::of(Unit(other))),
            (one, other) => one == other,
        };
        if !agrees {
            return Err(instance.fault(format!("{first:?} and {user:?} give it different units")));
        }
    }
    Ok(unit)
}

fn point_standing(point: Instance<'_>) -> Standing<'_> {
    let is_flat = point
        .field("Coordinates")
        .is_ok_and(|list| list.as_list().is_some_and(|list| list.len() == 2));
    let users = if is_flat { point.referrers() } else { Vec::new() };
    let places_a_texture = |user: &&Instance<'_>| {
        user.is_a("IfcCartesianTransformationOperator2D")
            && user.referrers().iter().any(|outer| outer.is_a("IfcSurfaceTexture"))
    };
    match users.iter().filter(places_a_texture).count() {
        0 => Standing::Context(LENGTH),
        count if count == users.len() => Standing::Unitless,
        _ => Standing::Entangled(&[LENGTH]),
    }
}
