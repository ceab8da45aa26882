package stream

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDTDsAreApplied(t *testing.T) {
	for _, c := range []struct{ subset, content, events, warning string }{
		{`<!ENTITY a "x&b;"><!ENTITY b "&#38;lt;&#10;y"><!ENTITY b "no">`, `<r k="&a;">&a;</r>`, "[r k=x< y:x<\ny]", ""},
		{
			`<!ENTITY m "<b k='&t;'>&n;</b>t"><!ENTITY n "<c/>&t;"><!ENTITY t "1">`,
			"<r>s&m;&m;<!--&m;--></r>", "[r:s[b k=1:[c]1]t[b k=1:[c]1]t{&m;}]", "",
		},
		{`<!ENTITY % p "<!ENTITY e 'v'>">%p;`, "<r>&e;</r>", "[r:v]", ""},
		{
			`<!ENTITY e "v"><!ATTLIST b x CDATA "&e; 1" y NMTOKENS " p  q " z ID #IMPLIED>`,
			`<r><b/><b x="" z=" i "/></r>`, "[r:[b x=v 1 y=p q][b x= z=i y=p q]]", "",
		},
		{``, "<r>&nbsp;&notin;&semi;&#55357;&#xDE06;&#1;</r>", "[r:\u00a0∉;😆\x01]", ""},
		{``, "<r>&notit;</r>", "[r:&notit;]", "--dtd"},
		{``, "<r>&#55357;x</r>", "[r:&#55357;x]", "refers to no character"},
		{`<!ENTITY e SYSTEM "xml_entities_test.go">`, "<r>&e;</r>", "[r:&e;]", "is external"},
		{`<!ENTITY a "<b>&c;</b>"><!ENTITY c "&a;">`, "<r>&a;</r>", "[r:&a;]", "refers to itself"},
		{`<!ELEMENT r (a,|b)><!ENTITY e "v"><!BAD>`, "<r>&e;</r>", "[r:v]", "the DTD is malformed"},
		{`<!ENTITY e "v">`, `<r>&e;</r><?xml version="1.0"?><r>&e;</r>`, "[r:v]![r:&e;]", "is not defined"},
	} {
		got := everyWay(t, "<!DOCTYPE r ["+c.subset+"]>"+c.content)
		assert.Equal(t, "!"+c.events, got.events, c.subset)
		assert.Empty(t, got.err, c.subset)
		assert.Contains(t, got.warnings, c.warning, c.subset)
		assert.Equal(t, c.warning == "", got.warnings == "", got.warnings)
	}
}

func TestPlacesSurviveMarkupFromEntities(t *testing.T) {
	const before = "<!DOCTYPE r [<!ENTITY m '<b>\n\n</b>'>]>\n<r>&m;\n &m;"
	assert.Contains(t, everyWay(t, before+"</x>").err, "5:5: the end tag </x>")
}

func TestADTDFileComesAfterTheInternalSubset(t *testing.T) {
	d, err := ParseDTD([]byte(`<?xml version="1.0" encoding="latin1"?>
		<!ENTITY % on "INCLUDE"><!ENTITY % kind "CDATA"><!ENTITY % far SYSTEM "x">%far;
		<![%on;[<!ENTITY a "` + "\xe9" + `%kind;">]]><![IGNORE[<![x[]]><!ENTITY b "no">]]>
		<!ENTITY b "b"><!ENTITY c "no"><!ATTLIST r k %kind; "v">`))
	require.NoError(t, err)
	read := func(input string) transcript { return everyWay(t, input, Options{DTD: d}) }
	assert.Equal(t, transcript{events: "![r k=v:éCDATAbc]"}, read(`<!DOCTYPE r [<!ENTITY c "c">]><r>&a;&b;&c;</r>`))
	assert.Equal(t, "![r k=v:&a;]", read(`<!DOCTYPE r [<!ENTITY % on "IGNORE">]><r>&a;</r>`).events)
	assert.Equal(t, transcript{events: "[r k=v:b]"}, read(`<r>&b;</r>`))
}

// bomb declares the entities e0 to e19, each of which refers ten times to the one before. The sign is & or %.
func bomb(sign, seed string) string {
	subset := fmt.Sprintf(`<!ENTITY %s e0 "%s">`, strings.Trim(sign, "&"), seed)
	for i := 1; i < 20; i++ {
		references := strings.Repeat(fmt.Sprintf("%se%d;", sign, i-1), 10)
		subset += fmt.Sprintf(`<!ENTITY %s e%d "%s">`, strings.Trim(sign, "&"), i, references)
	}
	return subset
}

func TestLimitsNameTheirFlagAndOption(t *testing.T) {
	doctype := func(subset string) string { return "<!DOCTYPE r [" + subset + "]>" }
	repeatedEntity := func(size, times int) string {
		return doctype(`<!ENTITY e "`+strings.Repeat("x", size)+`">`) + "<r>" + strings.Repeat("&e;", times) + "</r>"
	}
	longDefault := `<!ATTLIST a k CDATA "` + strings.Repeat("x", 4000) + `">`
	const amplification = "--max-amplification (Options.MaxAmplification)"
	for _, c := range []struct {
		input   string
		options Options
		err     string
	}{
		{doctype(bomb("&", "x")) + "<r>&e19;</r>", Options{}, amplification},
		{doctype(bomb("&", "")) + "<r k='&e19;'/>", Options{Strict: true}, amplification},
		{doctype(bomb("&", "<b/>")) + "<r>&e19;</r>", Options{}, amplification},
		{doctype(bomb("&", "x")+`<!ATTLIST r k CDATA "&e19;">`) + "<r/>", Options{}, amplification},
		{doctype(bomb("%", "x")) + "<r/>", Options{}, amplification},
		{repeatedEntity(4000, 5000), Options{}, amplification},
		{repeatedEntity(40000, 500), Options{}, amplification},
		{repeatedEntity(40000, 500), Options{MaxAmplification: 1000}, ""},
		{repeatedEntity(200, 100_000), Options{}, ""},
		{doctype(longDefault) + "<r>" + strings.Repeat("<a/>", 5000) + "</r>", Options{}, amplification},
		{"<a><a><a/></a></a>", Options{MaxDepth: 3}, ""},
		{
			"<a><a><a/></a></a>", Options{MaxDepth: 2},
			"1:7: elements nest more than 2 deep; --max-depth (Options.MaxDepth)",
		},
		{strings.Repeat("<a>", 200_000), Options{}, "more than 100000 deep"},
		{"<a><b x='1'/>long text, <!-- and a long comment --></a>", Options{MaxTag: 10}, ""},
		{
			"<a><b x='12'/></a>", Options{MaxTag: 10},
			"1:4: this markup is longer than 10 bytes, or lacks a quote; --max-tag (Options.MaxTag)",
		},
		{"<a x='" + strings.Repeat("x", 5000), Options{MaxTag: 10}, "--max-tag"},
	} {
		for _, size := range []int{100, len(c.input)} {
			got := transcribe(NewScanner(Kernel{}), c.input, size, c.options)
			assert.Contains(t, got.err, c.err, "%.60s", c.input)
			assert.Equal(t, c.err == "", got.err == "", got.err)
		}
	}
}
