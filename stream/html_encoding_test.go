package stream

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLabelsInHTMLMeanWhatTheEncodingStandardSays(t *testing.T) {
	for _, c := range []struct{ label, text, want string }{
		{"gb2312", "\xd6\xd0\x95\x32\x82\x36\x81\x30\x8b\x32", "中𠀀ö"},
		{"GBK", "\x80\x95\x32\x82\x36", "€𠀀"},
		{"iso-8859-1", "\x93\x80\x94", "“€”"},
		{"latin-1", "\x93\x80\x94", "“€”"},
		{"us-ascii", "\xe9", "é"},
		{"iso-8859-9", "\x80\xfd", "€ı"},
		{"windows-1252", "\x81\x8d\x8f\x90\x9d", "\u0081\u008d\u008f\u0090\u009d"},
		{"windows-1251", "\x98", "\u0098"},
	} {
		declared := "<meta charset=" + c.label + "><p>" + c.text
		for _, d := range []*dump{
			dumpHTML(t, declared, 1, Options{}),
			dumpHTML(t, "<p>"+c.text, 100, Options{Encoding: c.label}),
		} {
			assert.Contains(t, d.String(), `"`+c.want+`"`, c.label)
			assert.Empty(t, d.warnings, c.label)
		}
		assert.Contains(t, browserDump(t, declared), `"`+c.want+`"`, c.label)
	}
}

func TestShiftsOfISO2022JPWaitForAMeta(t *testing.T) {
	const (
		title = "<title>\x1b$B<L??\x1b(B</title>" // In ASCII, the shifted bytes begin a tag.
		meta  = "<meta charset=iso-2022-jp>"
	)
	far := "<!--" + strings.Repeat(" ", 2*prescanSize) + "-->"
	for input, want := range map[string]string{
		title + meta:                     "写真",
		far + title + far + meta:         "写真",
		"<p>\x1b$B\xe9":                  "\x1b$Bé",
		"<p>\x1b[1mé":                    "\x1b[1mé",
		"<p>\x1b$":                       "\x1b$",
		"<p>\x1b$B<meta charset=koi8-r>": "\x1b$B",
	} {
		for _, size := range []int{1, 100} {
			d := dumpHTML(t, input, size, Options{})
			assert.Contains(t, d.String(), `"`+want+`"`, "%q", input)
			assert.Empty(t, d.warnings, "%q", input)
		}
	}
	late := dumpHTML(t, title+strings.Repeat(far, 20)+meta, 100, Options{})
	require.Len(t, late.warnings, 1)
	assert.Contains(t, late.warnings[0], "--encoding iso-2022-jp")
}
