//! Mappings with expressions, conditions, TYPE blocks, moved attributes and subtypes.
//!
//! The reference has each expression a second time, in Rust, and says what went into its result.
//! Invariants: the result and the losses are exactly the reference's. And if `diff --map` passes,
//! each loss is declared, or is of a value that an expression reads.

use super::{mapping, migrate, schemas};
use crate::{data, text};
use fastrand::Rng;
use std::collections::BTreeSet;

const OLD: &str = "TYPE len = INTEGER; END_TYPE;
    ENTITY port; bore : OPTIONAL INTEGER; END_ENTITY;
    ENTITY part; given, family : OPTIONAL STRING; sizes : LIST OF INTEGER; run : len;
      inlet : OPTIONAL port; END_ENTITY;
    ENTITY bend SUBTYPE OF (part); END_ENTITY;";
const NEW: &str = "TYPE len = INTEGER; END_TYPE; ENTITY port; END_ENTITY;
    ENTITY part; name : OPTIONAL STRING; size, bore : OPTIONAL INTEGER; run : len;
      inlet : OPTIONAL port; END_ENTITY;
    ENTITY elbow SUBTYPE OF (part); END_ENTITY;";
const FUNCTIONS: &str = "
    FUNCTION either (a, b : STRING) : STRING; LOCAL both : STRING := a + b; END_LOCAL;
      RETURN (NVL(both, 'none')); END_FUNCTION;
    FUNCTION total (all : LIST OF INTEGER) : INTEGER; LOCAL sum : INTEGER := 0; END_LOCAL;
      REPEAT place := 1 TO SIZEOF(all); sum := sum + all[place]; END_REPEAT; RETURN (sum); END_FUNCTION;";
const PORTS: usize = 3;

struct Part {
    is_a_bend: bool,
    given: Option<&'static str>,
    family: Option<&'static str>,
    sizes: Vec<i64>,
    run: i64,
    /// The number of its port, and that port's bore.
    inlet: Option<(usize, Option<i64>)>,
}

/// A value as it is written, and the old attributes that are wholly in it.
type Computed = (Option<String>, Vec<&'static str>);

/// The new attribute, the expression, the old attributes that it names, and the reference.
type Assignment = (&'static str, &'static str, &'static [&'static str], fn(&Part) -> Computed);

fn quoted(text: impl Into<Option<String>>, carried: &[&'static str]) -> Computed {
    let text = text.into().map(|text| format!("'{text}'"));
    (text.clone(), if text.is_some() { carried.to_vec() } else { Vec::new() })
}

fn number(value: Option<i64>, carried: &[&'static str], is_whole: bool) -> Computed {
    let carried = if is_whole && value.is_some() { carried.to_vec() } else { Vec::new() };
    (value.map(|value| value.to_string()), carried)
}

fn joined(part: &Part) -> Option<String> {
    Some(format!("{}{}", part.given?, part.family?))
}

const ASSIGNMENTS: [Assignment; 10] = [
    ("name", "given + family", &["given", "family"], |p| quoted(joined(p), &["given", "family"])),
    ("name", "either(given, family)", &["given", "family"], |p| match joined(p) {
        Some(both) => quoted(both, &["given", "family"]),
        None => quoted("none".to_owned(), &[]),
    }),
    ("name", "NVL(given, family)", &["given", "family"], |p| match p.given {
        Some(given) => quoted(given.to_owned(), &["given"]),
        None => quoted(p.family.map(str::to_owned), &["family"]),
    }),
    ("name", "'fixed'", &[], |_| quoted("fixed".to_owned(), &[])),
    ("size", "VALUE(given)", &["given"], |p| {
        number(p.given.and_then(|text| text.parse().ok()), &["given"], true)
    }),
    ("size", "sizes[1]", &["sizes"], |p| number(Some(p.sizes[0]), &["sizes"], p.sizes.len() == 1)),
    ("size", "sizes[1] + sizes[2]", &["sizes"], |p| {
        number(p.sizes.get(1).map(|second| p.sizes[0] + second), &["sizes"], p.sizes.len() == 2)
    }),
    ("size", "SIZEOF(sizes)", &["sizes"], |p| number(Some(p.sizes.len() as i64), &[], false)),
    ("size", "total(sizes)", &["sizes"], |p| number(Some(p.sizes.iter().sum()), &["sizes"], true)),
    ("bore", "inlet.bore", &[], |p| number(p.inlet.and_then(|(_, bore)| bore), &["bore"], true)),
];

type Condition = (&'static str, fn(&Part) -> bool);

const CONDITIONS: [Condition; 6] = [
    ("", |_| true),
    ("", |_| true),
    ("WHERE EXISTS(given)", |p| p.given.is_some()),
    ("WHERE NOT EXISTS(given)", |p| p.given.is_none()),
    ("WHERE family <> 'x'", |p| p.family.is_some_and(|family| family != "x")),
    ("WHERE SIZEOF(sizes) > 1", |p| p.sizes.len() > 1),
];

struct Block {
    is_for_bends: bool,
    condition: Condition,
    assignments: Vec<Assignment>,
}

struct RandomMapping {
    /// What its first blocks drop. Any later action can still carry those.
    dropped: Vec<&'static str>,
    blocks: Vec<Block>,
    /// Whether a TYPE block divides each `len` by 10, and whether its condition spares small ones.
    conversion: Option<bool>,
    renames_bends: bool,
}

impl RandomMapping {
    fn new(rng: &mut Rng) -> Self {
        let block = |rng: &mut Rng| Block {
            is_for_bends: rng.u8(..4) == 0,
            condition: CONDITIONS[rng.usize(..CONDITIONS.len())],
            assignments: (0..rng.usize(1..4))
                .map(|_| ASSIGNMENTS[rng.usize(..ASSIGNMENTS.len())])
                .collect(),
        };
        Self {
            dropped: ["given", "family", "sizes", "bore"]
                .into_iter()
                .filter(|_| rng.u8(..3) > 0)
                .collect(),
            blocks: (0..rng.usize(1..4)).map(|_| block(rng)).collect(),
            conversion: rng.bool().then(|| rng.bool()),
            renames_bends: rng.u8(..5) > 0,
        }
    }

    fn text(&self) -> String {
        let mut text = FUNCTIONS.to_owned();
        for name in &self.dropped {
            let owner = if *name == "bore" { "port" } else { "part" };
            text += &format!("ENTITY {owner}; DROP {name} : 'declared'; END_ENTITY;\n");
        }
        let target = if self.renames_bends { "elbow" } else { "part" };
        text += &format!("ENTITY bend AS {target}; END_ENTITY;\n");
        for Block { is_for_bends, condition: (condition, _), assignments } in &self.blocks {
            let actions =
                assignments.iter().map(|(target, value, ..)| format!("{target} := {value};"));
            let subject = if *is_for_bends { "bend" } else { "part" };
            text += &format!(
                "ENTITY {subject} {condition}; {} END_ENTITY;\n",
                actions.collect::<String>()
            );
        }
        if let Some(spares_small_ones) = self.conversion {
            let condition = if spares_small_ones { "WHERE SELF >= 500" } else { "" };
            text += &format!("TYPE len {condition}; SELF := SELF DIV 10; END_TYPE;");
        }
        text
    }

    /// The last assignment to each new attribute that applies.
    fn assignments(&self, part: &Part) -> [Option<&Assignment>; 3] {
        let applies =
            |block: &&Block| (part.is_a_bend || !block.is_for_bends) && block.condition.1(part);
        ["name", "size", "bore"].map(|target| {
            let all = self.blocks.iter().filter(applies).flat_map(|block| &block.assignments);
            all.rev().find(|(assigned, ..)| *assigned == target)
        })
    }

    fn new_record(&self, part: &Part, values: [Option<String>; 3]) -> String {
        let is_converted = self.conversion.is_some_and(|spares| !spares || part.run >= 500);
        let run = if is_converted { part.run / 10 } else { part.run };
        let entity = if part.is_a_bend && self.renames_bends { "ELBOW" } else { "PART" };
        format!("{entity}({},{run},{})", values.map(written).join(","), part.inlet_text())
    }
}

impl Part {
    fn new(rng: &mut Rng, bores: &[Option<i64>]) -> Self {
        let texts = [None, Some("x"), Some("12"), Some("4,5")];
        let port = rng.usize(..PORTS);
        Self {
            is_a_bend: rng.bool(),
            given: texts[rng.usize(..texts.len())],
            family: texts[rng.usize(..texts.len())],
            sizes: (0..rng.usize(1..4)).map(|_| rng.i64(1..4)).collect(),
            run: rng.i64(1..1000),
            inlet: rng.bool().then_some((port + 1, bores[port])),
        }
    }

    fn inlet_text(&self) -> String {
        written(self.inlet.map(|(port, _)| format!("#{port}")))
    }

    fn record(&self) -> String {
        let texts =
            [self.given, self.family].map(|text| written(text.map(|text| format!("'{text}'"))));
        let sizes: Vec<String> = self.sizes.iter().map(i64::to_string).collect();
        let entity = if self.is_a_bend { "BEND" } else { "PART" };
        format!(
            "{entity}({},({}),{},{})",
            texts.join(","),
            sizes.join(","),
            self.run,
            self.inlet_text()
        )
    }
}

fn written(value: Option<impl ToString>) -> String {
    value.map_or("$".to_owned(), |value| value.to_string())
}

fn numbered(records: impl Iterator<Item = String>) -> String {
    let lines: Vec<String> =
        (1..).zip(records).map(|(number, record)| format!("#{number}={record};")).collect();
    lines.join("\n")
}

/// What the reference expects. Each value is an instance's number and the name of its attribute.
#[derive(Default)]
struct Expected {
    records: Vec<String>,
    losses: BTreeSet<(usize, &'static str)>,
    read: BTreeSet<(usize, &'static str)>,
}

fn expected(mapping: &RandomMapping, bores: &[Option<i64>], parts: &[Part]) -> Expected {
    let mut expected =
        Expected { records: vec!["PORT()".to_owned(); PORTS], ..Expected::default() };
    let with_bores = (1..).zip(bores).filter(|(_, bore)| bore.is_some());
    expected.losses.extend(with_bores.map(|(number, _)| (number, "bore")));
    for (number, part) in (PORTS + 1..).zip(parts) {
        let held = [part.given.map(|_| "given"), part.family.map(|_| "family"), Some("sizes")];
        expected.losses.extend(held.into_iter().flatten().map(|name| (number, name)));
        let values = mapping.assignments(part).map(|assignment| {
            let (_, _, named, reference) = assignment?;
            let (value, carried) = reference(part);
            expected.read.extend(named.iter().map(|name| (number, *name)));
            for name in carried {
                let owner = part.inlet.filter(|_| name == "bore").map_or(number, |(port, _)| port);
                expected.losses.remove(&(owner, name));
            }
            value
        });
        expected.records.push(mapping.new_record(part, values));
    }
    expected
}

#[test]
fn the_result_and_the_losses_are_those_of_the_reference() {
    let [old, new] = schemas(OLD, NEW);
    let mut covered = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let random = RandomMapping::new(rng);
        let blocks = random.text();
        let bores: Vec<Option<i64>> =
            (0..PORTS).map(|_| rng.bool().then(|| rng.i64(1..9))).collect();
        let parts: Vec<Part> = (0..8).map(|_| Part::new(rng, &bores)).collect();
        let ports = bores.iter().map(|bore| format!("PORT({})", written(*bore)));
        let records = numbered(ports.chain(parts.iter().map(Part::record)));
        let context = format!("seed {seed}:\n{blocks}\n{records}");

        let migrated = migrate(OLD, NEW, &blocks, &records);
        let lost = |loss: &express_runtime::Finding| {
            (loss.instance().unwrap() as usize, loss.attribute().unwrap().to_owned())
        };
        let losses: BTreeSet<(usize, String)> = migrated.losses().map(lost).collect();
        let expected = expected(&random, &bores, &parts);
        let owned = expected.losses.iter().map(|&(number, name)| (number, name.to_owned()));
        assert_eq!(losses, owned.collect(), "{context}");
        let result = text(&migrated.accept_loss().into_model().unwrap());
        assert_eq!(data(&result), numbered(expected.records.into_iter()), "{context}");

        if old.diff_with(&new, &mapping(OLD, NEW, &blocks).unwrap()).changes().is_empty() {
            covered += 1;
            let mut unforeseen = expected.losses.difference(&expected.read);
            assert!(unforeseen.all(|(_, name)| random.dropped.contains(name)), "{context}");
        }
    }
    assert!((40..210).contains(&covered), "{covered} mappings pass `diff --map`");
}
