# Bash completion for epdhil. Commands, options, panels and suites come from the program itself.
# shellcheck shell=bash

# The values that an option takes, where they can be listed.
_epdhil_values() {
    local program=$1 option=$2 help=$3
    case $option in
    --panel) "$program" panels | awk '/^[a-z]/ { print $1 }' ;;
    --suite) "$program" suites | awk '/^[a-z]/ { print $1 }' ;;
    --rig) echo virtual ;;
    *) sed -n "s/^  $option=\([a-z0-9|]*|[a-z0-9]*\) .*/\1/p" <<<"$help" | tr '|' ' ' ;;
    esac
}

_epdhil() {
    local program=${1/#\~/$HOME} word=$2 option=$3 path=() help candidates
    # Bash splits --panel=ID into three words.
    if [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    elif [[ $word == = ]]; then
        word=''
    fi
    help=$("$program" --help 2>/dev/null)
    while [[ ${help%%$'\n'*} == *' COMMAND '* ]] && ((${#path[@]} + 1 < COMP_CWORD)); do
        path+=("${COMP_WORDS[${#path[@]} + 1]}")
        help=$("$program" "${path[@]}" --help 2>/dev/null)
    done
    if [[ ${help%%$'\n'*} == *' COMMAND '* ]]; then
        candidates="$(sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p' <<<"$help") --help"
    elif [[ $option =~ ^--[a-z-]+$ && $help == *"  $option="* ]]; then
        candidates=$(_epdhil_values "$program" "$option" "$help" 2>/dev/null)
    elif [[ $word == -* ]]; then
        candidates=$(sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p' <<<"$help")
    fi
    mapfile -t COMPREPLY < <(compgen -W "${candidates-}" -- "$word")
    # Where nothing matches, Bash offers files by itself.
    if [[ $option =~ ^--(rig|panel|suite)$ && ${#COMPREPLY[@]} -gt 0 ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
    fi
}

complete -o default -F _epdhil epdhil
