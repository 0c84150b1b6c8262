# Bash completion for vpanel. The words come from the program's own help and lists.
# shellcheck shell=bash

_vpanel_listed() {
    "$1" list "$2" 2>/dev/null | sed -n "s/^\([a-z][^ ]*\) .*/\1$3/p"
}

_vpanel() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words=
    if ((COMP_CWORD == 1)); then
        words="show check decode diff convert list --help --version"
    else
        case $previous in
        --panel) words=$(_vpanel_listed "$program" panels) ;;
        --format) words=$(_vpanel_listed "$program" formats) ;;
        --rule) words=$(_vpanel_listed "$program" rules "=") ;;
        --set) words=$(_vpanel_listed "$program" settings "=") ;;
        --board) words="uno nano mega leonardo" ;;
        --rotate) words="0 90 180 270" ;;
        --readback) words="auto yes no" ;;
        --to) words="trace vcd c" ;;
        list) words="panels rules formats settings registers" ;;
        *) [[ $current == -* ]] &&
            words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p') ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
}

complete -o default -F _vpanel vpanel
