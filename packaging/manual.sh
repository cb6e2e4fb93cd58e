#!/bin/sh
# manual.sh IMP OUTPUT: writes the man page from the program's own help.
set -eu
imp=$1
output=$2

# Turns one help text into roff. An entry starts in column 3, and its description in column 31.
convert() {
  sed -e 's/\\/\\e/g' | awk '
    function text(s) { gsub(/-/, "\\-", s); gsub(/\047/, "\\(aq", s); return "\\&" s }
    /^$/ || /^(Positionals|Options|Subcommands):$/ { next }
    /^Usage: / { print ".PP\n\\fB" text(substr($0, 8)) "\\fR"; next }
    /^Examples:$/ { print ".PP\nExamples:\n.RS\n.EX"; examples = 1; next }
    examples { print text(substr($0, 3)); next }
    /^  [^ ]/ {
      term = substr($0, 3); rest = ""
      if (substr($0, 30, 1) == " ") { term = substr($0, 3, 27); rest = substr($0, 31) }
      sub(/ +$/, "", term); sub(/,-/, ", -", term)
      print ".TP\n\\fB" text(term) "\\fR"
      if (rest != "") print text(rest)
      next
    }
    { sub(/^ +/, ""); print text($0) }
    END { if (examples) print ".EE\n.RE" }'
}

help=$("$imp" --help)
{
  printf '.TH IMP 1 "" "%s" "User Commands"\n.nh\n.ad l\n' "$("$imp" --version | cut -d' ' -f1,2)"
  cat <<'ROFF'
.SH NAME
imp \- exact compiler and prover for the IMP while-language
.SH SYNOPSIS
.B imp
.I COMMAND
.RI [ OPTION ...]
.I FILE
.RI [ NAME = VALUE ...]
.SH DESCRIPTION
ROFF
  printf '%s\n' "$help" | sed '/^Usage: /d' | convert
  echo .SH COMMANDS
  for command in $(printf '%s\n' "$help" | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    "$imp" "$command" --help | sed '/^  -h,--help/d' | convert
  done
  cat <<'ROFF'
.SH EXIT STATUS
.TP
.B 0
Done, or proved.
.TP
.B 1
No final state, refuted, or the engines disagree.
.TP
.B 2
Bad source, input or usage, or a file that cannot be read or written.
.TP
.B 3
Undecided: out of gas or memory, past \-\-max\-bits, or the solver gave no answer.
.TP
.B 70
A fault in imp itself.
.SH ENVIRONMENT
.TP
.B IMP_CC
The C compiler that links executables, in place of cc.
.TP
.B NO_COLOR
Turns off colour in diagnostics.
.TP
.B TMPDIR
Where temporary files go.
.SH SEE ALSO
The manual and the examples, in share/doc/imp beside the folder that holds imp.
ROFF
} >"$output.new"
mv "$output.new" "$output"
