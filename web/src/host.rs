//! What the worker is told while a job runs.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// `all` is zero where the steps are not counted.
    #[wasm_bindgen(js_name = onProgress)]
    pub fn progress(stage: &str, done: usize, all: usize);

    #[wasm_bindgen(js_name = onPanic)]
    fn on_panic(message: &str);
}

/// A panic and a lack of memory both end in the same trap, and only this tells them apart.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| on_panic(&panic.to_string())));
}
