# Tries the committed tree as a new user would: installed from git and as a wheel, built from its
# packages, and depended on by git URL; and as a user of the last release would.
source .ci/lib/tools.sh

once build_release
checkout=$PWD
scratch=$(mktemp -d "$CI_SCRATCH/install.XXXX")
export CARGO_TARGET_DIR=$scratch/target CARGO_PROFILE_DEV_DEBUG=false
cp "$checkout"/schemas/template_library.{exp,stp} "$scratch"
cd "$scratch" || exit

generates_a_crate_that_works() {
    rm -rf made
    "$1" generate template_library.exp --name made --out made
    (cd made && cargo run --quiet --example validate-made -- ../template_library.stp)
}

step cargo install --quiet --debug --git "file://$checkout" --root from-git express-cli
generates_a_crate_that_works from-git/bin/express

# The wheel shares the checkout's release build, and is tried where there is no Rust.
python3 -m venv builder
builder/bin/pip install --quiet 'maturin>=1.9,<2'
(cd "$checkout" && CARGO_TARGET_DIR=$checkout/target "$scratch/builder/bin/maturin" build --quiet --release --out "$scratch/wheels")
python3 -m venv from-pip
from-pip/bin/pip install --quiet --no-index --find-links wheels iso10303-express
env -i PATH="$scratch/from-pip/bin" express validate "$checkout/ifc/tests/main/doors.ifc" | grep ' 0 errors'

(cd "$checkout" && cargo package --quiet --workspace --no-verify --allow-dirty)
mkdir packages
patches=()
for name in express-{cli,catalogue,checks,codegen,ifc,parser,runtime} ifc{-tables,2x3,4,4x3} template-library; do
    tar -xzf target/package/"$name"-[0-9]*.crate -C packages
    patches+=(--config "patch.crates-io.$name.path='$(echo "$scratch/packages/$name"-[0-9]*)'")
done
step cargo build --quiet --manifest-path packages/express-cli-*/Cargo.toml "${patches[@]:2}"
generates_a_crate_that_works target/debug/express

# The dependencies are the README's own lines.
cargo new --quiet --vcs none user
cd user || exit
sed -i '/^\[dependencies\]/d' Cargo.toml
for table in dependencies build-dependencies; do
    echo "[$table]"
    awk -v table="[$table]" '/^(```|\[)/ { inside = $0 == table; next } inside' "$checkout/README.md"
done | sed "s|REPOSITORY_URL|file://$checkout|" >>Cargo.toml
cp "$checkout"/examples/build-script/{build.rs,orchard.exp} .
sed 's/^fn main.*/&\n    assert!(ifc4x3::Model::new().validate().is_valid());/' \
    "$checkout/examples/build-script/src/main.rs" >src/main.rs
cargo run --quiet

# Once the schema is renamed, its old name must fail as it would in a clean build.
sed -i 's/SCHEMA orchard/SCHEMA grove/' orchard.exp
if cargo build --quiet 2>renamed.txt; then exit 1; fi
grep --quiet 'orchard/include.rs' renamed.txt

cd "$checkout" || exit
check_generated_by "$(tail -n 1 .ci/releases)"
