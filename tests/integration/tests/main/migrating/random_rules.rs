//! Invariant: if `diff` says that no file breaks, none does, and `diff --map` agrees with it.
//!
//! The schemas differ in what their rules depend on. The reference has those rules in Rust.

use super::{mapping, schemas};
use fastrand::Rng;

const ITEMS: [&str; 3] = ["low", "mid", "high"];

#[derive(Clone)]
struct Design {
    order: [&'static str; 3],
    factor: i64,
    /// Whether `part` is a subtype of `positive`, which has a rule, and of `marked`, which has none.
    is_positive: bool,
    is_marked: bool,
    /// Which of the rules below it has. No change adds one.
    rules: [bool; 3],
}

const RULES: [&str; 3] = [
    "graded : grade < level.high;",
    "small : twice < 5;",
    "plain : NOT ('S.MARKED' IN TYPEOF(SELF)) OR (size = 1);",
];

impl Design {
    fn text(&self) -> String {
        let Self { order, factor, .. } = self;
        let supertypes =
            [(true, "root"), (self.is_positive, "positive"), (self.is_marked, "marked")];
        let supertypes: Vec<_> =
            supertypes.iter().filter(|(has, _)| *has).map(|(_, name)| *name).collect();
        let rules: String =
            RULES.iter().zip(self.rules).filter(|(_, has)| *has).map(|(rule, _)| *rule).collect();
        format!(
            "TYPE level = ENUMERATION OF ({}); END_TYPE;
            ENTITY root; size : INTEGER; END_ENTITY; ENTITY marked SUBTYPE OF (root); END_ENTITY;
            ENTITY positive SUBTYPE OF (root); WHERE above : size > 0; END_ENTITY;
            ENTITY part SUBTYPE OF ({}); grade : level; DERIVE twice : INTEGER := {factor} * size;
            WHERE any : TRUE; {rules} END_ENTITY;",
            order.join(", "),
            supertypes.join(", "),
        )
    }

    fn admits(&self, size: i64, grade: &str) -> bool {
        let rank = |item: &str| self.order.iter().position(|known| *known == item);
        let verdicts =
            [rank(grade) < rank("high"), self.factor * size < 5, !self.is_marked || size == 1];
        verdicts.iter().zip(self.rules).all(|(holds, has)| *holds || !has)
            && (size > 0 || !self.is_positive)
    }

    fn changed(&self, rng: &mut Rng) -> Self {
        let mut new = self.clone();
        match rng.u8(..4) {
            0 => rng.shuffle(&mut new.order),
            1 => new.factor += 1,
            2 => new.is_positive = true,
            _ => new.is_marked = true,
        }
        new
    }
}

#[test]
fn a_change_that_breaks_no_file_by_diff_breaks_none() {
    let mut seen = [0; 2];
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let rules = [rng.bool(), rng.bool(), rng.bool()];
        let old = Design {
            order: ITEMS,
            factor: 2,
            is_positive: rng.u8(..4) == 0,
            is_marked: false,
            rules,
        };
        let new = old.changed(rng);
        let mut parts = (-1..4).flat_map(|size| ITEMS.map(|grade| (size, grade)));
        let breaks_one =
            parts.any(|(size, grade)| old.admits(size, grade) && !new.admits(size, grade));

        let (old, new) = (old.text(), new.text());
        let [before, after] = schemas(&old, &new);
        let says_so = before.diff(&after).changes().iter().any(|change| change.breaks_files);
        assert!(says_so || !breaks_one, "seed {seed}:\n{old}\n{new}");
        let gaps = before.diff_with(&after, &mapping(&old, &new, "").unwrap());
        assert_eq!(!gaps.changes().is_empty(), says_so, "seed {seed}: {gaps}\n{old}\n{new}");
        seen[usize::from(says_so)] += 1;
    }
    assert!(seen.iter().all(|count| *count > 25), "harmless, breaking: {seen:?}");
}
