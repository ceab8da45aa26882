package locate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// transcript writes the events of all matches much as markup, with each match in brackets.
func transcript(t *testing.T, p *Pattern, document string, readSize int, o Options) string {
	var b strings.Builder
	mark := func(sign string) Handler {
		return func(*Match) error {
			b.WriteString(sign)
			return nil
		}
	}
	event := func(e *Event) error {
		switch {
		case e.Kind != ElementNode:
			b.Write(e.Text)
		case e.Begins:
			b.WriteString("<" + e.Name)
			for _, a := range e.Attrs {
				fmt.Fprintf(&b, " %s=%s", a.Name, a.Value)
			}
			b.WriteString(">")
		default:
			b.WriteString("</" + e.Name + ">")
		}
		return nil
	}
	visitor := Visitor{Enter: mark("["), Leave: mark("]"), Event: event}
	require.NoError(t, p.Visit(t.Context(), &chunked{document, readSize}, o, visitor))
	return b.String()
}

func TestEventsAreThoseOfWellFormedXML(t *testing.T) {
	cases := map[string]struct {
		pattern, document, want string
		options                 Options
	}{
		"the namespaces around a match come first in its tag": {
			pattern:  "p:b",
			document: `<a xmlns:p="u" xmlns:q="v"><p:b x="1" xmlns:q="w"><c/></p:b></a>`,
			want:     "[<p:b xmlns:p=u x=1 xmlns:q=w><c></c></p:b>]",
		},
		"the DTD is applied": {
			pattern:  "/",
			document: `<!DOCTYPE a [<!ENTITY e "<b/>t"><!ATTLIST b x CDATA "1">]> <a>&e;&lt;</a> `,
			want:     "[<a><b x=1></b>t<</a>]",
		},
		"a wrong end tag ends each element once": {
			pattern:  "b | c | d",
			document: "<a><b><c><d>t</b>u</a>",
			options:  Options{Recover: true},
			want:     "[<b><c><d>t</d></c></b>][<c><d>t</d></c>][<d>t</d>]",
		},
		"HTML gets names and comments that XML allows": {
			pattern:  "p",
			document: "<p @a=1 #a=2><!--x--y--><br>\f",
			options:  Options{Format: HTML},
			want:     "[<p _a=1>x- -y<br></br> </p>]",
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			// Short reads and little memory send the events through the log and its file.
			for _, p := range inEveryTuning(MustCompile(c.pattern)) {
				for _, readSize := range []int{1, 5, len(c.document)} {
					assert.Equal(t, c.want, transcript(t, p, c.document, readSize, c.options))
				}
			}
		})
	}
}
