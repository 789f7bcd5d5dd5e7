//! IFC 4.3 for a JavaScript program. There are no files, so models come and go as bytes.

use ifc4x3::{IfcWall, Model};
use wasm_bindgen::prelude::*;

/// The name of each wall that has one.
#[wasm_bindgen]
pub fn walls(file: Vec<u8>) -> Result<Vec<String>, JsError> {
    let model = Model::from_bytes(file)?;
    let mut names = Vec::new();
    for wall in model.all::<IfcWall>() {
        names.extend(wall.name()?.map(str::to_owned));
    }
    Ok(names)
}

/// The report, as JSON.
#[cfg(feature = "rules")]
#[wasm_bindgen]
pub fn validate(name: &str, file: Vec<u8>) -> Result<String, JsError> {
    Ok(Model::from_bytes(file)?.validate().json(name).to_string())
}

/// A new file with one wall. Its GlobalId and its time stamp come from JavaScript.
#[cfg(feature = "authoring")]
#[wasm_bindgen]
pub fn one_wall(name: &str) -> Result<Vec<u8>, JsError> {
    let mut model = Model::new();
    let wall = IfcWall::new(express_ifc::GlobalId::random());
    model.insert(IfcWall { name: Some(name.into()), ..wall })?;
    let mut file = Vec::new();
    model.write_to(&mut file)?;
    Ok(file)
}
