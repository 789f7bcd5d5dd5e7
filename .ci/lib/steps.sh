# What every stage uses. This also runs on macOS's bash 3.2, and on Git Bash.
set -euo pipefail

: "${CI_STARTED:?run a stage as .ci/run STAGE}"

say() {
    echo "[$(($(date +%s) - CI_STARTED))s] $*"
}

step() {
    say "$*"
    "$@"
}
