//! Uses the code that `build.rs` generated.

mod orchard {
    express_runtime::include_schema!("orchard");
}

use orchard::{Model, Row, Tree};

fn main() -> express_runtime::Result<()> {
    let mut model = Model::new();
    let trees = [model.insert(Tree::new("Boskoop", 4.5))?, model.insert(Tree::new("Elstar", 3.0))?];
    model.insert(Row::new(trees))?;
    for tree in model.all::<Tree>() {
        println!(
            "{} is {} m high, and in {} row",
            tree.variety()?,
            tree.height()?,
            tree.rows().count()
        );
    }
    print!("{}", model.validate());
    Ok(())
}
