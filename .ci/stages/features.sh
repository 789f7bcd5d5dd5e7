# Compiles each crate with no feature, with each alone and with each pair. Warnings are errors.
source .ci/lib/tools.sh

cargo_install cargo-hack '^0.6' --debug
in_pairs() {
    step cargo hack clippy --quiet --feature-powerset --depth 2 --exclude-features default "$@" -- -D warnings
}

# The IFC crates take minutes, so the stage `release` has them. No other crate has features.
in_pairs --package=express-{parser,codegen,runtime,ifc,catalogue,checks,cli}
in_pairs --package template-library

# A generated crate with an earlier version and a mapping, as a user would have it.
once build_debug
step target/debug/express generate examples/updating/v2.exp --name updated --out target/updated \
    --earlier 1=examples/updating/v1.exp,examples/updating/v1-to-v2.map --runtime "$PWD"
cp Cargo.lock target/updated
in_pairs --manifest-path target/updated/Cargo.toml

cp Cargo.lock fuzz
step cargo clippy --quiet --manifest-path fuzz/Cargo.toml -- -D warnings
