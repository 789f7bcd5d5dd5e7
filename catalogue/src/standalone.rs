//! A product of a STEP file, as a file of its own.

use express_runtime::__command::Recipe;
use express_runtime::{AnyModel, Error, ErrorKind, Id, Result};
use serde::Deserialize;

#[derive(Deserialize)]
struct Data {
    products: Vec<String>,
    follow: Vec<String>,
    trim: Vec<String>,
    needs: Vec<String>,
}

fn data() -> Data {
    toml::from_str(include_str!("../protocols/standalone.toml"))
        .expect("the file is compiled in, and tested")
}

/// Some products with their shapes, colours and sub-assemblies, as a model that other programs open.
/// Numbers and text are kept, as by [`AnyModel::extract`].
///
/// # Errors
/// If one is not a product, or a version or view of one, or if the model is incomplete.
pub fn standalone<T>(
    model: &AnyModel,
    products: impl IntoIterator<Item = Id<T>>,
) -> Result<AnyModel> {
    let data = data();
    let ids: Vec<Id> = products.into_iter().map(Id::untyped).collect();
    for id in &ids {
        let instance = model.instance(*id)?;
        if !data.products.iter().any(|entity| instance.is_a(entity)) {
            let message =
                format!("{instance:?} cannot stand alone; name a {}", data.products.join(" or a "));
            return Err(instance.locate(Error::new(ErrorKind::Value, message)));
        }
    }
    let [follow, trim, needs] = [&data.follow, &data.trim, &data.needs]
        .map(|entries| Vec::from_iter(entries.iter().map(String::as_str)));
    Recipe { follow: &[follow, trim.clone()].concat(), trim: &trim, needs: &needs }
        .extract(model, ids)
}
