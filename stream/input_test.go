package stream

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
)

func encoded(t *testing.T, label, text string) string {
	c, ok := charset.ByLabel(label)
	require.True(t, ok, label)
	data, err := c.Encoding.NewEncoder().String(text)
	require.NoError(t, err, label)
	return data
}

func TestEncodingsGiveTheSameEventsAndTheirOwnOffsets(t *testing.T) {
	for label, word := range map[string]string{
		"utf-16le": "ü😀", "UTF-16BE": "ü😀", "UTF-32LE": "ü😀", "utf-32be": "ü😀",
		"iso-8859-1": "Köln", "ISO-8859-5": "мир", "Latin2": "łódź",
		"Windows-1252": "“é€”", "cp1251": "мир", "KOI8-R": "мир",
		"Shift_JIS": "表ｱ能", "EUC-JP": "日本", "euc-kr": "한국", "ISO-2022-JP": "日本",
		"GB2312": "中文", "GBK": "中文", "gb18030": "中😀", "Big5": "許功",
	} {
		for _, start := range []string{fmt.Sprintf(`<?xml version="1.0" encoding="%s"?>`, label), "\ufeff", "\r\n"} {
			if start[0] != '<' && !strings.HasPrefix(strings.ToLower(label), "utf") {
				continue
			}
			before := start + "<a x='" + word + "'>\n" + word + "<b>"
			got := everyWay(t, encoded(t, label, before+"</c>"))
			assert.Equal(t, "[a x="+word+":\n"+word+"[b:", strings.TrimPrefix(got.events, "!"), label)
			assert.Empty(t, got.warnings, label)

			s := NewScanner(Kernel{})
			var fault *SyntaxError
			require.ErrorAs(t, eachBatch(s, encoded(t, label, before+"</c>"), 3, func(*Batch) {}), &fault)
			assert.EqualValues(t, len(encoded(t, label, before)), fault.Offset, label)
			assert.EqualValues(t, 1+strings.Count(before, "\n"), fault.Line, label)
		}
	}
}

func TestBytesWinOverDeclarationsAndTheOptionOverBoth(t *testing.T) {
	declared := func(label string) string { return `<?xml version="1.0" encoding="` + label + `"?>` }
	for _, c := range []struct{ input, option, events, warning string }{
		{declared("ISO-8859-1") + "<a>é</a>", "", "![a:é]", "is read as UTF-8"},
		{"\ufeff" + declared("ISO-8859-1") + "<a>é</a>", "", "![a:é]", ""},
		{encoded(t, "utf-16be", declared("UTF-8")+"<a>é</a>"), "", "![a:é]", ""},
		{
			declared("UTF-8") + "<a>\xe9</a>", "", "![a:\xe9]",
			"1:42: the byte 0xE9 is not UTF-8; name the input's encoding, as in --encoding",
		},
		{declared("UTF-8") + "<a>\xe9</a>", "latin1", "![a:é]", ""},
		{declared("cp1251") + "<a>\xcd\xb3</a>", "", "![a:Ні]", ""},
		{declared("cp1251") + "<a>Ні</a>", "", "![a:Ні]", "is read as UTF-8"},
		{declared("Shift_JIS") + "<a>日本</a>", "", "![a:日本]", "is read as UTF-8"},
		{declared("KOI8-R") + "<a>é</a>", "utf-8", "![a:é]", ""},
		{encoded(t, "utf-16be", "\ufeff<a>é</a>"), "UTF-16", "[a:é]", ""},
		{declared("Shift_JIS") + "<a>\xff</a>", "", "![a:\ufffd]", "are not Shift_JIS; --encoding"},
		{"<a>é</a>" + declared("latin1") + "<a>\xe9</a>", "", "[a:é]![a:é]", ""},
		{encoded(t, "IBM037", "<a>text</a>"), "IBM037", "[a:text]", ""},
	} {
		got := everyWay(t, c.input, Options{Encoding: c.option})
		assert.Equal(t, c.events, got.events, c.input)
		assert.Empty(t, got.err, c.input)
		assert.Contains(t, got.warnings, c.warning, c.input)
		assert.Equal(t, c.warning == "", got.warnings == "", got.warnings)
	}
}

func TestLinesMayEndInCR(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		assert.Contains(t, everyWay(t, end+"<a>"+end+end+" </b>").err, "4:2: ")
	}
}
