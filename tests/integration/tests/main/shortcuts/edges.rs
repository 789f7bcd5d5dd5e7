//! The edges of the validator's quick ways, which must give what the whole checks give.

use crate::{findings, open, schema};
use express_codegen::Config;
use express_runtime::{AnyModel, View};

const SCHEMA: &str = "
SCHEMA edges;
ENTITY code; short : STRING(3); exact : STRING(2) FIXED; END_ENTITY;
ENTITY grid; rows : LIST [1:2] OF LIST [2:2] OF REAL; END_ENTITY;
ENTITY peg; INVERSE hooks : SET [0:1] OF hook FOR pegs; END_ENTITY;
ENTITY hook; pegs : SET OF peg; END_ENTITY;
ENTITY spot; at : LIST OF REAL; DERIVE dim : INTEGER := HIINDEX(at); END_ENTITY;
ENTITY cloud; spots : LIST OF spot; flat : INTEGER;
WHERE counted : SIZEOF(QUERY(one <* spots | one.dim = 2)) = flat; END_ENTITY;
ENTITY roll; names : LIST OF STRING; WHERE distinct : are_distinct(names); END_ENTITY;
FUNCTION are_distinct(names : LIST OF STRING) : LOGICAL;
  LOCAL seen : SET OF STRING := []; END_LOCAL;
  REPEAT i := 1 TO HIINDEX(names); seen := seen + names[i]; END_REPEAT;
  RETURN (SIZEOF(seen) = SIZEOF(names));
END_FUNCTION;
END_SCHEMA;";

fn model(data: &str) -> AnyModel {
    open(Config::new().interpret(schema(SCHEMA).unwrap()).unwrap(), data)
}

#[test]
fn a_string_is_held_to_its_width_to_the_character() {
    let data =
        r"#1=CODE('abc','ab'); #2=CODE('abcd','ab'); #3=CODE('','a'); #4=CODE('\X\E9bc','ab');";
    assert_eq!(findings(&model(data)), ["#2 structure width", "#3 structure width"]);
}

#[test]
fn each_level_of_a_list_is_held_to_its_bounds_and_type() {
    let data = "#1=GRID(((1.,2.))); #2=GRID(()); #3=GRID(((1.,2.),(1.))); #4=GRID(((1.,$)));";
    let expected = ["#2 structure bounds", "#3 structure bounds", "#4 structure missing-value"];
    assert_eq!(findings(&model(data)), expected);
}

#[test]
fn a_referrer_that_an_edit_adds_counts_against_an_inverse() {
    let mut model = model("#1=PEG(); #2=HOOK((#1)); #3=HOOK(());");
    assert!(findings(&model).is_empty());
    let pegs = model.find(2).unwrap().get("pegs").unwrap().to_value();
    let hook = model.find(3).unwrap().instance_id();
    model.set(hook, "pegs", pegs).unwrap();
    assert_eq!(findings(&model), ["#1 inverse peg.hooks"]);
}

#[test]
fn no_instance_gets_the_derived_value_of_another() {
    let at = |number: u32| if number.is_multiple_of(3) { "0.,0." } else { "0.,0.,0." };
    let spots: String =
        (1..=300).map(|number| format!("#{number}=SPOT(({}));", at(number))).collect();
    let all: Vec<String> = (1..=300).chain(1..=300).map(|number| format!("#{number}")).collect();
    let all = all.join(",");
    let data = format!("{spots} #400=CLOUD(({all}),200); #401=CLOUD(({all}),199);");
    assert_eq!(findings(&model(&data)), ["#401 where cloud.counted"]);
}

#[test]
fn a_repeated_string_is_found_in_a_set_of_any_size() {
    for size in [1, 16, 17, 48, 49, 100] {
        let names: String = (0..size).map(|number| format!("'n{number}',")).collect();
        let data = format!("#1=ROLL(({names}'N0')); #2=ROLL(({names}'n0'));");
        assert_eq!(findings(&model(&data)), ["#2 where roll.distinct"], "{size}");
    }
}

#[test]
fn a_derived_array_is_held_to_its_size_unless_its_function_is_told_the_bounds() {
    let text = "SCHEMA arrays;
        ENTITY row; cells : LIST OF NUMBER;
        DERIVE told : ARRAY [0:255] OF INTEGER := spread(cells, 1, SIZEOF(cells));
          pair : ARRAY [1:2] OF NUMBER := all_of(cells);
        END_ENTITY;
        FUNCTION spread(cells : LIST OF NUMBER; low, high : INTEGER) : ARRAY [low:high] OF NUMBER;
          RETURN (cells);
        END_FUNCTION;
        FUNCTION all_of(cells : LIST OF NUMBER) : ARRAY [1:2] OF NUMBER; RETURN (cells); END_FUNCTION;
        END_SCHEMA;";
    let loaded = Config::new().interpret(schema(text).unwrap()).unwrap();
    let model = open(loaded, "#1=ROW((1,2)); #2=ROW((1,2,3)); #3=ROW((1,2.5));");
    assert_eq!(findings(&model), ["#2 structure bounds", "#3 structure wrong-type"]);
}
