//! The parameters of curves and surfaces, whose unit depends on what they lie on.

use super::measures::{ANGLE, Kind, LENGTH};
use super::place::Standing;
use crate::read::Read;
use express_runtime::Instance;

const ENTANGLED: Standing<'_> = Standing::Entangled(&[LENGTH, ANGLE]);

pub fn on_curve(curve: Option<Instance<'_>>) -> Standing<'static> {
    let untrimmed =
        std::iter::successors(curve, |outer| outer.link("BasisCurve").ok()?).take(16).last();
    let Some(curve) = untrimmed else { return ENTANGLED };
    // A line's own vector has its scale, and the others count their segments.
    let is_plain = |basis: Instance<'_>| {
        ["IfcLine", "IfcPolyline", "IfcBSplineCurve", "IfcIndexedPolyCurve"]
            .iter()
            .any(|entity| basis.is_a(entity))
    };
    if curve.is_a("IfcConic") {
        Standing::Context(ANGLE)
    } else if is_plain(curve) {
        Standing::Unitless
    } else if curve.entity_name() == "IfcCompositeCurve" {
        let parts = curve.closure();
        if parts.iter().any(|part| part.is_a("IfcCurveSegment") || part.is_a("IfcPcurve")) {
            ENTANGLED
        } else if parts.iter().any(|part| part.is_a("IfcConic")) {
            Standing::Entangled(&[ANGLE])
        } else {
            Standing::Unitless
        }
    } else {
        ENTANGLED
    }
}

pub fn on_surface(surface: Option<Instance<'_>>, on_a_cylinder: Kind) -> Standing<'static> {
    match surface {
        Some(surface) if surface.is_a("IfcPlane") => Standing::Context(LENGTH),
        Some(surface) if surface.is_a("IfcCylindricalSurface") => Standing::Context(on_a_cylinder),
        Some(surface) if surface.is_a("IfcBSplineSurface") => Standing::Unitless,
        _ => ENTANGLED,
    }
}

/// The points of a curve on a surface are parameters, which only on a plane are lengths.
pub fn of_reference_curve(instance: Instance<'_>) -> Standing<'static> {
    let surface = instance.link("BasisSurface").ok().flatten();
    if surface.is_some_and(|surface| surface.is_a("IfcPlane")) {
        Standing::Unitless
    } else {
        ENTANGLED
    }
}
