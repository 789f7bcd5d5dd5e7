//! In IFC2X3 a placement must place a product. So where only other placements still use one, they
//! are restated without it.

use crate::read::Read;
use express_runtime::schema::{Bound, Type};
use express_runtime::{AnyModel, Draft, Id, Instance, Result, View};
use std::array::from_fn;

/// Deeper than any real placement.
const MAX_DEPTH: usize = 256;

type Vector = [f64; 3];

#[derive(Clone, Copy)]
struct Frame {
    origin: Vector,
    x: Vector,
    z: Vector,
}

/// Removes those of `placements` that place no product and must.
pub fn bridge_unused(model: &mut AnyModel, placements: &[Id]) -> Result<()> {
    let attributes = model
        .schema()
        .entity("IfcObjectPlacement")
        .into_iter()
        .flat_map(|entity| entity.own_attributes());
    let is_required = |ty: &Type| !matches!(ty, Type::Aggregate(aggregate) if matches!(aggregate.low, Bound::At(0)));
    if !attributes
        .into_iter()
        .any(|inverse| inverse.name() == "PlacesObject" && is_required(inverse.ty()))
    {
        return Ok(());
    }
    let is_unused = |placement: &Instance<'_>| {
        placement.is_a("IfcLocalPlacement") && placement.inverse("PlacesObject").next().is_none()
    };
    let mut unused = Vec::new();
    let mut restated = Vec::new();
    for placement in placements.iter().filter_map(|id| model.instance(*id).ok()).filter(is_unused) {
        unused.push(placement.instance_id());
        for inner in placement.inverse("ReferencedByPlacements").filter(|inner| !is_unused(inner)) {
            let mut frame = Frame::of(inner)?;
            let mut outer = Some(placement);
            let mut depth = 0;
            while let Some(between) = outer.filter(is_unused) {
                depth += 1;
                if depth > MAX_DEPTH {
                    return Err(inner.fault(format!(
                        "placements nest past the limit of {MAX_DEPTH} levels, or in a cycle"
                    )));
                }
                frame = Frame::of(between)?.place(frame);
                outer = between.link("PlacementRelTo")?;
            }
            let old = inner.required_link("RelativePlacement")?.instance_id();
            restated.push((inner.instance_id(), old, frame, outer.map(|kept| kept.instance_id())));
        }
    }

    for (placement, old, frame, outer) in restated {
        let axes = frame.add_to(model)?;
        model.set(placement, "RelativePlacement", axes)?;
        model.set(placement, "PlacementRelTo", outer)?;
        unused.extend(model.instance(old)?.referrers().is_empty().then_some(old));
    }
    model.remove_deep(unused).map(drop)
}

impl Frame {
    fn of(placement: Instance<'_>) -> Result<Self> {
        let axes = placement.required_link("RelativePlacement")?;
        let vector = |attribute, list| -> Result<Option<Vector>> {
            let Some(holder) = axes.link(attribute)? else { return Ok(None) };
            let values = holder.elements(list)?;
            let number = |axis: usize| values.get(axis).map_or(Some(0.0), |value| value.as_real());
            let [Some(x), Some(y), Some(z)] = from_fn(number) else {
                return Err(holder.fault("it has what is no number"));
            };
            Ok(Some([x, y, z]))
        };
        let z = unit(vector("Axis", "DirectionRatios")?.unwrap_or([0.0, 0.0, 1.0]));
        let by_default = if z[1] == 0.0 && z[2] == 0.0 { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] };
        let towards = vector("RefDirection", "DirectionRatios")?.unwrap_or(by_default);
        let x = unit(cross(cross(z, towards), z));
        let origin =
            vector("Location", "Coordinates")?.filter(|_| x.iter().all(|ratio| ratio.is_finite()));
        Ok(Self {
            origin: origin
                .ok_or_else(|| axes.fault("it has no location, or its axes are parallel"))?,
            x,
            z,
        })
    }

    /// `inner`, which is relative to this, as relative to what this is.
    fn place(self, inner: Self) -> Self {
        let y = cross(self.z, self.x);
        let turned = |vector: Vector| -> Vector {
            from_fn(|axis| {
                self.x[axis] * vector[0] + y[axis] * vector[1] + self.z[axis] * vector[2] + 0.0
            })
        };
        let offset = turned(inner.origin);
        Self {
            origin: from_fn(|axis| self.origin[axis] + offset[axis]),
            x: turned(inner.x),
            z: turned(inner.z),
        }
    }

    fn add_to(self, model: &mut AnyModel) -> Result<Id> {
        let origin = model
            .create(Draft::new().entity("IfcCartesianPoint").set("Coordinates", self.origin))?;
        let mut direction = |ratios: Vector| {
            model.create(Draft::new().entity("IfcDirection").set("DirectionRatios", ratios))
        };
        let axes = Draft::new().entity("IfcAxis2Placement3D").set("Location", origin);
        let axes = axes.set("Axis", direction(self.z)?).set("RefDirection", direction(self.x)?);
        model.create(axes)
    }
}

fn cross(one: Vector, other: Vector) -> Vector {
    from_fn(|axis| {
        let [next, last] = [1, 2].map(|step| (axis + step) % 3);
        one[next] * other[last] - one[last] * other[next]
    })
}

fn unit(vector: Vector) -> Vector {
    let length = vector.iter().map(|ratio| ratio * ratio).sum::<f64>().sqrt();
    vector.map(|ratio| ratio / length)
}
