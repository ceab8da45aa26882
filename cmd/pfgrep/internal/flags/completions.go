package flags

import (
	"fmt"
	"strings"
)

func (f Flag) takesPath() bool { return f.valueName() == "FILE" || f.valueName() == "DIR" }

func bashCompletion() string {
	var words []string
	var cases strings.Builder
	for _, f := range All() {
		words = append(words, f.spellings()...)
		if f.valueName() == "" || f.takesPath() {
			continue
		}
		forms := strings.Join(f.spellings(), "=|") + "="
		if f.implied == "" {
			forms += "|" + strings.Join(f.spellings(), "|")
		}
		fmt.Fprintf(&cases, "    %s) words='%s' ;;\n", forms, strings.Join(f.Choices, " "))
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
	for _, f := range All() {
		action := map[string]string{"FILE": "_files", "DIR": "_files -/"}[f.valueName()]
		if f.Choices != nil {
			action = "(" + strings.Join(f.Choices, " ") + ")"
		}
		for _, spelling := range f.spellings() {
			// To _arguments, the joint says how the value may follow the flag.
			joint, value := "=", ":"+escape(f.valueName())+":"+action
			switch {
			case f.valueName() == "":
				joint, value = "", ""
			case f.implied != "":
				joint, value = "=-", ":"+value
			case len(spelling) == 2:
				joint = "+"
			}
			fmt.Fprintf(&b, "  '*%s%s[%s]%s' \\\n", spelling, joint, escape(f.description()), value)
		}
	}
	return b.String() + "  '*:pattern or file:_files'\n"
}

func fishCompletion() string {
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	var b strings.Builder
	for _, f := range All() {
		fmt.Fprintf(&b, "complete -c pfgrep -l %s -d '%s'", f.Name, escape(f.description()))
		if f.short != "" {
			b.WriteString(" -s " + f.short)
		}
		if f.takesPath() {
			b.WriteString(" -r -F")
		} else if f.valueName() != "" && f.implied == "" {
			b.WriteString(" -x")
		}
		if f.Choices != nil {
			fmt.Fprintf(&b, " -f -a '%s'", strings.Join(f.Choices, " "))
		}
		b.WriteString("\n")
	}
	return b.String()
}
