# Generates, builds and tests crates for the two most used STEP protocols.
source .ci/lib/tools.sh

step cargo xtask protocols ap214 ap242
