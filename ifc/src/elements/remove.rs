//! Takes elements out of a model, and leaves it as valid as it was.

use super::belongings::{CONTENTS, DESCRIPTIONS, FEATURES, LISTS, PARTS, below, objects, reached};
use super::placement::bridge_unused;
use crate::read::{Read, ids, label, targets};
use express_runtime::schema::Attribute;
use express_runtime::{AnyModel, Error, ErrorKind, Finding, Id, Instance, Result, Validator};
use foldhash::HashSet;

/// These serve the whole model, whether or not anything uses them.
const KEPT: [&str; 4] = [
    "IfcObjectDefinition",
    "IfcOwnerHistory",
    "IfcPropertyTemplateDefinition",
    "IfcRepresentationContext",
];

type Instances<'m> = HashSet<Instance<'m>>;

/// Removes objects with their openings, parts and ports, their relationships, and all that only
/// they used: shapes, styles, property sets and materials. Returns what was removed, in file order.
///
/// Types, templates and representation contexts stay. So does a door whose wall is removed, where
/// it was. A storey or space is removed only together with all that is in it.
///
/// # Errors
/// If one is no object or type, if the model is incomplete, or if what stays would have a new
/// error. Nothing is then changed.
pub fn remove<T>(
    model: &mut AnyModel,
    elements: impl IntoIterator<Item = Id<T>>,
) -> Result<Vec<Id>> {
    if !model.is_complete() {
        return Err(Error::new(
            ErrorKind::Loss,
            "this needs the whole model, and there is text that was not read",
        ));
    }
    let leaving =
        with_what_only_they_use(with_relationships(with_parts(objects(model, elements)?)?)?)?;
    let removed = ids(leaving.iter().copied());
    let neighbours = leaving.iter().flat_map(|gone| [gone.references(), gone.referrers()].concat());
    let neighbours =
        reached(neighbours.filter(|other| !leaving.contains(other)).collect(), &|staying| {
            Ok(Vec::from_iter(staying.link("PlacementRelTo").ok().flatten()))
        })?;
    let neighbours = ids(neighbours);

    let validator = Validator::new(model.schema()).skip("IfcRoot.UR1")?;
    let before = validator.validate_instances(model, neighbours.iter().copied())?;
    let key = |error: &Finding| {
        (error.instance(), error.code(), error.rule().map(str::to_owned), error.attribute())
    };
    let known: HashSet<_> = before.errors().map(key).collect();
    model.transaction(|model| {
        let placed = neighbours
            .iter()
            .filter_map(|id| model.instance(*id).ok())
            .filter(|other| other.is_a("IfcLocalPlacement"));
        let mut gone = [removed.clone(), ids(placed.flat_map(Instance::closure))].concat();
        model.detach_and_remove_all(removed)?;
        bridge_unused(model, &neighbours)?;

        let is_there = |id: &Id| model.instance(*id).is_ok();
        let after =
            validator.validate_instances(model, neighbours.iter().copied().filter(is_there))?;
        if let Some(error) = after.errors().find(|error| !known.contains(&key(error))) {
            return Err(Error::new(
                ErrorKind::InUse,
                format!("removing it would leave this {error}"),
            ));
        }
        gone.retain(|id| !is_there(id));
        gone.sort_unstable();
        gone.dedup();
        Ok(gone)
    })
}

fn with_parts(named: Vec<Instance<'_>>) -> Result<Vec<Instance<'_>>> {
    let is_a_place = |object: Instance<'_>| {
        ["IfcSpatialStructureElement", "IfcSpatialElement", "IfcProject", "IfcContext"]
            .iter()
            .any(|entity| object.is_a(entity))
    };
    let ways = [FEATURES, PARTS].concat();
    let all = reached(named, &|whole| {
        if is_a_place(whole) { Ok(Vec::new()) } else { below(whole, &ways) }
    })?;
    let leaving: Instances<'_> = all.iter().copied().collect();
    for &place in all.iter().filter(|object| is_a_place(**object)) {
        let inside = below(place, &[&PARTS[..], &[CONTENTS]].concat())?;
        if let Some(staying) = inside.into_iter().find(|object| !leaving.contains(object)) {
            let message = format!("{} is still in {}", label(staying), label(place));
            return Err(place.locate(Error::new(ErrorKind::InUse, message)));
        }
    }
    Ok(all)
}

/// A relationship goes once it has nothing left on one side, and so does a group that must have one.
fn with_relationships(objects: Vec<Instance<'_>>) -> Result<Instances<'_>> {
    let mut leaving: Instances<'_> = objects.iter().copied().collect();
    let mut latest = objects;
    while !latest.is_empty() {
        let users =
            reached(
                latest.iter().flat_map(|gone| gone.referrers()).collect(),
                &|_| Ok(Vec::new()),
            )?;
        let is_a_side = |attribute: &Attribute| {
            !attribute.is_optional() || attribute.name().starts_with("Relat")
        };
        let has_lost_a_side = |relation: &Instance<'_>| {
            let mut sides = relation
                .attributes()
                .filter(|(attribute, _)| is_a_side(attribute))
                .map(|(_, value)| targets(value));
            sides.any(|side| !side.is_empty() && side.iter().all(|target| leaving.contains(target)))
        };
        let relations = users
            .into_iter()
            .filter(|user| user.is_a("IfcRelationship") && !leaving.contains(user));
        latest = relations.filter(has_lost_a_side).collect();
        let is_ifc2x3 =
            |relation: &&Instance<'_>| relation.model().schema().entity("IfcContext").is_none();
        let groups = latest
            .iter()
            .filter(is_ifc2x3)
            .filter_map(|relation| relation.link("RelatingGroup").ok()?);
        latest.extend(groups.collect::<Vec<_>>());
        latest.retain(|found| leaving.insert(*found));
    }
    Ok(leaving)
}

/// Whether the attribute only says what `user` describes, which is no use of that.
fn is_an_anchor(user: Instance<'_>, attribute: &Attribute) -> bool {
    let is_it = |entry: &&str| {
        entry
            .strip_suffix(attribute.name())
            .and_then(|start| start.strip_suffix('.'))
            .is_some_and(|entity| user.is_a(entity))
    };
    DESCRIPTIONS.iter().chain(&LISTS).any(is_it)
}

/// What an instance describes, or else what it uses.
fn referred_to(user: Instance<'_>, by_anchors: bool) -> Vec<Instance<'_>> {
    if user.entities().is_empty() {
        return if by_anchors { Vec::new() } else { user.references() };
    }
    let values = user.attributes().map(|(attribute, value)| (attribute, targets(value)));
    let wanted = values.filter(|(attribute, found)| {
        !found.is_empty() && is_an_anchor(user, attribute) == by_anchors
    });
    wanted.flat_map(|(_, found)| found).collect()
}

fn with_what_only_they_use(doomed: Instances<'_>) -> Result<Instances<'_>> {
    let may_describe = |user: &Instance<'_>| {
        DESCRIPTIONS
            .iter()
            .chain(&LISTS)
            .any(|entry| entry.split('.').next().is_some_and(|entity| user.is_a(entity)))
    };
    let candidates = reached(doomed.iter().copied().collect(), &|instance| {
        let mut next = referred_to(instance, false);
        next.retain(|target| !KEPT.iter().any(|entity| target.is_a(entity)));
        next.extend(instance.referrers().into_iter().filter(may_describe));
        Ok(next)
    })?;
    let mut leaving: Instances<'_> = candidates.iter().copied().collect();

    // Every user that describes is a candidate, so any other is a use. A description stays with its subject.
    let stays = |instance: &Instance<'_>| {
        instance.referrers().iter().any(|user| !leaving.contains(user))
            || referred_to(*instance, true).iter().any(|subject| !leaving.contains(subject))
            || may_describe(instance) && is_about_nothing(*instance)
    };
    let mut staying: Vec<_> = candidates.iter().copied().filter(stays).collect();
    while let Some(instance) = staying.pop() {
        if !doomed.contains(&instance) && leaving.remove(&instance) {
            staying.extend(referred_to(instance, false));
            let users = instance
                .referrers()
                .into_iter()
                .filter(|user| leaving.contains(user) && may_describe(user));
            staying.extend(users.filter(|user| referred_to(*user, true).contains(&instance)));
        }
    }
    Ok(leaving)
}

/// Such as a style that is in nothing and for nothing, and was reached only as a user of another.
fn is_about_nothing(description: Instance<'_>) -> bool {
    referred_to(description, true).is_empty() && description.referrers().is_empty()
}
