//! Invariant: a pattern matches just the whole values that XSD says. The reference is a set of
//! ends that is computed from the pattern's tree.

use super::{check, document, specification};
use crate::open;
use express_runtime::{AnyModel, Draft, Verdict};
use fastrand::Rng;
use std::collections::BTreeSet;

const LETTERS: [char; 7] = ['a', 'b', '_', '٣', '^', '\n', '-'];

/// Each with those of `LETTERS` that it matches.
const ATOMS: [(&str, &str); 12] = [
    ("a", "a"),
    (".", "ab_٣^-"),
    (r"\d", "٣"),
    (r"\w", "ab٣^"),
    (r"\W", "_\n-"),
    (r"\s", "\n"),
    (r"\i", "ab_٣"),
    ("[a-z-[b]]", "a"),
    (r"[^a\d]", "b_^\n-"),
    ("[b-]", "b-"),
    (r"\p{IsBasicLatin}", "ab_^\n-"),
    (r"\^", "^"),
];

enum Tree {
    Atom(usize),
    Both(Box<[Tree; 2]>),
    Either(Box<[Tree; 2]>),
    Repeated(Box<Tree>, usize, usize),
}

impl Tree {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { rng.usize(..4) };
        let least = rng.usize(..2);
        let most = least + rng.usize(..3);
        let atom = rng.usize(..ATOMS.len());
        let mut part = || Self::random(rng, depth - 1);
        match kind {
            0 => Self::Atom(atom),
            1 => Self::Both([part(), part()].into()),
            2 => Self::Either([part(), part()].into()),
            _ => Self::Repeated(part().into(), least, most),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Atom(place) => ATOMS[*place].0.to_owned(),
            Self::Both(parts) => format!("({})({})", parts[0].text(), parts[1].text()),
            Self::Either(parts) => format!("{}|{}", parts[0].text(), parts[1].text()),
            Self::Repeated(part, least, most) => format!("({}){{{least},{most}}}", part.text()),
        }
    }

    fn ends(&self, text: &[char], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Atom(place) => {
                let fits = |start: &usize| {
                    text.get(*start).is_some_and(|letter| ATOMS[*place].1.contains(*letter))
                };
                starts.into_iter().filter(fits).map(|start| start + 1).collect()
            }
            Self::Both(parts) => parts[1].ends(text, parts[0].ends(text, starts)),
            Self::Either(parts) => {
                parts.iter().flat_map(|part| part.ends(text, starts.clone())).collect()
            }
            Self::Repeated(part, least, most) => {
                let after =
                    std::iter::successors(Some(starts), |ends| Some(part.ends(text, ends.clone())));
                after.take(most + 1).skip(*least).flatten().collect()
            }
        }
    }
}

fn name_like(pattern: &str) -> String {
    let wanted =
        "<attribute><name>[Name]</name><value>{<xs:pattern value='PATTERN'/>}</value></attribute>";
    document(&specification("IFCMATERIAL", wanted)).replace("PATTERN", pattern)
}

#[test]
fn a_pattern_matches_what_its_tree_does() {
    let mut rng = Rng::with_seed(28);
    let mut model = AnyModel::new(&ifc4::SCHEMA);
    let names: Vec<Vec<char>> = (0..120)
        .map(|_| (0..rng.usize(1..4)).map(|_| rng.choice(LETTERS).unwrap()).collect())
        .collect();
    for name in &names {
        model
            .create(Draft::new().entity("IfcMaterial").set("Name", String::from_iter(name)))
            .unwrap();
    }
    let mut matches = 0;
    for _ in 0..80 {
        let tree = Tree::random(&mut rng, 3);
        let fails =
            |(_, name): &(u64, &Vec<char>)| !tree.ends(name, [0].into()).contains(&name.len());
        let expected: Vec<u64> =
            (1..).zip(&names).filter(fails).map(|(number, _)| number).collect();
        assert_eq!(
            check(&model, &name_like(&tree.text())).specifications()[0].failed,
            expected,
            "{}",
            tree.text()
        );
        matches += names.len() - expected.len();
    }
    assert!(matches > 500, "{matches}");
}

#[test]
fn a_pattern_outside_the_dialect_is_not_evaluated() {
    let model = open("IFC4", "#1=IFCMATERIAL('a',$,$);");
    let nested = "(".repeat(9000);
    for pattern in [
        "(?:a)",
        r"a\/",
        "a{2-6}",
        "a*?",
        r"(a)\1",
        r"\b",
        "[a",
        "[]",
        r"\p{Greek}",
        "(a{1000}){1000}{9}",
        "((a{999}){999}){999}",
        &nested,
    ] {
        assert_eq!(
            check(&model, &name_like(pattern)).specifications()[0].verdict,
            Verdict::NotEvaluated,
            "{pattern:.20}"
        );
    }
    let report = check(&model, &name_like("^a$"));
    assert!(
        report.specifications()[0].failed == [1]
            && report.to_string().contains("ordinary characters")
    );
}
