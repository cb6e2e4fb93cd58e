#compdef imp
# Commands, flags and their values are read from the program's own help.

setopt local_options extended_glob
local line name value about action suffix help
local -a match mbegin mend commands flags command
((CURRENT == 2)) || command=($words[2])
help=$(${(Q)~words[1]} $command --help 2>/dev/null)
help=${help%%Examples:*}

# A description may begin on the next line, and go on for several.
for line in ${(f)${help//$'\n   '\ #/  }}; do
  [[ $line == (#b)'  '([-a-z][^\ ]#)(' '[^\ ]##|)' '#(*) ]] || continue
  value=${match[2]# } about=${match[3]//  / }
  for name in ${(s:,:)match[1]}; do
    if [[ $name != -* ]]; then
      commands+=("$name:$about")
      continue
    fi
    case $value in
    *[a-z\|]*) action=":value:(${value//\|/ })" ;;
    FILE|DIR|FOLDER) action=":${value:l}:_files" ;;
    ?*) action=":${value:l}: " ;;
    *) action= ;;
    esac
    suffix=
    [[ -n $value ]] && { [[ $name == --* ]] && suffix='=' || suffix='+' }
    flags+=("$name${suffix}[${about//(#m)[][\\]/\\$MATCH}]$action")
  done
done

if ((CURRENT > 2)); then
  shift words
  ((CURRENT--))
  _arguments -S : $flags '*:file:_files'
elif [[ $PREFIX == -* ]]; then
  _arguments : $flags
else
  _describe command commands
fi
