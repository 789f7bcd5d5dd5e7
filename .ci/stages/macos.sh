# Type-checks the libraries and the command for macOS. Nothing is linked or run.
source .ci/lib/cross.sh

# A dependency of pest has an assembly file. Since nothing is linked, it need not be assembled.
export CC_aarch64_apple_darwin=true AR_aarch64_apple_darwin=true

cargo_for aarch64-apple-darwin check --quiet --all-features \
    --package=express-{parser,codegen,runtime,ifc,catalogue,checks,cli} \
    --package={ifc-tables,ifc2x3,ifc4,ifc4x3,template-library}
