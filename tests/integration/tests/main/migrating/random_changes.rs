//! Invariant: each old value is in the result with the same meaning, or is a loss, and never both.
//!
//! The reference keeps schemas and models as plain lists, and compares values as text.

use super::{mapping, migrate, schemas};
use express_runtime::{AnyModel, ValueRef};
use fastrand::Rng;

const TYPES: [&str; 10] = [
    "INTEGER",
    "REAL",
    "STRING",
    "colour",
    "shade",
    "reading",
    "weight",
    "LIST OF REAL",
    "LIST OF INTEGER",
    "base",
];
const DECLARATIONS: &str = "TYPE colour = ENUMERATION OF (red, green, blue); END_TYPE;
    TYPE shade = ENUMERATION OF (green, blue); END_TYPE; TYPE weight = REAL; END_TYPE;
    TYPE remark = STRING; END_TYPE; TYPE reading = SELECT (weight, remark); END_TYPE;";

#[derive(Clone)]
struct Entity {
    name: String,
    /// Its name in the old schema.
    origin: String,
    /// The name, the type, and the old attribute that the mapping says it is.
    attributes: Vec<(String, &'static str, Option<String>)>,
}

fn schema_text(entities: &[Entity]) -> String {
    let of_entity = |entity: &Entity| {
        let attributes =
            entity.attributes.iter().map(|(name, ty, _)| format!("{name} : OPTIONAL {ty};"));
        format!(
            "ENTITY {} SUBTYPE OF (base); {} END_ENTITY;",
            entity.name,
            attributes.collect::<String>()
        )
    };
    let all: String = entities.iter().map(of_entity).collect();
    format!("{DECLARATIONS} ENTITY base ABSTRACT; END_ENTITY; {all}")
}

fn random_schema(rng: &mut Rng) -> Vec<Entity> {
    let entity = |place: usize| {
        let attribute = |index| {
            (format!("a{index}"), TYPES[rng.usize(..TYPES.len())], Some(format!("a{index}")))
        };
        let name = format!("e{place}");
        Entity { origin: name.clone(), name, attributes: (0..place + 1).map(attribute).collect() }
    };
    (0..4).map(entity).collect()
}

/// The changed schema, and the blocks of a mapping that tells of some of its renames.
fn changed(rng: &mut Rng, old: &[Entity]) -> (Vec<Entity>, String) {
    let mut new = old.to_vec();
    for step in 0..rng.usize(1..5) {
        let place = rng.usize(..new.len());
        let entity = &mut new[place];
        let index = rng.usize(..entity.attributes.len().max(1));
        let ty = TYPES[rng.usize(..TYPES.len())];
        match (rng.u8(..7), entity.attributes.get_mut(index)) {
            (0, Some(_)) => _ = entity.attributes.remove(index),
            (1, Some((name, kept, _))) if name.starts_with('a') => *kept = ty,
            (2, Some(attribute)) => {
                *attribute =
                    (format!("n{step}"), attribute.1, attribute.2.take().filter(|_| rng.bool()))
            }
            (3, _) => entity.attributes.insert(index, (format!("n{step}"), ty, None)),
            (4, _) => rng.shuffle(&mut entity.attributes),
            (5, _) => entity.name = format!("renamed{step}"),
            _ if place > 0 => _ = new.remove(place),
            _ => {}
        }
    }
    let block = |entity: &Entity| {
        let moves = entity.attributes.iter().filter(|(name, ..)| name.starts_with('n'));
        let moves =
            moves.filter_map(|(name, _, from)| Some(format!("{name} := {};", from.as_ref()?)));
        format!(
            "ENTITY {} AS {}; {} END_ENTITY;",
            entity.origin,
            entity.name,
            moves.collect::<String>()
        )
    };
    let blocks = new.iter().map(block).collect();
    (new, blocks)
}

fn random_value(rng: &mut Rng, ty: &str, instances: usize) -> String {
    let real = |rng: &mut Rng| format!("{}.{}", rng.u8(1..), ["", "5"][rng.usize(..2)]);
    let list = |rng: &mut Rng, ty: &str| {
        let elements: Vec<_> = (0..rng.usize(1..3)).map(|_| random_value(rng, ty, 0)).collect();
        format!("({})", elements.join(","))
    };
    match ty {
        "INTEGER" => rng.i16(..).to_string(),
        "REAL" | "weight" => real(rng),
        "STRING" => ["'green'", "'other'", "'4'"][rng.usize(..3)].to_owned(),
        "colour" => [".RED.", ".GREEN."][rng.usize(..2)].to_owned(),
        "shade" => ".BLUE.".to_owned(),
        "reading" if rng.bool() => format!("WEIGHT({})", real(rng)),
        "reading" => "REMARK('blue')".to_owned(),
        "base" => format!("#{}", rng.usize(1..=instances)),
        _ => list(rng, ty.trim_start_matches("LIST OF ")),
    }
}

/// The numbers, words and references in a value's text, with no regard to how they are written.
fn meaning(text: &str) -> Vec<String> {
    let pieces = text
        .split(['(', ')', ',', ' '])
        .filter(|piece| !["", "$", "weight", "remark"].contains(&&*piece.to_lowercase()));
    let plain = |piece: &str| match piece.parse::<f64>() {
        Ok(number) => number.to_string(),
        Err(_) if piece.starts_with('#') => piece.to_owned(),
        Err(_) => format!("word {}", piece.trim_matches(['\'', '.']).to_lowercase()),
    };
    pieces.map(plain).collect()
}

fn written(model: &AnyModel, number: u64, attribute: &str) -> String {
    let value: ValueRef<'_> = model.find(number).unwrap().get(attribute).unwrap();
    format!("{value:#}")
}

#[test]
fn each_value_is_carried_or_reported() {
    let mut seen = [0; 3];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let old = random_schema(rng);
        let (new, blocks) = changed(rng, &old);
        let [old_text, new_text] = [&old, &new].map(|entities| schema_text(entities));
        // A renamed attribute may have been given a type that it can never have.
        let Ok(checked) = mapping(&old_text, &new_text, &blocks) else { continue };
        let instance = |_| {
            let entity = &old[rng.usize(..old.len())];
            (entity, entity.attributes.iter().map(|(_, ty, _)| random_value(rng, ty, 12)).collect())
        };
        let instances: Vec<(&Entity, Vec<String>)> = (0..12).map(instance).collect();
        let record = |(number, (entity, values)): (u64, &(&Entity, Vec<String>))| {
            format!("#{number}={}({});\n", entity.name.to_uppercase(), values.join(","))
        };
        let records: String = (1..).zip(&instances).map(record).collect();

        let migrated = migrate(&old_text, &new_text, &blocks, &records);
        let losses: Vec<_> =
            migrated.losses().map(|loss| (loss.instance().unwrap(), loss.attribute())).collect();
        assert_eq!(
            migrated.report().errors().count(),
            losses.len(),
            "seed {seed}: {}",
            migrated.report()
        );
        let [before, after] = schemas(&old_text, &new_text);
        let is_covered = before.diff_with(&after, &checked).changes().is_empty();
        assert!(!is_covered || losses.is_empty(), "seed {seed}: {}", migrated.report());
        seen[2] += usize::from(is_covered);

        let result = migrated.accept_loss().into_model().unwrap();
        for (number, (entity, values)) in (1..).zip(&instances) {
            let Some(successor) = new.iter().find(|kept| kept.origin == entity.name) else {
                assert!(
                    losses.contains(&(number, None)) && result.find(number).is_none(),
                    "seed {seed}"
                );
                continue;
            };
            for ((name, ..), value) in entity.attributes.iter().zip(values) {
                let target =
                    successor.attributes.iter().find(|(.., from)| from.as_ref() == Some(name));
                let now = target.map(|(target, ..)| meaning(&written(&result, number, target)));
                let is_carried = now == Some(meaning(value));
                let is_reported = losses.contains(&(number, Some(name)));
                assert_ne!(
                    is_carried, is_reported,
                    "seed {seed}: #{number}.{name} {value} is {now:?}"
                );
                seen[usize::from(is_reported)] += 1;
            }
        }
    }
    assert!(seen.iter().all(|count| *count > 40), "carried, reported, covered: {seen:?}");
}
