# Lints and type-checks all that is not Rust.
source .ci/lib/tools.sh

once install_python_tools
once install_node_tools
if ! command -v actionlint >/dev/null; then
    if ! command -v micromamba >/dev/null; then
        echo "error: this stage needs actionlint, or micromamba to install it from conda-forge" >&2
        exit 1
    fi
    step micromamba create --quiet --yes --prefix "$tools/conda" --channel conda-forge actionlint
    ln -sf "$tools/conda/bin/actionlint" "$tools/bin"
fi

step actionlint
step shellcheck --shell bash --external-sources .ci/run .ci/stages/*.sh
step shellcheck --shell bash --external-sources --exclude SC2034 .ci/lib/*.sh
step ruff check --no-cache bench tests
step ruff format --no-cache --check bench tests
step mypy --strict --cache-dir "$tools/mypy" bench/peers/*.py tests/peers/*.py

tsc=(tsc --noEmit --allowJs --checkJs --strict --skipLibCheck --target es2022)
report=runtime/src/validate/report/page.js
cp bench/peers/*.cjs tests/peers/*.cjs "$tools"
(cd "$tools" && step "${tsc[@]}" --module node16 ./*.cjs)
step "${tsc[@]}" --moduleDetection force "$report"
step "${tsc[@]}" --lib es2022,webworker web/page/{jobs.d.ts,worker.js}
# The page has these as one module.
scripts=(web/page/{elements,activity,check,editor,try}.js)
step "${tsc[@]}" --lib es2022,dom,dom.iterable web/page/jobs.d.ts "${scripts[@]}"
cat "${scripts[@]}" >"$CI_SCRATCH/joined.js"
step oxlint --deny-warnings bench/peers tests/peers "$report" web/page/worker.js "$CI_SCRATCH/joined.js"
