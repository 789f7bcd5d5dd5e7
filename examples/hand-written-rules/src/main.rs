//! Plugs a hand-written function in for one rule. The other is still reported as not evaluated.

mod orchard {
    express_runtime::include_schema!("orchard");
}

use express_runtime::{Logical, Result, Subject, Validator};
use orchard::{Model, Row, Tree};

fn one_variety(subject: Subject<'_>) -> Result<Logical> {
    let trees = subject.view::<Row>()?.trees()?;
    let varieties: Vec<&str> = trees.map(|tree| tree?.variety()).collect::<Result<_>>()?;
    Ok(varieties.windows(2).all(|pair| pair[0] == pair[1]).into())
}

fn main() -> Result<()> {
    let mut model = Model::new();
    let trees = [model.insert(Tree::new("Boskoop", 4.5))?, model.insert(Tree::new("Elstar", 3.0))?];
    model.insert(Row::new(trees))?;
    let validator = Validator::new(&orchard::SCHEMA).rule("row.one_variety", one_variety)?;
    print!("{}", validator.validate(&model));
    Ok(())
}
