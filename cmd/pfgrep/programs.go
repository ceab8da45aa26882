package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfgrep/pfgrep/locate"
	"github.com/pfgrep/pfgrep/locate/format"
	"github.com/pfgrep/pfgrep/locate/mtran"
	"github.com/pfgrep/pfgrep/locate/rules"
	"github.com/pfgrep/pfgrep/locate/unql"
)

// The languages that make new data, rather than locate nodes.
const (
	langMTran locate.Lang = "mtran"
	langUnQL  locate.Lang = "unql"
	langRules locate.Lang = "rules"
)

const notForPrograms = "grep in field tally delete split pretty json tree text trim null max-count explain example " + places

// refusedFlags has those that make no sense with each.
var refusedFlags = map[locate.Lang]string{
	langMTran: notForPrograms + "refs csv tsv jsonl with-filename compare",
	langUnQL:  notForPrograms + "csv tsv with-filename compare",
	langRules: notForPrograms + "wrap",
}

// programConfig has the flags for those languages.
type programConfig struct {
	each string
	refs []string
}

func (c *config) programFlags(f *pflag.FlagSet) {
	f.StringVar(&c.each, "each", "", "run the program once for each match of `XPATH`, with that as its input")
	f.StringSliceVar(&c.refs, "refs", nil, "turn the attributes `NAME,...` into edges to the elements with that id")
}

// programLanguage returns the language if it is one of those, and checks the flags.
func (c *config) programLanguage() (locate.Lang, error) {
	lang, err := language(c.sources, c.langs[0])
	refused, isProgram := refusedFlags[lang]
	if !isProgram || err != nil {
		lang, refused = "", "each refs"
	}
	for _, flag := range []string{"header", "raw-cells"} {
		if c.given(flag) && !c.writesRows() && lang != langRules {
			return "", fmt.Errorf("--%s only goes with a table, as from --field or --csv", flag)
		}
	}
	for flag := range strings.FieldsSeq(refused) {
		if c.given(flag) && isProgram {
			return "", fmt.Errorf("--%s does not go with --lang %s", flag, lang)
		} else if c.given(flag) {
			return "", fmt.Errorf("--%s only goes with a program in %s, %s or %s", flag, langMTran, langUnQL, langRules)
		}
	}
	return lang, nil
}

// compileProgram joins the sources.
func compileProgram[P any](c *config, sources []source, compile func(string, locate.Syntax) (P, error)) (program P, err error) {
	var texts []string
	for _, s := range sources {
		text := s.text
		if s.isFile {
			if text, err = readText(s.text); err != nil {
				return program, err
			}
		}
		texts = append(texts, text)
	}
	syntax, err := c.syntaxFor(locate.XPath)
	if err == nil {
		program, err = compile(strings.Join(texts, "\n"), syntax)
	}
	if errors.As(err, new(*locate.PatternError)) && len(sources) == 1 && sources[0].isFile {
		err = fmt.Errorf("%s: %w", sources[0].text, err)
	}
	return program, err
}

// runProgram is search for a program.
func (c *config) runProgram(lang locate.Lang) (_ int, err error) {
	var each *locate.Pattern
	if c.given("each") {
		if each, err = c.compile([]source{{text: c.each}}, ""); err != nil {
			return statusTrouble, fmt.Errorf("--each: %w", err)
		} else if each.IsValue() {
			return statusTrouble, errors.New("--each takes a pattern that selects nodes")
		}
	}
	for i, name := range c.refs {
		c.refs[i] = strings.TrimPrefix(name, "@")
	}
	var jobFor func(*searcher) job
	switch lang {
	case langMTran:
		jobFor, err = c.mtranJob(each)
	case langUnQL:
		jobFor, err = c.unqlJob(each)
	default:
		jobFor, err = c.rulesJob(each)
	}
	if err != nil {
		return statusTrouble, err
	}
	return search(c, jobFor, nil)
}

// writing makes a job of what writes XML.
func (s *searcher) writing(run func(io.Writer, io.Reader, locate.Options) (int64, error)) job {
	j, out := job{spansInputs: s.wrap != ""}, io.Writer(s.out)
	if !s.printsMatches() {
		out = io.Discard
	} else if s.wrap != "" {
		w := &wrapper{printer: s.out, inPart: 1}
		w.begin()
		j.conclude = w.end
	}
	j.examine = func(r io.Reader, o locate.Options) (int64, error) {
		o.Limit = 0 // a record need not have a result
		return run(out, r, o)
	}
	return j
}

func (c *config) mtranJob(each *locate.Pattern) (func(*searcher) job, error) {
	p, err := compileProgram(c, c.sources, mtran.Compile)
	return func(s *searcher) job {
		return s.writing(func(w io.Writer, r io.Reader, o locate.Options) (int64, error) {
			return p.Run(s.ctx, w, r, mtran.Options{Options: o, Each: each})
		})
	}, err
}

func (c *config) unqlJob(each *locate.Pattern) (func(*searcher) job, error) {
	p, err := compileProgram(c, c.sources, unql.Compile)
	return func(s *searcher) job {
		return s.writing(func(w io.Writer, r io.Reader, o locate.Options) (int64, error) {
			options := unql.Options{Options: o, Each: each, Refs: c.refs}
			if !s.printsMatches() {
				return p.Visit(s.ctx, r, options, locate.Visitor{})
			} else if !c.jsonl {
				return p.Run(s.ctx, w, r, options)
			}
			n, err := p.Visit(s.ctx, r, options, format.Objects(s.maxMemory(), false, func(_ *locate.Match, line []byte) error {
				_, err := w.Write(line)
				return err
			}))
			return n, explainSize(err)
		})
	}, err
}

func (c *config) rulesJob(each *locate.Pattern) (func(*searcher) job, error) {
	p, err := compileProgram(c, c.sources, rules.Compile)
	if err != nil {
		return nil, err
	}
	relations := p.Relations()
	if c.labelled = len(relations) > 1; c.labelled && c.header {
		return nil, errors.New("several relations have no one header; ask for one, or give --header=false")
	}
	return func(s *searcher) job {
		tables := make([]*rows, len(relations))
		for i, relation := range relations {
			tables[i] = newRows(s, append([]string{}, relation.Columns...))
		}
		var row locate.Match
		write := func(relation int, tuple []string) error {
			row.Label, row.Fields = relations[relation].Name, slices.Grow(row.Fields[:0], len(tuple))[:len(tuple)]
			for i, cell := range tuple {
				row.Fields[i] = locate.Value{Type: locate.String, Texts: [][]byte{[]byte(cell)}}
			}
			return tables[relation].match(&row)
		}
		if !s.printsMatches() {
			write = nil
		}
		return s.writing(func(_ io.Writer, r io.Reader, o locate.Options) (int64, error) {
			return p.Run(s.ctx, r, rules.Options{Options: o, Each: each, Refs: c.refs}, write)
		})
	}, nil
}

func (c *config) compareRules() (int, error) {
	if other := c.langs[len(c.langs)-1]; other != c.langs[0] {
		return statusTrouble, fmt.Errorf("rules cannot be compared with %s", other)
	}
	var sides [2]*rules.Program
	for i := range sides {
		var err error
		if sides[i], err = compileProgram(c, c.sources[i:i+1], rules.Compile); err != nil {
			return statusTrouble, err
		}
	}
	relation, open := rules.Compare(sides[0], sides[1])
	return showComparison(locate.Comparison{Relation: relation}, open)
}
