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

// suite returns the folder of a public test suite. If that is missing, it skips the test, except in CI.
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

// evaluateAt returns the value of an expression, as a field, at each node that context selects. If there is
// one such node and the value is a node set, it checks that the automaton finds as many nodes.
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

// A jaxenCase is any element of Jaxen's tests.xml. The elements inside inherit its document and context.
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

// notXPathInJaxen matches the cases that are left out. They call functions that are neither XPath 1.0's
// nor ours, give a locale, let a variable without a value pass, or refuse an unbound prefix,
// which here matches as written.
var notXPathInJaxen = regexp.MustCompile(`\b(document|evaluate)\(|-case\(.*,|\$artist|^/x:a/`)

// withBindings returns a copy of syntax with the prefixes and variables that the element binds.
func (c jaxenCase) withBindings(syntax Syntax) Syntax {
	syntax.Namespaces = maps.Clone(syntax.Namespaces)
	syntax.Variables = maps.Clone(syntax.Variables)
	for _, a := range c.Others {
		if a.Name.Space == "xmlns" {
			syntax.Namespaces[a.Name.Local] = a.Value
		} else if strings.HasSuffix(a.Name.Space, "/var") {
			syntax.Variables[a.Name.Local] = a.Value
		}
	}
	return syntax
}

// check runs the case of a test or valueOf element.
func (c jaxenCase) check(t *testing.T, syntax Syntax, document []byte, context string) {
	expression := c.Select
	if strings.Contains(context, "namespace::") {
		// A namespace node cannot be a match, so the context moves into the expression.
		expression = fmt.Sprintf("(%s)/(%s)", context, expression)
		context = "/"
	}
	values, err := evaluateAt(t, syntax, document, context, expression)
	note := fmt.Sprintf("%s at %s: %v", c.Select, context, err)
	assert.Equal(t, c.Exception, err != nil, note)
	if err == nil {
		assert.NotEmpty(t, values, note)
	}
	for _, v := range values {
		if c.XMLName.Local == "valueOf" {
			assert.Equal(t, c.Text, v.String(), note)
		} else if c.Count != "" {
			assert.Equal(t, c.Count, strconv.Itoa(len(v.Texts)), note)
		}
	}
}

func TestJaxenSuite(t *testing.T) {
	dir := suite(t, "xpath/jaxen")
	var all jaxenCase
	require.NoError(t, xml.Unmarshal(readFile(t, dir, "xml/test/tests.xml"), &all))
	checked, leftOut := 0, 0
	var run func(c jaxenCase, syntax Syntax, document []byte, context string)
	run = func(c jaxenCase, syntax Syntax, document []byte, context string) {
		syntax = c.withBindings(syntax)
		switch kind := c.XMLName.Local; {
		case kind == "document":
			document = readFile(t, dir, c.URL)
		case kind != "test" && kind != "valueOf":
		case notXPathInJaxen.MatchString(c.Select + context):
			leftOut++
		default:
			checked++
			c.check(t, syntax, document, context)
		}
		if c.Select != "" {
			context = fmt.Sprintf("(%s)/(%s)", context, c.Select)
		}
		for _, inner := range c.Inner {
			run(inner, syntax, document, context)
		}
	}
	run(all, Syntax{Namespaces: map[string]string{"": ""}, Variables: map[string]string{}}, nil, "/")
	assert.Equal(t, 296, checked+leftOut)
	assert.Equal(t, 17, leftOut)
}

func TestLibxml2Suite(t *testing.T) {
	dir := suite(t, "xpath/libxml2")
	files, err := filepath.Glob(filepath.Join(dir, "result/*/*"))
	require.NoError(t, err)
	documents, err := os.ReadDir(filepath.Join(dir, "test/docs"))
	require.NoError(t, err)
	cases := 0
	for _, file := range files {
		document := []byte("<none/>")
		for _, d := range documents {
			if strings.HasPrefix(filepath.Base(file), d.Name()) && filepath.Base(filepath.Dir(file)) == "tests" {
				document = readFile(t, dir, "test/docs", d.Name())
			}
		}
		for _, block := range strings.Split(string(readFile(t, file)), "\n========================\nExpression: ")[1:] {
			expression, want, _ := strings.Cut(block, "\n")
			cases++
			checkLibxml2Case(t, document, expression, want)
		}
	}
	assert.Equal(t, 290, cases)
}

var dumpedNode = regexp.MustCompile(`(?m)^\d+ +(ELEMENT|ATTRIBUTE|PI|namespace)? ?(\S*)`)

func checkLibxml2Case(t *testing.T, document []byte, expression, dump string) {
	syntax := Syntax{Namespaces: map[string]string{"": ""}}
	values, err := evaluateAt(t, syntax, document, "/*", expression)
	mustFail := strings.Contains(dump, "Object is empty")
	assert.Equal(t, mustFail, err != nil, "%s: %v", expression, err)
	if mustFail || err != nil {
		return
	}
	kind, want, _ := strings.Cut(strings.TrimSuffix(dump, "\n"), " : ")
	switch v := values[0]; {
	case v.Type == Nodes:
		nodes := dumpedNode.FindAllStringSubmatch(dump, -1)
		assert.Len(t, v.Texts, len(nodes), expression)
		for i, n := range nodes {
			name, err := evaluateAt(t, syntax, document, "/*", fmt.Sprintf("name((%s)[%d])", expression, i+1))
			if assert.NoError(t, err) && n[1] != "" {
				written, _ := url.PathUnescape(strings.ReplaceAll(n[2], "#", "%"))
				assert.Equal(t, written, name[0].String(), expression)
			}
		}
	case v.Type == Number && want != v.String(): // the dump has six digits
		n, err := strconv.ParseFloat(want, 64)
		assert.True(t, err == nil && strings.HasSuffix(kind, "number"), expression)
		assert.InEpsilon(t, n, v.Number(), 1e-5, expression)
	default:
		typeName := map[Type]string{Boolean: "Boolean", Number: "number", String: "string"}[v.Type]
		assert.Equal(t, typeName, strings.TrimPrefix(kind, "Object is a "), expression)
		assert.Equal(t, want, v.String(), expression)
	}
}
