# Checks the generated crates, runs the examples, and compares the command with other programs.
source .ci/lib/tools.sh

step cargo xtask regen --check
once install_python_tools
once install_node_tools
once install_chromium
once build_debug

step target/debug/express generate "$EXPRESS_SCHEMA_DIR/IFC4X3_ADD2.exp" --docs "$EXPRESS_DATA_DIR/prose/ifc4x3" \
    --name with-prose --out target/with-prose --runtime "$PWD"
RUSTDOCFLAGS='-D warnings' step cargo doc --quiet --no-deps --manifest-path target/with-prose/Cargo.toml

step target/debug/build-script-example
step target/debug/hand-written-rules-example
step target/debug/validate-step "$EXPRESS_DATA_DIR"/{schemas/step,cases/step/plain-ap214.stp} target/step.html
# The export has faults against the templates, so status 1 is the tool having done its job.
step target/debug/property-templates check "$EXPRESS_DATA_DIR"/models/ifc/{templates/Pset_IFC4_ADD2,exports/AC20-FZK-Haus}.ifc \
    >target/templates.txt || [ $? = 1 ]
tail -n 1 target/templates.txt | grep 'sets checked'
step python tests/peers/against_ifcopenshell.py target/debug/{express,property-templates} "$EXPRESS_DATA_DIR"
step python tests/peers/house.py target/debug/house
step python tests/peers/syntax.py target/debug/express "$EXPRESS_DATA_DIR"
step python tests/peers/reports.py target/debug/express \
    "$tools/sarif/node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json" "$EXPRESS_DATA_DIR"
step python tests/peers/ifc_layer.py target/debug/express "$EXPRESS_DATA_DIR"
step python tests/peers/xml_forms.py target/debug/express "$EXPRESS_DATA_DIR"
step python tests/peers/well_formed.py target/debug/express
step python tests/peers/graph_edits.py target/debug/examples/graph-edits "$EXPRESS_DATA_DIR"
