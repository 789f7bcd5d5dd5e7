# Builds the web page and the WebAssembly example, and compares their results with native ones.
source .ci/lib/tools.sh

once install_python_tools
once install_chromium
step rustup target add wasm32-unknown-unknown || apt_install cargo-web rust-web-src lld-22
once build_release

step cargo xtask web --out target/page
step python tests/peers/page_use.py target/page
step python tests/peers/page_results.py target/release/express target/page "$EXPRESS_DATA_DIR"

step cargo xtask wasm
once build_debug
step node tests/peers/wasm_example.cjs target/bound target/debug/examples/validate-ifc4x3 "$EXPRESS_DATA_DIR"
