# Builds the command for Windows. Under Wine it must pass its tests, and give Linux's output.
source .ci/lib/cross.sh

start_wine
cargo_for "$windows" test --package express-cli
once install_python_tools
once build_release
step python tests/peers/windows.py target/release/express "target/cross/$windows/debug/express.exe" "$EXPRESS_DATA_DIR"
