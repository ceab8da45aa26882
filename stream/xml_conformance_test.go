package stream

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// xmlconf is the folder of the W3C XML Conformance Test Suite, which lies beside the project.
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

// applies reports whether the case is for a reader of XML 1.0, fifth edition, that opens no external entities.
func (c conformanceCase) applies() bool {
	isSelfContained := c.ENTITIES == "" || c.ENTITIES == "none"
	isVersion := !strings.Contains(c.RECOMMENDATION, "1.1") && (c.VERSION == "" || strings.Contains(c.VERSION, "1.0"))
	isEdition := c.EDITION == "" || strings.Contains(c.EDITION, "5")
	return c.TYPE != "error" && isSelfContained && isVersion && isEdition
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
		catalog = regexp.MustCompile(`(?s)<!--.*?-->`).ReplaceAll(catalog, nil)
		for _, tag := range regexp.MustCompile(`<TEST\s[^>]*`).FindAll(catalog, -1) {
			var c conformanceCase
			require.NoError(t, xml.Unmarshal(append(slices.Clone(tag), "/>"...), &c))
			dir := filepath.Join(xmlconf, filepath.Dir(m[1]))
			c.URI = filepath.Join(dir, c.URI)
			if c.OUTPUT != "" {
				c.OUTPUT = filepath.Join(dir, c.OUTPUT)
			}
			if c.applies() {
				cases = append(cases, c)
			}
		}
	}
	return cases
}

var canonicalEscapes = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

// canonicalAttributes writes the attributes of a tag in the order of their names.
func canonicalAttributes(a *Attributes) (written string) {
	values := map[string]string{}
	for a.Next() {
		values[string(a.Name())] = canonicalEscapes.Replace(string(a.Value()))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		written += " " + name + `="` + values[name] + `"`
	}
	return written
}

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
			from = t.End
			switch t.Kind {
			case StartTag, EmptyTag:
				open = append(open, string(b.Name(t)))
				fmt.Fprintf(&out, "<%s%s>", b.Name(t), canonicalAttributes(b.Attributes(t)))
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
	s, cases := NewScanner(Kernel{}), conformanceCases(t)
	var outputs, withoutNamespaces int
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
