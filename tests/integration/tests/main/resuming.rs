//! On a shallow stack, such as WebAssembly's, deep recursion is resumed piece by piece.
//! These tests compare that with the same rules on a deep stack.

use crate::loading::load;
use crate::{assert_has, file, schema};
use express_codegen::Config;
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, ReadOptions, Report};
use fastrand::Rng;
use integration_tests::deep;

/// In a debug build this is enough for a few dozen nested calls.
const SHALLOW_STACK: usize = 256 << 10;

fn validate(schema: &'static Schema, records: &str, options: &ReadOptions) -> Report {
    AnyModel::from_bytes(file(schema.name(), records), &[schema], options).unwrap().validate()
}

/// Validates on both stacks, requires the same findings, and returns the report.
fn same_on_both_stacks(schema: &'static Schema, records: &str) -> Report {
    let deep = validate(schema, records, &ReadOptions::new());
    let shallow = validate(schema, records, &ReadOptions::new().stack_limit(SHALLOW_STACK));
    assert_eq!(shallow.findings(), deep.findings());
    shallow
}

/// A chain of nodes with a few branches, and two probes of it.
fn chain(rng: &mut Rng, length: usize, ends_in_a_cycle: bool) -> String {
    let mut records = Vec::new();
    for number in 1..=length {
        let next = match number < length {
            true if rng.usize(..200) == 0 => {
                format!("#{},#{}", number + 1, length.min(number + rng.usize(1..40)))
            }
            true => format!("#{}", number + 1),
            false if ends_in_a_cycle => format!("#{}", length / 2),
            false => String::new(),
        };
        records.push(format!("#{number}=NODE({},({next}));", rng.usize(..100)));
    }
    records.push(format!("#{}=PROBE(#1);", length + 1));
    records.push(format!("#{}=PROBE(#{});", length + 2, rng.usize(1..=length)));
    rng.shuffle(&mut records);
    records.join("\n")
}

fn both_back_ends() -> [&'static Schema; 2] {
    [&deep::SCHEMA, load(&Config::new(), "schemas/deep.exp")]
}

#[test]
fn resumed_recursion_gives_the_values_of_a_deep_stack() {
    for schema in both_back_ends() {
        for (seed, length) in (0..).zip([20, 300, 700]) {
            let report =
                same_on_both_stacks(schema, &chain(&mut Rng::with_seed(seed), length, false));
            // Each of the ten rules of each probe fails, and so shows the value that it computed.
            assert_eq!(report.errors().count(), 20, "{report}");
        }
    }
}

#[test]
fn a_cycle_reaches_the_same_limit_as_on_a_deep_stack() {
    for schema in both_back_ends() {
        let report = same_on_both_stacks(schema, &chain(&mut Rng::with_seed(3), 4, true));
        assert_has(report, "calls nest deeper than the limit of 20000");
    }
}

/// This also shows that the stack of these tests is too shallow for their recursion.
#[test]
fn recursion_that_cannot_be_resumed_is_not_evaluated() {
    let text = "SCHEMA counting;
        ENTITY counter; n : INTEGER; WHERE low : counted(n) < 0; END_ENTITY;
        FUNCTION counted(n : INTEGER) : INTEGER; count_down(n); RETURN (n); END_FUNCTION;
        PROCEDURE count_down(VAR n : INTEGER);
          IF n > 0 THEN n := n - 1; count_down(n); END_IF;
        END_PROCEDURE;
        END_SCHEMA;";
    let schema = Config::new().interpret(schema(text).unwrap()).unwrap();
    let on = |options| validate(schema, "#1=COUNTER(700);", &options);
    assert_eq!(on(ReadOptions::new()).errors().count(), 1);
    let shallow = on(ReadOptions::new().stack_limit(SHALLOW_STACK));
    assert_eq!(shallow.errors().count(), 0);
    assert_has(shallow, "it nests deeper than the stack of this system allows");
}
