package main

import (
	"fmt"
	"strings"
)

func (e entry) spellings() []string {
	if e.short == "" {
		return []string{"--" + e.name}
	}
	return []string{"-" + e.short, "--" + e.name}
}

func (e entry) takesPath() bool { return e.value == "FILE" || e.value == "DIR" }

func bashCompletion() string {
	var words []string
	var cases strings.Builder
	for _, e := range allEntries() {
		words = append(words, e.spellings()...)
		if e.value == "" || e.takesPath() {
			continue
		}
		forms := strings.Join(e.spellings(), "=|") + "="
		if !e.optional {
			forms += "|" + strings.Join(e.spellings(), "|")
		}
		fmt.Fprintf(&cases, "    %s) words='%s' ;;\n", forms, strings.Join(choices[e.name], " "))
	}
	return `_pfgrep() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words
  if [[ $word == = ]]; then
    word= before+==
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD-2]}=
  fi
  case $before in
` + cases.String() + `    *) [[ $word == -* ]] || return
       words='` + strings.Join(words, " ") + `' ;;
  esac
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _pfgrep pfgrep
`
}

func zshCompletion() string {
	escape := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`, "$", `\$`).Replace
	var b strings.Builder
	b.WriteString("#compdef pfgrep\n\n_arguments -s -S \\\n")
	for _, e := range allEntries() {
		action := map[string]string{"FILE": "_files", "DIR": "_files -/"}[e.value]
		if choices[e.name] != nil {
			action = "(" + strings.Join(choices[e.name], " ") + ")"
		}
		for _, spelling := range e.spellings() {
			joint, value := "=", ":"+escape(e.value)+":"+action
			switch {
			case e.value == "":
				joint, value = "", ""
			case e.optional:
				joint, value = "=-", ":"+value
			case len(spelling) == 2:
				joint = "+"
			}
			fmt.Fprintf(&b, "  '*%s%s[%s]%s' \\\n", spelling, joint, escape(e.usage), value)
		}
	}
	return b.String() + "  '*:pattern or file:_files'\n"
}

func fishCompletion() string {
	var b strings.Builder
	for _, e := range allEntries() {
		fmt.Fprintf(&b, "complete -c pfgrep -l %s -d '%s'", e.name, strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(e.usage))
		if e.short != "" {
			b.WriteString(" -s " + e.short)
		}
		if e.takesPath() {
			b.WriteString(" -r -F")
		} else if e.value != "" && !e.optional {
			b.WriteString(" -x")
		}
		if choices[e.name] != nil {
			fmt.Fprintf(&b, " -f -a '%s'", strings.Join(choices[e.name], " "))
		}
		b.WriteString("\n")
	}
	return b.String()
}
