package stream

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The W3C XML Conformance Test Suite, from a folder beside the project.
const xmlconf = "../../shared/suites/xmlconf"

type conformanceCase struct {
	URI            string `xml:",attr"`
	OUTPUT         string `xml:",attr"`
	TYPE           string `xml:",attr"`
	ENTITIES       string `xml:",attr"`
	VERSION        string `xml:",attr"`
	EDITION        string `xml:",attr"`
	RECOMMENDATION string `xml:",attr"`
	NAMESPACE      string `xml:",attr"`
}

func (c conformanceCase) applies() bool {
	return c.TYPE != "error" && (c.ENTITIES == "" || c.ENTITIES == "none") && !strings.Contains(c.RECOMMENDATION, "1.1") &&
		(c.VERSION == "" || strings.Contains(c.VERSION, "1.0")) && (c.EDITION == "" || strings.Contains(c.EDITION, "5"))
}

func conformanceCases(t *testing.T) (cases []conformanceCase) {
	index, err := os.ReadFile(filepath.Join(xmlconf, "xmlconf.xml"))
	if errors.Is(err, fs.ErrNotExist) && os.Getenv("CI") == "" {
		t.Skip("the suite is not in " + xmlconf)
	}
	require.NoError(t, err)
	for _, m := range regexp.MustCompile(`<!ENTITY \S+\s+SYSTEM "(.*)"`).FindAllStringSubmatch(string(index), -1) {
		catalog, err := os.ReadFile(filepath.Join(xmlconf, m[1]))
		if strings.HasPrefix(m[1], "xmltest") {
			continue
		}
		require.NoError(t, err)
		for _, tag := range regexp.MustCompile(`<TEST\s[^>]*`).FindAll(regexp.MustCompile(`(?s)<!--.*?-->`).ReplaceAll(catalog, nil), -1) {
			var c conformanceCase
			require.NoError(t, xml.Unmarshal(append(slices.Clone(tag), "/>"...), &c))
			dir := filepath.Join(xmlconf, filepath.Dir(m[1]))
			if c.URI = filepath.Join(dir, c.URI); c.OUTPUT != "" {
				c.OUTPUT = filepath.Join(dir, c.OUTPUT)
			}
			if c.applies() {
				cases = append(cases, c)
			}
		}
	}
	return cases
}

var canonicalEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

// canonical writes a document in the suite's first canonical form.
func canonical(s *Scanner, input string, o Options) (string, error) {
	var out strings.Builder
	var open []string
	text := func(data []byte) {
		if len(open) > 0 {
			out.WriteString(canonicalEscapes.Replace(string(data)))
		}
	}
	s.Reset(o)
	err := eachBatch(s, input, len(input), func(b *Batch) {
		from := uint32(0)
		for i := range b.Tokens {
			t := &b.Tokens[i]
			text(b.Text(from, t.Start))
			switch from = t.End; t.Kind {
			case StartTag, EmptyTag:
				var attributes []string
				for a := b.Attributes(t); a.Next(); {
					attributes = append(attributes, fmt.Sprintf(" %s\x00=\"%s\"", a.Name(), canonicalEscapes.Replace(string(a.Value()))))
				}
				slices.Sort(attributes)
				open = append(open, string(b.Name(t)))
				fmt.Fprintf(&out, "<%s%s>", b.Name(t), strings.ReplaceAll(strings.Join(attributes, ""), "\x00", ""))
			case CData:
				text(b.Body(t))
			case Instruction:
				fmt.Fprintf(&out, "<?%s %s?>", b.Name(t), b.Body(t))
			default:
			}
			if t.Kind == EndTag || t.Kind == EmptyTag {
				fmt.Fprintf(&out, "</%s>", open[len(open)-1])
				open = open[:len(open)-1]
			}
		}
		text(b.Text(from, uint32(len(b.Data))))
	})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return out.String(), err
}

// The second canonical form also has the notations and instructions of the DTD, which are no nodes.
var declaredParts = regexp.MustCompile(`(?s)^(<\?.*?\?>)*<!DOCTYPE .*?\]>\n`)

func TestConformanceSuite(t *testing.T) {
	s, cases, outputs, withoutNamespaces := NewScanner(Kernel{}), conformanceCases(t), 0, 0
	assert.Len(t, cases, 1428)
	for _, c := range cases {
		input, err := os.ReadFile(c.URI)
		require.NoError(t, err)
		strict, err := canonical(s, string(input), Options{Strict: true})
		piecewise := transcribe(s, string(input), 1, Options{Strict: true})
		assert.Equal(t, err == nil, piecewise.err == "", "%s in single bytes: %s", c.URI, piecewise.err)
		if c.TYPE == "not-wf" {
			require.Error(t, err, c.URI)
			continue
		}
		lenient, errLenient := canonical(s, string(input), Options{})
		if c.NAMESPACE == "no" && err != nil && strings.Contains(err.Error(), "Namespaces") {
			strict, err = lenient, nil
			withoutNamespaces++
		}
		require.NoError(t, errors.Join(err, errLenient), c.URI)
		assert.Equal(t, strict, lenient, c.URI)
		if c.OUTPUT != "" {
			want, err := os.ReadFile(c.OUTPUT)
			require.NoError(t, err)
			assert.Equal(t, declaredParts.ReplaceAllString(string(want), ""), strict, c.URI)
			outputs++
		}
	}
	assert.Equal(t, 144, outputs)
	assert.Equal(t, 7, withoutNamespaces, "cases that are not meant for a reader with Namespaces")
}
