# Runs an optimised build on real exports. With no shortcuts, a debug build would take hours.
source .ci/lib/tools.sh

once install_python_tools
command -v soffice >/dev/null || apt_install libreoffice-calc-nogui
once build_release

step python tests/peers/step_exports.py target/release/express "$EXPRESS_DATA_DIR"
step python tests/peers/migrations.py target/release/express "$EXPRESS_DATA_DIR"
step python tests/peers/sheets.py target/release/express "$EXPRESS_DATA_DIR"
step python tests/peers/standalone.py target/release/express "$EXPRESS_DATA_DIR"
step python tests/peers/shortcuts.py target/release/express "$EXPRESS_DATA_DIR"
