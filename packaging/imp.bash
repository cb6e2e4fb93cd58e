# Completion for imp. Commands, flags and their values are read from the program's own help.
# shellcheck shell=bash

_imp() {
  local program=${1/#\~\//$HOME/} current=$2 flag=$3 command=() line name value words=()
  # Bash splits --flag=value into three words.
  if [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $current == = ]]; then
    current=
  fi
  ((COMP_CWORD == 1)) || command=("${COMP_WORDS[1]}")

  local entry='^  ([-a-z][^ ]*)( ([^ ]+))?'
  while IFS= read -r line && [[ $line != Examples: ]]; do
    [[ $line =~ $entry ]] || continue
    value=${BASH_REMATCH[3]}
    for name in ${BASH_REMATCH[1]//,/ }; do
      if [[ $name == "$flag" && $value ]]; then
        # A choice is shown as its words, and anything else in capitals.
        [[ $value == *[a-z\|]* ]] || value=
        mapfile -t COMPREPLY < <(compgen -W "${value//|/ }" -- "$current")
        return 0
      fi
      [[ $name != -* ]] && ((COMP_CWORD > 1)) || words+=("$name")
    done
  done < <("$program" "${command[@]}" --help 2>/dev/null)

  # With no reply, bash completes file names.
  COMPREPLY=()
  if [[ $current == -* ]] || ((COMP_CWORD == 1)); then
    mapfile -t COMPREPLY < <(compgen -W "${words[*]}" -- "$current")
  fi
}

complete -o default -F _imp imp
