//! Opens a file of the earlier schema as today's types.

mod orchard {
    express_runtime::include_schema!("orchard");
}

use express_runtime::{ReadOptions, Result};

fn main() -> Result<()> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/old.stp");
    let migrated = orchard::Model::open_migrated(file, &ReadOptions::new().version("v1"))?;
    for loss in migrated.losses() {
        println!("{loss}");
    }
    let model = migrated.accept_loss().into_model()?;
    for tree in model.all::<orchard::Tree>() {
        println!("{} is {:.2} across", tree.variety()?, tree.diameter()?);
    }
    Ok(())
}
