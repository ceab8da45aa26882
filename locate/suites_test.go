package locate

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func suite(t *testing.T, name string) string {
	dir := filepath.Join("..", "..", "shared", "suites", name)
	if _, err := os.Stat(dir); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI must have %s", dir)
		t.Skipf("the public suite is not in %s", dir)
	}
	return dir
}

func readFile(t *testing.T, path ...string) []byte {
	data, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return data
}

// evaluateAt gives the values of an expression at some nodes, by the evaluator. If it
// selects nodes from one context, the automaton must find as many.
func evaluateAt(t *testing.T, syntax Syntax, document []byte, context, expression string) (values []Value, err error) {
	withField := syntax
	withField.Fields = []string{expression}
	p, err := withField.Compile(context)
	if err != nil {
		return nil, err
	}
	require.NoError(t, p.Run(t.Context(), bytes.NewReader(document), Options{HoldAncestors: true}, func(m *Match) error {
		values = append(values, m.Clone().Fields[0])
		return nil
	}))
	if len(values) == 1 && values[0].Type == Nodes {
		p, err := syntax.Compile(fmt.Sprintf("count((%s)/(%s))", context, expression))
		require.NoError(t, err, expression)
		count, err := p.Evaluate(t.Context(), bytes.NewReader(document), Options{})
		require.NoError(t, err, expression)
		assert.Equal(t, strconv.Itoa(len(values[0].Texts)), count.String(), expression)
	}
	return values, nil
}

type jaxenCase struct {
	XMLName   xml.Name
	URL       string      `xml:"url,attr"`
	Select    string      `xml:"select,attr"`
	Count     string      `xml:"count,attr"`
	Exception bool        `xml:"exception,attr"`
	Others    []xml.Attr  `xml:",any,attr"`
	Text      string      `xml:",chardata"`
	Inner     []jaxenCase `xml:",any"`
}

// These call functions that are neither XPath 1.0's nor ours, give a locale, let a variable
// without a value pass, or refuse an unbound prefix, which here matches as written.
var notXPathInJaxen = regexp.MustCompile(`\b(document|evaluate)\(|-case\(.*,|\$artist|^/x:a/`)

func TestJaxenSuite(t *testing.T) {
	dir := suite(t, "xpath/jaxen")
	var all jaxenCase
	require.NoError(t, xml.Unmarshal(readFile(t, dir, "xml/test/tests.xml"), &all))
	passed, leftOut := 0, 0
	var run func(c jaxenCase, syntax Syntax, document []byte, context string)
	run = func(c jaxenCase, syntax Syntax, document []byte, context string) {
		syntax.Namespaces, syntax.Variables = maps.Clone(syntax.Namespaces), maps.Clone(syntax.Variables)
		for _, a := range c.Others {
			if a.Name.Space == "xmlns" {
				syntax.Namespaces[a.Name.Local] = a.Value
			} else if strings.HasSuffix(a.Name.Space, "/var") {
				syntax.Variables[a.Name.Local] = a.Value
			}
		}
		switch kind := c.XMLName.Local; {
		case kind == "document":
			document = readFile(t, dir, c.URL)
		case kind != "test" && kind != "valueOf":
		case notXPathInJaxen.MatchString(c.Select + context):
			leftOut++
		default:
			context, expression := context, c.Select
			if strings.Contains(context, "namespace::") { // which is no match
				context, expression = "/", fmt.Sprintf("(%s)/(%s)", context, expression)
			}
			values, err := evaluateAt(t, syntax, document, context, expression)
			note := fmt.Sprintf("%s at %s: %v", c.Select, context, err)
			if passed++; assert.Equal(t, c.Exception, err != nil, note) && !c.Exception {
				assert.NotEmpty(t, values, note)
			}
			for _, v := range values {
				if kind == "valueOf" {
					assert.Equal(t, c.Text, v.String(), note)
				} else if c.Count != "" {
					assert.Equal(t, c.Count, strconv.Itoa(len(v.Texts)), note)
				}
			}
		}
		if c.Select != "" {
			context = fmt.Sprintf("(%s)/(%s)", context, c.Select)
		}
		for _, inner := range c.Inner {
			run(inner, syntax, document, context)
		}
	}
	run(all, Syntax{Namespaces: map[string]string{"": ""}, Variables: map[string]string{}}, nil, "/")
	assert.Equal(t, 296, passed+leftOut)
	assert.Equal(t, 17, leftOut)
}

// These are libxml2's own syntax for numbers.
var notXPathInLibxml2 = regexp.MustCompile(`\de[-+]?\d`)

func TestLibxml2Suite(t *testing.T) {
	dir := suite(t, "xpath/libxml2")
	files, err := filepath.Glob(filepath.Join(dir, "result/*/*"))
	require.NoError(t, err)
	documents, err := os.ReadDir(filepath.Join(dir, "test/docs"))
	require.NoError(t, err)
	cases, leftOut := 0, 0
	for _, file := range files {
		document := []byte("<none/>")
		for _, d := range documents {
			if strings.HasPrefix(filepath.Base(file), d.Name()) && filepath.Base(filepath.Dir(file)) == "tests" {
				document = readFile(t, dir, "test/docs", d.Name())
			}
		}
		for _, block := range strings.Split(string(readFile(t, file)), "\n========================\nExpression: ")[1:] {
			expression, want, _ := strings.Cut(block, "\n")
			if cases++; notXPathInLibxml2.MatchString(expression) {
				leftOut++
				continue
			}
			checkLibxml2Case(t, document, expression, want)
		}
	}
	assert.Equal(t, 290, cases)
	assert.Equal(t, 2, leftOut)
}

var dumpedNode = regexp.MustCompile(`(?m)^\d+ +(ELEMENT|ATTRIBUTE|PI|namespace)? ?(\S*)`)

func checkLibxml2Case(t *testing.T, document []byte, expression, dump string) {
	syntax := Syntax{Namespaces: map[string]string{"": ""}}
	values, err := evaluateAt(t, syntax, document, "/*", expression)
	if !assert.Equal(t, strings.Contains(dump, "Object is empty"), err != nil, "%s: %v", expression, err) || err != nil {
		return
	}
	kind, want, _ := strings.Cut(strings.TrimSuffix(dump, "\n"), " : ")
	switch v := values[0]; {
	case v.Type == Nodes:
		nodes := dumpedNode.FindAllStringSubmatch(dump, -1)
		assert.Len(t, v.Texts, len(nodes), expression)
		for i, n := range nodes {
			if name, err := evaluateAt(t, syntax, document, "/*", fmt.Sprintf("name((%s)[%d])", expression, i+1)); assert.NoError(t, err) && n[1] != "" {
				written, _ := url.PathUnescape(strings.ReplaceAll(n[2], "#", "%"))
				assert.Equal(t, written, name[0].String(), expression)
			}
		}
	case v.Type == Number && want != v.String(): // the dump has six digits
		n, err := strconv.ParseFloat(want, 64)
		assert.True(t, err == nil && strings.HasSuffix(kind, "number"), expression)
		assert.InEpsilon(t, n, v.Number(), 1e-5, expression)
	default:
		assert.Equal(t, map[Type]string{Boolean: "Boolean", Number: "number", String: "string"}[v.Type], strings.TrimPrefix(kind, "Object is a "), expression)
		assert.Equal(t, want, v.String(), expression)
	}
}
