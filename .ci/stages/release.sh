# What is too slow for every change. Run it, after the default stages, before a release.
source .ci/lib/cross.sh

# Little optimisation halves the time of building it, which is longer than that of running it.
CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    CARGO_PROFILE_RELEASE_DEBUG=false cargo_install cargo-semver-checks '^0.51'
# `express-checks` promises nothing, and the command has no library.
step cargo semver-checks --baseline-rev "$(tail -n 1 .ci/releases)" --release-type minor \
    --package=express-{parser,codegen,runtime,ifc,catalogue} \
    --package={ifc-tables,ifc2x3,ifc4,ifc4x3,template-library}

# The stage `install` has the last release.
for commit in $(head -n -1 .ci/releases); do
    check_generated_by "$commit"
done

# Only `rules` and `serde` change a generated crate's own code. The others select the runtime's.
cargo_install cargo-hack '^0.6' --debug
step cargo hack clippy --quiet --feature-powerset --include-features rules,serde \
    --package={ifc-tables,ifc2x3,ifc4,ifc4x3} -- -D warnings

step cargo xtask protocols ap203 ap203e2 ap209 ap239 iso15926 pdm ap239_arm

# The libraries' tests on Windows. The tests of what must not compile need a compiler there.
start_wine
unset EXPRESS_DATA_DIR EXPRESS_SCHEMA_DIR
# insta would ask cargo for this, which cannot be run from Wine.
export INSTA_WORKSPACE_ROOT=$PWD
cargo_for "$windows" test --no-fail-fast --quiet --tests --workspace --exclude={compile-fail-tests,bindgen-for-web,express-web}
