package dtd

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	lenient = Options{Budget: 1 << 16}
	strict  = Options{Budget: 1 << 16, Strict: true}
)

func entityNames(d *DTD) []string { return slices.Sorted(maps.Keys(d.Entities)) }

const wellFormed = `<!DOCTYPE r [
	<!ENTITY text "a&#66;&other;` + "\r\n" + `">
	<!ENTITY text "second">
	<!ENTITY file SYSTEM "f.xml">
	<!ENTITY image PUBLIC "-//A//B" "i.png" NDATA png>
	<!-- <!ENTITY hidden ""> --><?target data?>
	<!NOTATION png PUBLIC "png">
	<!ELEMENT r ((a | b)*, c?)+><!ELEMENT a (#PCDATA | b)*><!ELEMENT b EMPTY>
	<!ATTLIST r id ID #REQUIRED kind (x | y) "x" note CDATA #FIXED '' kind CDATA "second">
]>`

func TestDeclarations(t *testing.T) {
	d, err := Doctype([]byte(wellFormed), strict)
	require.NoError(t, err)
	assert.False(t, d.Partial)
	assert.Equal(t, map[string]Entity{
		"text":  {Text: []byte("aB&other;\n"), Order: 1},
		"file":  {External: true, Order: 3},
		"image": {External: true, Unparsed: true, Order: 4},
	}, d.Entities)
	at := strings.Index(wellFormed, "<!ATTLIST")
	assert.Equal(t, map[string][]Attribute{"r": {
		{Name: "id", Tokenized: true, IsID: true, Order: 9, At: at},
		{Name: "kind", Default: []byte("x"), Tokenized: true, Order: 9, At: at},
		{Name: "note", Default: []byte{}, Order: 9, At: at},
	}}, d.Attributes)
}

const withParameters = `
	<!ENTITY % draft "IGNORE"><!ENTITY % name "made"><!ENTITY % whole "<!ENTITY inner 'i'>">
	<!ENTITY %name; "by %name;"> %whole; %unknown;
	<![%draft;[ <!ENTITY draft "d"> <![INCLUDE[ ]]> ]]>
	<![INCLUDE[ <!ENTITY final "f"> ]]>`

func TestParameterEntitiesAndSections(t *testing.T) {
	d, err := External([]byte(withParameters), lenient)
	require.NoError(t, err)
	assert.True(t, d.Partial)
	assert.Equal(t, []string{"final", "inner", "made"}, entityNames(d))
	assert.Equal(t, "by made", string(d.Entities["made"].Text))

	preset := lenient
	preset.Preset = map[string]Entity{"draft": {Text: []byte("INCLUDE")}}
	d, err = External([]byte(withParameters), preset)
	require.NoError(t, err)
	assert.Contains(t, d.Entities, "draft")
}

// In each faulty text, ^ marks the place of the fault.
func TestAFaultCostsOnlyItsDeclaration(t *testing.T) {
	tooDeep := "^<!ELEMENT e " + strings.Repeat("(", maxNesting+1) + ">"
	for faulty, message := range map[string]string{
		`^junk`:                            "expected a declaration",
		`^<!ENTITY lost>`:                  "expected white space",
		`^<!ENTITY lost SYSTEM>`:           "expected white space",
		`<!ENTITY lost "" ^`:               "expected >",
		`^<!ATTLIST e lost CDATA #FIXED>`:  "expected white space",
		`^<!ATTLIST e lost (a|) "a">`:      "expected a name",
		`^<!ELEMENT e (a, b | c)>`:         "expected , or )",
		`^<!ELEMENT e (#PCDATA | a)>`:      "expected )*",
		`<!ENTITY % p "&#37;p;">^%p;`:      "%p; refers to itself",
		`<!ENTITY % p "<!ENTITY >">^%p;<!`: "expected a name",
		tooDeep:                            "it nests more than 1000 deep",
	} {
		marked := `<!ENTITY before "">` + faulty + `<!ENTITY after "">`
		d, err := External([]byte(strings.Replace(marked, "^", "", 1)), lenient)
		assert.Equal(t, &Error{At: strings.Index(marked, "^"), Message: message}, err, faulty)
		assert.Equal(t, []string{"after", "before"}, entityNames(d), faulty)
		assert.Empty(t, d.Attributes, faulty)
	}
}

func TestOnlyStrictRefuses(t *testing.T) {
	for subset, message := range map[string]string{
		`<!-- a -- b -->`:                      "a comment contains --",
		`<?XML a?>`:                            "the target XML is reserved",
		`<!ENTITY a:b "">`:                     "forbid a colon",
		`<!ELEMENT a:b:c ANY>`:                 "forbid the colons",
		`<!ENTITY a "&">`:                      "begins no reference",
		`<!ENTITY a PUBLIC "{" "">`:            "a public identifier",
		`<!ENTITY a PUBLIC "a">`:               "expected white space",
		`<![IGNORE[]]>`:                        "expected <!ENTITY",
		`<!ENTITY % p "ANY"><!ELEMENT a %p; >`: "a parameter entity inside a declaration",
	} {
		text := []byte("<!DOCTYPE r [" + subset + "]>")
		_, err := Doctype(text, lenient)
		require.NoError(t, err, subset)
		_, err = Doctype(text, strict)
		assert.ErrorContains(t, err, message, subset)
	}
}

func TestTheSubsetIsReadAfterAFaultyHead(t *testing.T) {
	d, err := Doctype([]byte(`<!DOCTYPE r SYSTEM [<!ENTITY a "">]>`), lenient)
	require.Error(t, err)
	assert.Equal(t, []string{"a"}, entityNames(d))
}

func TestTheBudgetEndsTheReading(t *testing.T) {
	text := `<!ENTITY % a "0123456789"><!ENTITY % b "%a;%a;%a;"><!ENTITY c "%b;%b;"><!ENTITY d "">`
	d, err := External([]byte(text), Options{Budget: 80})
	require.ErrorIs(t, err, ErrAmplified)
	assert.Empty(t, d.Entities)
}

func TestADoctypeThatIsCutOffIsAnError(t *testing.T) {
	for size := len("<!DOCTYPE"); size < len(wellFormed); size++ {
		_, err := Doctype([]byte(wellFormed[:size]), lenient)
		var fault *Error
		require.ErrorAs(t, err, &fault, size)
		require.LessOrEqual(t, fault.At, size)
	}
}

func BenchmarkDoctype(b *testing.B) {
	text := []byte(wellFormed)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := Doctype(text, lenient); err != nil {
			b.Fatal(err)
		}
	}
}
