#!/usr/bin/env bash
# The build is safe from a known fault of GCC, takes the user's flags, and gives the same bits
# whatever the processor offers.
source "$(dirname "$0")/../tap.sh"
unset MAKEFLAGS

# compile_command OBJECT [ASSIGNMENT]...
compile_command() { make -n -B "build/release/$1" "${@:2}" | grep -e ' -c '; }

shipped=$(compile_command src/options/reader.o)
for level in -O1 -O2 -O3; do
  ok "our flags keep a closure's reads at $level" \
    bash -c "${shipped%% -MMD*} $level test/platform/gcc_modref.cpp -o '$scratch/modref' && '$scratch/modref'"
done

for object in src/options/reader.o src/pg/module.o; do
  like "$object takes -I from CPPFLAGS" "$(compile_command $object CPPFLAGS=-I/one)" ' -I/one '
  like 'also in the environment' "$(CPPFLAGS='-I /one' compile_command $object)" ' -I /one '
  like 'and from PG_CPPFLAGS' "$(compile_command $object PG_CPPFLAGS='-isystem /two')" ' -isystem /two '
done

is "the library calls none of the C library's inexact functions" \
  "$(nm -Du congestion.so | count ' (a?(sin|cos|tan)h?|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|hypot|cbrt)[fl]?(@|$)')" 0

make -s build/release/fingerprint
build/release/fingerprint >"$scratch/usual"
is 'the fingerprint has every case' "$(grep -c '^caps .*0x' "$scratch/usual")" 400
ok 'and is the same without AVX2 and FMA in the C library' \
  diff "$scratch/usual" <(GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4 build/release/fingerprint)
finish
