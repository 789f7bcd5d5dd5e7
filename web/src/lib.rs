//! What the page's worker calls. Each job has an instance of its own, so nothing outlives it.
//! Options and results are JSON, whose types `page/jobs.d.ts` has.

mod files;
mod host;
mod model;
mod open;
mod schema;

use files::Files;
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// A table of properties, and what it lacks.
#[wasm_bindgen(getter_with_clone)]
pub struct Download {
    /// The file.
    pub bytes: Vec<u8>,
    /// A line for each fault.
    pub remarks: Vec<String>,
}

/// Every check that the files allow.
#[wasm_bindgen]
pub fn check(files: Files, options: &str) -> Result<String, String> {
    Ok(json(&model::check(files, &parse(options)?)?))
}

/// The model's properties.
#[wasm_bindgen]
pub fn table(files: Files, options: &str) -> Result<Download, String> {
    let (bytes, remarks) = model::table(files, &parse(options)?)?;
    Ok(Download { bytes, remarks })
}

/// All that there is to show of a schema's text.
#[wasm_bindgen(js_name = trySchema)]
pub fn try_schema(request: &str) -> Result<String, String> {
    Ok(json(&schema::try_out(&parse(request)?)))
}

/// The text of some files, in whatever encoding the command would take.
#[wasm_bindgen]
pub fn decode(mut files: Files) -> String {
    let sources = files.take_schemas();
    Vec::from_iter(sources.iter().map(|source| source.text())).join("\n")
}

fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

fn json(result: &impl Serialize) -> String {
    serde_json::to_string(result).expect("it has only text, numbers and lists")
}
