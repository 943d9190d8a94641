#!/usr/bin/env bash
# Fuzzes each target named, or all of them, for $FUZZ_SECONDS each. It needs cargo-fuzz, and for a sanitizer nightly Rust.
# $FUSOR is a built fusor, which compiles the seeds for the loader. A finding is saved under fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
fusor=${FUSOR:-target/debug/fusor}

seed() {
    local corpus=fuzz/corpus/$1 count=0 file
    [[ -d $corpus ]] && return
    mkdir -p "$corpus"
    case $1 in
    script | tags | bytecode)
        while read -r file; do
            count=$((count + 1))
            case $1 in
            script) sed 's|</*cfscript>||g' "$file" | split -l 8 - "$corpus/$count-" ;;
            tags) split -l 12 "$file" "$corpus/$count-" ;;
            bytecode) "$fusor" compile --strip "$file" -o "$corpus/$count" 2>/dev/null || true ;;
            esac
        done < <(find tests/conformance/{language,components,tags,custom_tags} tests/bytecode -name '*.cf[msc]')
        [[ $1 != bytecode ]] || cp tests/bytecode/v*/program.cfbc "$corpus"
        ;;
    *)
        while IFS= read -r line; do
            count=$((count + 1))
            printf %s "$line" >"$corpus/$count"
        done <"fuzz/seeds/$1.txt"
        ;;
    esac
}

targets=("$@")
[[ $# -gt 0 ]] || read -ra targets <<<"$(cargo fuzz list | xargs)"
for target in "${targets[@]}"; do
    seed "$target"
    cargo fuzz run --dev --sanitizer "${FUZZ_SANITIZER:-none}" "$target" -- \
        -max_total_time="${FUZZ_SECONDS:-600}" -timeout=30 -print_final_stats=1 </dev/null
done
