#!/bin/sh
# Reruns the experiments of TAOCP 7.2.2.1, and prints the book's figures beside the measured ones.
#
#     examples/taocp.sh          those that take seconds
#     examples/taocp.sh --all    the rest too; Langford 16 alone is over 10^12 mems
#
# DANCE names the binary. The exit status is 1 if any figure is not that of Knuth's own program.

set -u
dance=${DANCE:-dance}
mismatches=0

case $* in
    '') all=false ;;
    --all) all=true ;;
    *) echo "usage: $0 [--all]" >&2; exit 2 ;;
esac
if ! command -v "$dance" >/dev/null; then
    echo "$0: cannot find $dance; install it, or set DANCE to its path" >&2
    exit 2
fi

row() {
    printf '  %-18s %15s %15s  %s\n' "$@"
}

# run PUZZLE PROGRAM: each is several arguments in one.
run() {
    echo "gen $1 | $2"
    output=$("$dance" gen $1 | "$dance" $2 2>&1 | grep '^Altogether')
}

tours() {
    echo "obdd --board $1"
    output=$("$dance" obdd --board "$1" m0)
}

# figure NAME EXPECTED [BOOK]: checks a figure of the last run.
figure() {
    case $1 in
        matchings) pattern='Total solutions \([0-9]*\) in' ;;
        'diagram size') pattern='of size \([0-9]*\)' ;;
        tours) pattern='Total \([0-9]*\) solutions' ;;
        *) pattern="[ +]\\([0-9]*\\) $1" ;;
    esac
    measured=$(echo "$output" | sed -n "s/.*$pattern.*/\\1/p")
    if [ "$measured" = "$2" ]; then
        row "$1" "${3:--}" "$measured" ok
    else
        row "$1" "${3:--}" "${measured:-nothing}" "MISMATCH: expected $2"
        mismatches=$((mismatches + 1))
    fi
}

quick() {
    run 'pentominoes 3x20' 'dlx1 --edition 2017'
    figure solutions 8; figure mems 145873191 '146 M'; figure nodes 32636
    run 'pentominoes 3x20' dlx1
    figure solutions 8; figure mems 145079135; figure nodes 32644 32644
    run soma 'dlx1 --edition 2017'
    figure solutions 11520; figure mems 406730235 '407 M'; figure nodes 245397
    run 'queens 8' dlx1
    figure solutions 92; figure mems 239467; figure nodes 1049
    run 'queens 12' dlx1
    figure solutions 14200; figure mems 51921119; figure nodes 211716
    run 'langford 12' dlx1
    figure solutions 108144; figure mems 310006467; figure nodes 1431294
    tours 6x6
    figure matchings 192; figure 'diagram size' 677
    figure tours 78; figure pseudo-solutions 84
    tours 6x8
    figure matchings 2669; figure 'diagram size' 6708
    figure tours 5634; figure pseudo-solutions 5674
}

slow() {
    tours 8x8
    figure matchings 106256; figure 'diagram size' 112740
    figure tours 2432932; figure pseudo-solutions 2428776
    run 'dominating-queens 8 5' dlx3
    figure solutions 4860; figure mems 12908018929 '13 G'; figure nodes 3072452
    run 'pentominoes 6x10' 'dlx1 --edition 2017'
    figure solutions 9356; figure mems 16416316733 '16.42 G'
    run 'pentominoes 6x10' dlx1
    figure solutions 9356; figure mems 16360072295; figure nodes 3620988
    run 'queens 16' 'dlx1 --edition 2017'
    figure solutions 14772512; figure mems 45565990457 45565990457
    run 'queens 16' dlx1
    figure solutions 14772512; figure mems 45403831767; figure nodes 193032021
    run 'langford 16' dlx1
    figure solutions 326721800; figure mems 1123272951633 '1.13 T'
}

printf '%36s %15s\n' book measured
quick
if $all; then slow; fi

if [ "$mismatches" -gt 0 ]; then
    echo "Mismatches: $mismatches" >&2
    exit 1
fi
echo 'Every figure matches.'
