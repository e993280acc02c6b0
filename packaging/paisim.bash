# shellcheck shell=bash
# Bash completion for paisim. Every name comes from the binary's help, so none is listed here.
# The helpers read the local variables of _paisim.

# Offers the words on standard input that start with $word.
_paisim_offer() {
    local candidate
    while IFS= read -r candidate; do
        if [[ $candidate == "$word"* ]]; then
            COMPREPLY+=("$candidate")
        fi
    done
}

# _paisim_files -f|-d offers files or only folders.
_paisim_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$1" -- "$word")
}

_paisim_machines() {
    _paisim_offer < <("$paisim" machines | cut -d ' ' -f 1)
    _paisim_files -f
}

# Prints the words of a list such as "a, b or c" that ends the text after a colon or "Takes".
_paisim_choices() {
    sed -nE 's/ \([^)]*\)//g; s/; by default.*//; s/,? or /, /
        s/.*(:|Takes) +([a-z0-9-]+(, [a-z0-9-]+)+) *$/\2/p' | tr -s ', ' '\n'
}

# Completes KEY=VALUE, or KEY=A,B.
_paisim_setting() {
    local keys
    keys=$("$paisim" machines --keys)
    if [[ $word != *=* ]]; then
        compopt -o nospace 2>/dev/null
        _paisim_offer < <(sed -nE '/^extends$/d; s/^[a-z0-9_.-]+$/&=/p' <<<"$keys")
        return
    fi
    local choice
    for choice in $(grep -Fx -A 2 -- "${word%%=*}" <<<"$keys" | _paisim_choices); do
        _paisim_offer <<<"${word%"${word##*[=,]}"}$choice"
    done
}

# Completes the value of the option whose help is $1.
_paisim_value() {
    case $1 in
    *' KEY='*) _paisim_setting ;;
    *' NAME|FILE '*) _paisim_machines ;;
    *' FILE  '*) _paisim_files -f ;;
    *' DIR  '*) _paisim_files -d ;;
    *'--kind '*)
        # The kinds are the first column of a table in the description.
        _paisim_offer < <(sed -nE 's/^  ([a-z]+(, [a-z]+)*)  .*/\1/p' <<<"$help" | tr -s ', ' '\n')
        ;;
    *) _paisim_offer < <(_paisim_choices <<<"$1") ;;
    esac
}

# Completes $word as an argument of the command $1, after the word $2.
_paisim_argument() {
    local help options option previous=$2
    help=$("$paisim" help "$1" 2>/dev/null) || return
    # One line for each option, with its help.
    options=$(sed -n '/^Options:/,/^$/p' <<<"$help" | sed -zE 's/\n {8,}/ /g')
    if [[ $word == --*=* ]]; then
        previous=${word%%=*}
        word=${word#*=}
    fi
    if [[ $previous =~ ^--?[a-z][a-z-]*$ ]]; then
        option=$(grep -E -- "^ +(-., )?$previous(, --[^ ]+)? [A-Z]" <<<"$options")
    fi
    if [[ ${option:-} ]]; then
        _paisim_value "$option"
    elif [[ $word == -* ]]; then
        _paisim_offer < <(sed -nE 's/^ +(-., )?(--[^ ]+).*/\2/p' <<<"$options")
    elif [[ $1 == machines ]]; then
        _paisim_machines
    else
        _paisim_files -f
    fi
}

_paisim() {
    local paisim=${1/#\~\//$HOME/} words=() line=${COMP_LINE:0:COMP_POINT}
    COMPREPLY=()
    # COMP_WORDS is split at "=" too, so the line is split again. The dot keeps an empty last word.
    # shellcheck disable=SC2162 # A backslash quotes a space.
    read -a words <<<"$line."
    local word=${words[-1]%.}
    if [[ ${COMP_WORDS[COMP_CWORD]} == [\"\']* ]]; then
        word=$2
    fi

    if [[ ${#words[@]} -eq 2 && $word == -* ]]; then
        _paisim_offer < <(printf '%s\n' --help --version)
    elif [[ ${#words[@]} -eq 2 || ${words[1]} == help ]]; then
        _paisim_offer < <("$paisim" --help | sed -nE '/^Commands:/,/^$/s/^  ([^ ]+).*/\1/p')
    elif [[ $line == *' -- '* ]]; then
        _paisim_files -f
    else
        _paisim_argument "${words[1]}" "${words[-2]}"
    fi

    # Bash replaces only what follows the last "=".
    if [[ $word == *=* && $2 != *=* ]]; then
        COMPREPLY=("${COMPREPLY[@]#"${word%=*}="}")
    fi
}

complete -F _paisim paisim
