export const SHELLS = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof SHELLS)[number];

/** The whole answer where the shell's own completion of file names should take over. */
export const FILES = ":files";

// Each script only passes the words to `specctl __complete`, which answers with `value<tab>description` lines.
// Values come from a repository's files, so no script lets its shell expand them.

const BASH = `# Load with: eval "$(specctl completion bash)"
_specctl() {
  local words=() word line index last=""
  # Bash splits --flag=value in three, and leaves quotes in.
  for ((index = 1; index <= COMP_CWORD; index++)); do
    word=\${COMP_WORDS[index]//[\\"\\'\\\\]/}
    if [[ $last == --* && $last != *=* && $word == = ]] || [[ $last == --*= ]]; then
      last+=$word
      words[\${#words[@]} - 1]=$last
    else
      last=$word
      words+=("$word")
    fi
  done
  COMPREPLY=()
  while IFS= read -r line; do
    if [[ $line == ${FILES} ]]; then
      compopt -o default 2>/dev/null
      return 0
    fi
    word=\${line%%$'\\t'*}
    [[ $last == --*=* ]] && word=\${word#*=}
    [[ $word == *[^[:alnum:]._-]* ]] && printf -v word %q "$word"
    COMPREPLY+=("$word")
  done < <(specctl __complete -- "\${words[@]}" 2>/dev/null)
}
complete -F _specctl specctl`;

const ZSH = `#compdef specctl
# Load after compinit with: eval "$(specctl completion zsh)"
_specctl() {
  local line value
  local -a lines described
  lines=(\${(f)"$(specctl __complete -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null)"})
  if [[ $lines[1] == ${FILES} ]]; then
    compset -P '--*='
    _files
    return
  fi
  for line in $lines; do
    value=\${\${line%%$'\\t'*}//:/\\\\:}
    line=\${line#*$'\\t'}
    described+=("$value\${line:+:$line}")
  done
  _describe specctl described
}
if [[ $funcstack[1] == _specctl ]]; then
  _specctl "$@"
else
  compdef _specctl specctl
fi`;

const FISH = `# Load with: specctl completion fish | source
function __specctl_complete
    set -l words (commandline -opc)
    set -e words[1]
    set -l current (commandline -ct)
    set -l plain (string unescape -- "$current")
    set -l lines (specctl __complete -- $words "$plain" 2>/dev/null)
    if test "$lines[1]" = ${FILES}
        # For a command that it does not know, fish offers files.
        complete -C "__specctl_files $current"
    else if set -q lines[1]
        printf '%s\\n' $lines
    end
end
complete -c specctl -e
complete -c specctl -f -a '(__specctl_complete)'`;

export const SCRIPTS: Record<Shell, string> = { bash: BASH, zsh: ZSH, fish: FISH };
