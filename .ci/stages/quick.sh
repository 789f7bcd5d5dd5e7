# What a contributor runs. It needs only cargo, and works on Linux, macOS and Git Bash.
source .ci/lib/steps.sh

step cargo fmt --all --check
step rustfmt --edition 2024 --check bench/peers/src/main.rs fuzz/fuzz_targets/*.rs tests/protocols/lib.rs

# The README's two commands, as it spells them. The second runs the tests.
commands=$(awk '/^```sh/ { inside = 1; next } inside && /^```/ { exit } inside' README.md)
[ "$(echo "$commands" | wc -l)" -eq 2 ]
step bash -c "$(echo "$commands" | head -n 1)"
step bash -c "$(echo "$commands" | tail -n 1)"

step cargo clippy --workspace --all-targets -- -D warnings
RUSTDOCFLAGS='-D warnings' step cargo doc --workspace --no-deps
# The other generated crates need the official schemas, so the stage `peers` checks them.
step cargo xtask regen --check template-library
