package stream

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWellFormedInput(t *testing.T) {
	for _, c := range []struct{ input, events string }{
		{"", ""},
		{"\ufeff<?xml version='1.0'?>\n<a/>", "![a]"},
		{"<a>x<b/>y</a >\n<c\n/>", "[a:x[b]y][c]"},
		{`<r><a x="1>2" y='"' z="'>"/></r>`, `[r:[a x=1>2 y=" z='>]]`},
		{`<r>"it's" > <a x = '/'></a></r>`, `[r:"it's" > [a x=/:]]`},
		{"<a><!-- <b> - > ' --><!----></a>", "[a:{ <b> - > ' }{}]"},
		{"<a><!-->--><!--->--></a>", "[a:{>}{->}]"},
		{"<a><![CDATA[<b>&lt;]] >]]]></a>", "[a:<b>&lt;]] >]]"},
		{"<a><?p  a?b>c ?><?q?></a>", "[a:{p?a?b>c }{q?}]"},
		{"<?xml-stylesheet href='a'?><a/>", "{xml-stylesheet?href='a'}[a]"},
		{"<a>&lt;&amp;lt;&#233;&#x1F600;é</a>", "[a:<&lt;é😀é]"},
		{"<a x='1\r\n2\t&#10;'>1\r\n2\r3</a>", "[a x=1 2 \n:1\n2\n3]"},
		{"\ufeff<a/>\n\ufeff\ufeff<b/>", "[a][b]"},
		{"<a>a & b &c</a>", "[a:a & b &c]"},
		{"<é:ü ä='ö'>日本語</é:ü>", "[é:ü ä=ö:日本語]"},
		{`<!DOCTYPE a SYSTEM "a>b"><a/>`, "![a]"},
		{`<?xml encoding="UTF-16"?><a>é</a>`, "![a:é]"},
		{"<a/><?xml version='1.0'?>\n<b/><!---->", "[a]![b]{}"},
		{`<!DOCTYPE a [<!-- ]> ' --><!ENTITY e SYSTEM "]>"><?p ]>"?>]><a/>`, "![a]"},
	} {
		assert.Equal(t, transcript{events: c.events}, everyWay(t, c.input), c.input)
	}
}

func TestDoubtfulInputIsReadWithAWarning(t *testing.T) {
	for _, c := range []struct{ input, events, warning string }{
		{"<a>&e;&f;</a>", "[a:&e;&f;]", "1:4: the entity &e; is not defined, and stays as written; --dtd"},
		{"<a>&#x110000;</a>", "[a:&#x110000;]", "1:4: &#x110000; refers to no character"},
		{"<a>&#0;</a>", "[a:&#0;]", "1:4: &#0; refers to no character"},
		{"<a x='1' x='2'/>", "[a x=1]", "1:10: the attribute x is repeated"},
		{"<a x=1 y z='3'/>", "[a x=1 y= z=3]", "1:4: x=1 is not of the form"},
	} {
		got := everyWay(t, c.input)
		assert.Equal(t, c.events, got.events)
		assert.Empty(t, got.err)
		assert.Contains(t, got.warnings, c.warning)
		assert.Equal(t, 1, strings.Count(got.warnings, "\n"), got.warnings)
	}
}

func TestBadInputIsNamedWithItsPlace(t *testing.T) {
	for _, c := range []struct {
		input, events, err string
		cause              error
	}{
		{"<a>\n <b></a>", "[a:\n [b:", "2:5: the end tag </a> does not match <b>", nil},
		{"<ab></abc>", "[ab:", "1:5: the end tag </abc> does not match <ab>", nil},
		{"<a/></a>", "[a]", "1:5: the end tag </a> has no start tag", nil},
		{"<a><b>x", "[a:[b:x", "1:8: the input ends before </b>", nil},
		{"<a><b x='1", "[a:", "1:11: the input ends inside the markup that begins at 1:4", nil},
		{"<a>\n<!-- x", "[a:\n{ x", "2:7: the input ends inside a comment that begins at 2:1", nil},
		{"<a>1 < 2</a>", "[a:1 ", "1:6: a < that begins no tag", nil},
		{`<a><b x="1><c/></a>`, "[a:", "1:12: a < inside an attribute value", nil},
		{"<a><b<c/></a>", "[a:", "1:6: a < inside a tag", nil},
		{"<a><b=1/></a>", "[a:", "1:6: a name cannot contain '='", nil},
		{"<a/>x", "[a]", "1:5: text outside any element", nil},
		{"<a><!DOCTYPE a></a>", "[a:", "1:4: a DOCTYPE inside <a>", nil},
		{"<![CDATA[x]]>", "", "1:1: a CDATA section outside any element", nil},
		{` {"a": 1}`, "", "1:2: the input is not XML: it seems to be JSON", ErrNotMarkup},
		{"<!-- c -->\n<!ELEMENT a EMPTY>", "{ c }", "2:1: the input is not XML: it seems to be a DTD", ErrNotMarkup},
		{"7z\xbc\xaf\x27\x1c\x00\x04", "", "it seems to be a 7z archive", ErrNotMarkup},
		{"\x00\x00\x00\x0d\x0a\x09OSMHeader\x18", "", "it seems to be OpenStreetMap PBF", ErrNotMarkup},
		{"<?xml encoding='X-9'?><a/>", "", "the encoding X-9 is not known; --encoding", errors.ErrUnsupported},
	} {
		got := everyWay(t, c.input)
		assert.Equal(t, c.events, got.events, c.input)
		assert.Contains(t, got.err, c.err, c.input)
		assert.Equal(t, c.cause, got.cause, c.input)
	}
}

func TestMarkupLongerThanAnyBuffer(t *testing.T) {
	long := strings.Repeat("é>'-]? ", 3*readSize/8)
	for input, want := range map[string]string{
		"<a>" + long + "</a>":                              "[a:" + long + "]",
		`<r><a x="` + long + `"/></r>`:                     "[r:[a x=" + long + "]]",
		"<a><!--" + long + "--></a>":                       "[a:{" + long + "}]",
		"<a><![CDATA[" + long + "]]></a>":                  "[a:" + long + "]",
		"<?p " + long + "?><a/>":                           "{p?" + long + "}[a]",
		`<!DOCTYPE a [<!ENTITY e "` + long + `">]><a></a>`: "![a:]",
	} {
		for _, kernel := range Kernels() {
			for _, size := range []int{1000, len(input)} {
				got := transcribe(NewScanner(kernel), input, size)
				require.Equal(t, transcript{events: want}, got, "%.20s on %s", input, kernel.Name)
			}
		}
	}
}

func TestNamesOfAnyLengthAndNumber(t *testing.T) {
	var names []string
	for length := 1; length < maxListedLength+3; length++ {
		half := strings.Repeat("n", length/2)
		names = append(names, strings.Repeat("n", length), half+"x"+half)
	}
	for i := range 2 * MaxNames {
		names = append(names, fmt.Sprint("name", i))
	}
	var input, want strings.Builder
	for _, name := range names {
		fmt.Fprintf(&input, `<%[1]s><%[1]s %[1]s="1"/></%[1]s>`, name)
		fmt.Fprintf(&want, "[%[1]s:[%[1]s %[1]s=1]]", name)
	}
	for _, kernel := range Kernels() {
		s := NewScanner(kernel)
		got := transcribe(s, "<r>"+input.String()+"</r>", readSize)
		require.Equal(t, transcript{events: "[r:" + want.String() + "]"}, got, kernel.Name)
		for _, name := range names[:2*maxListedLength+4] {
			for _, wrong := range []string{name + "n", name[1:], name[:len(name)-1] + "y"} {
				got := transcribe(s, "<r><"+name+"></"+wrong+"></r>", readSize)
				assert.Contains(t, got.err, "does not match", kernel.Name)
			}
		}
	}
}

func TestASyntaxErrorHasThePathOfTheOpenElements(t *testing.T) {
	long := strings.Repeat("n", maxListedLength+1)
	var fault *SyntaxError
	require.ErrorAs(t, eachBatch(NewScanner(Kernel{}), "<a><"+long+"><b><c/><", 5, func(*Batch) {}), &fault)
	assert.Equal(t, "/a/"+long+"/b", fault.Path)
}

func TestAScannerChangesItsSyntaxBetweenInputs(t *testing.T) {
	s := NewScanner(Kernel{})
	for range 2 {
		assert.Equal(t, "[P X=1:&]", transcribe(s, "<P X='1'>&amp;</P>", 3).events)
		assert.False(t, s.Rewritten())
		assert.Equal(t, "[html:[head:][body:[p x=1:&]]]", transcribe(s, "<P X=1>&amp", 3, Options{Syntax: HTML}).events)
		assert.True(t, s.Rewritten())
	}
}

func TestAWarmScannerAllocatesNothingForATokenOrABatch(t *testing.T) {
	s := NewScanner(Kernel{})
	s.Filled(copy(s.Space(), "<r>"))
	records := strings.Repeat(`<a x="1" y='&amp;'>t&#65;<!--c--><b/></a>`, 2000)
	allocations := testing.AllocsPerRun(5, func() {
		s.Filled(copy(s.Space(), records))
		for b, _ := s.Next(); b != nil; b, _ = s.Next() {
			decodeAll(b)
		}
	})
	assert.Zero(t, allocations)
}
