# shellcheck shell=bash
# Bash completion for sigtau. It asks the program for its commands, options and formats.

_sigtau() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
  # Bash splits --name=value into three words.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $word == = ]]; then
    word=
  fi

  if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
    choices=$("$program" --help 2>/dev/null | sed -n 's/^  \([a-z]*\)   *[A-Z].*/\1/p')
    [[ $command == help ]] && choices+=" options" || choices+=" help --help --version"
  elif [[ $previous == --set ]]; then
    choices=$("$program" help options 2>/dev/null | sed -n 's/^  \([a-z0-9_]*=\).*/\1/p')
    compopt -o nospace 2>/dev/null
  elif [[ $previous == --format || $previous == --to ]]; then
    choices=$("$program" convert -e '' --to formula "$previous" '' 2>&1 |
      sed -n 's/^The choices are://p')
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help 2>/dev/null |
      sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\) .*/\2/p')
  elif ((COMP_CWORD == 2)) && [[ $command == encode || $command == generate ]]; then
    choices=$("$program" "$command" '' 2>&1 | sed -n 's/^The choices are://p')
  fi
  # With no match, `-o default` completes file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _sigtau sigtau
