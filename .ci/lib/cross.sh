# Builds for other systems, and runs Windows programs under Wine.
source .ci/lib/tools.sh

windows=x86_64-pc-windows-gnu

# Takes a target, a cargo command and its arguments. Where rustup cannot add the target, Debian's
# Rust builds the standard library from source.
cargo_for() {
    local target=$1
    local cargo=(cargo "$2")
    if ! rustup target add "$target" 2>/dev/null; then
        apt_install cargo-web rust-web-src
        cargo=(RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$2" -Zbuild-std)
    fi
    step env CARGO_TARGET_DIR="$PWD/target/cross" CARGO_PROFILE_DEV_DEBUG=false RUSTFLAGS='-D warnings' \
        "${cargo[@]}" --locked --target "$target" "${@:3}"
}

start_wine() {
    apt_install gcc-mingw-w64-x86-64 wine wine64
    export WINEPREFIX=$PWD/target/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
    # Wine needs some fixed addresses, and a start can fail if Linux has put the heap there.
    export WINE=wine
    if setarch -R true 2>/dev/null; then WINE='setarch -R wine'; fi
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=$WINE
    mkdir -p "$WINEPREFIX"
    # A server that stays up saves a second for each program.
    wineserver --persistent >/dev/null 2>&1 || true
    trap 'wineserver --kill || true' EXIT
    $WINE wineboot --init >/dev/null 2>&1
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    if [ ! -e "$library" ]; then
        step x86_64-w64-mingw32-gcc -Wall -Werror -shared .ci/lib/bcryptprimitives.c -o "$library" -ladvapi32
    fi
}
