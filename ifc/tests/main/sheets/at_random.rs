//! Invariant: an untouched sheet changes nothing, and an edited one changes the edited cells and no
//! other. The reference is a map of what each object should have.

use super::{apply, table};
use crate::{assert_valid, id, open, values};
use express_ifc::TableFormat;
use fastrand::Rng;
use std::collections::BTreeMap;

const TEXTS: [&str; 9] =
    ["=1+1", "007", " a ", "$", "a;b,\"c\"", "TRUE", "''-x", "_x0041_", r"\X\0A\X\07"];
const WALLS: u64 = 40;
const NAMES: u64 = 3;

/// Walls that share sets, relationships and properties in every way.
fn walls(rng: &mut Rng) -> String {
    let mut data = String::new();
    for number in 200..200 + 2 * NAMES {
        let text = rng.choice(TEXTS).unwrap();
        data += &format!(
            "#{number}=IFCPROPERTYSINGLEVALUE('N{}',$,IFCLABEL('{text}'),$);",
            (number - 200) / 2
        );
    }
    let sets = rng.u64(1..=WALLS);
    let mut related: BTreeMap<(u64, bool), Vec<String>> = BTreeMap::new();
    for wall in 1..=WALLS {
        data += &format!("#{wall}=IFCWALL(@{wall},$,$,$,$,$,$,$,$);");
        related.entry((rng.u64(..sets), rng.bool())).or_default().push(format!("#{wall}"));
    }
    for set in 300..300 + sets {
        let parts: Vec<_> = (0..rng.u64(1..=NAMES))
            .map(|name| format!("#{}", 200 + 2 * name + rng.u64(..8) / 7))
            .collect();
        data += &format!("#{set}=IFCPROPERTYSET(@{set},$,'S',$,({}));", parts.join(","));
    }
    for (number, ((set, _), objects)) in (400..).zip(related) {
        data += &format!(
            "#{number}=IFCRELDEFINESBYPROPERTIES(@{number},$,$,$,({}),#{});",
            objects.join(","),
            300 + set
        );
    }
    data
}

#[test]
fn a_sheet_changes_its_edited_cells_and_no_other() {
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let mut model = open("IFC4", &walls(&mut rng));
        for format in [TableFormat::Csv, TableFormat::Xlsx] {
            let sheet = table(&model, format);
            assert_eq!(apply(&mut model, sheet), Ok(0), "seed {seed}");
        }

        let held = |model: &_, wall| -> BTreeMap<String, String> {
            values(model, id(model, wall))
                .into_iter()
                .map(|line| (line[..4].to_owned(), line))
                .collect()
        };
        let mut expected: Vec<_> = (1..=WALLS).map(|wall| held(&model, wall)).collect();
        let mut sheet = "global_id,S.N0,S.N1,S.N2\n".to_owned();
        let share = rng.u32(1..=4);
        for (wall, of_wall) in (1..).zip(&mut expected) {
            // A spreadsheet would drop these zeros.
            sheet += &format!("{wall:0>width$}", width = if rng.bool() { 22 } else { 1 });
            for name in 0..NAMES {
                sheet += ",";
                if rng.u32(..4) < share {
                    sheet += &format!("w{wall}");
                    of_wall
                        .insert(format!("S.N{name}"), format!("S.N{name} = IfcLabel('w{wall}')"));
                }
            }
            sheet += "\n";
        }
        assert_eq!(apply(&mut model, &sheet), Ok(sheet.matches(",w").count()), "seed {seed}");
        assert_eq!(
            (1..=WALLS).map(|wall| held(&model, wall)).collect::<Vec<_>>(),
            expected,
            "seed {seed}"
        );
        assert_valid(&model);
    }
}
