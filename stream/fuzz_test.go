package stream

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const sample = `<?xml version="1.0"?>` +
	`<!DOCTYPE a [<!-- --><!ENTITY e "<b/>&f;"><!ENTITY f "t"><!ATTLIST b k CDATA "v">]>` +
	"<a x=\"1\" y='2'>&#65;&e;\r\n<![CDATA[x]]><b/><!--c--><?p q?></a>"

func FuzzKernelsAgree(f *testing.F) {
	f.Add(sample, uint8(3), uint8(0))
	f.Add("\xff\xfe<\x00a\x00>\x00<\x00/\x00b\x00>\x00", uint8(1), uint8(2))
	f.Add(`<?xml version="1.0" encoding="Shift_JIS"?><a xmlns:p="u" p:x="1">`+"\x95\x5c</a>", uint8(2), uint8(1))
	scanners := allScanners()
	f.Fuzz(func(t *testing.T, input string, size, mode uint8) {
		requireAgreement(t, scanners, input, 1+int(size), Options{Strict: mode%3 == 1, Recover: mode%3 == 2})
	})
}

func FuzzDTD(f *testing.F) {
	f.Add(`<!ENTITY % p "<!ENTITY e '<b>&f;</b>'>">%p;<!ENTITY f "&#38;lt;">` +
		`<!ATTLIST a k (x|y) #FIXED "x" l NOTATION (n) '&f;'>`)
	f.Add(`<![%p;[<!ELEMENT a (b,(c|d)*)+>]]><!NOTATION n PUBLIC "p">` +
		`<!ENTITY e SYSTEM "s" NDATA n><?p q?><!ELEMENT b (#PCDATA|c)*>`)
	s := NewScanner(Kernel{})
	f.Fuzz(func(t *testing.T, subset string) {
		const content = `<a m="&f;">&e;&f;<b/></a>`
		input := "<!DOCTYPE a [" + subset + "]>" + content
		if strict := transcribe(s, input, len(input), Options{Strict: true}); strict.err == "" {
			require.Equal(t, strict, transcribe(s, input, 7))
		} else {
			require.Regexp(t, `^\d+:\d+: `, strict.err)
			transcribe(s, input, 7)
		}
		if d, err := ParseDTD([]byte(subset)); d != nil {
			transcribe(s, content, len(content), Options{DTD: d})
		} else {
			require.Error(t, err)
		}
	})
}

// standardEvents writes what encoding/xml reads in the form of a transcript.
func standardEvents(input string) (string, error) {
	var events strings.Builder
	name := func(n xml.Name) string { return strings.TrimPrefix(n.Space+":"+n.Local, ":") }
	for decoder, depth := xml.NewDecoder(strings.NewReader(input)), 0; ; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return events.String(), nil
		} else if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			events.WriteString("[" + name(t.Name))
			for _, a := range t.Attr {
				fmt.Fprintf(&events, " %s=%s", name(a.Name), a.Value)
			}
			events.WriteString(":")
			depth++
		case xml.EndElement:
			events.WriteString("]")
			depth--
		case xml.CharData:
			if depth > 0 {
				events.Write(t)
			}
		case xml.Comment:
			fmt.Fprintf(&events, "{%s}", t)
		case xml.ProcInst:
			fmt.Fprintf(&events, "{%s?%s}", t.Target, t.Inst)
		}
	}
}

func FuzzAgainstEncodingXML(f *testing.F) {
	f.Add("<a x=\"1&lt;\" y='\"'>&#65;\r\n<![CDATA[x]]]><p:b xmlns:p='u'/><!--c--><?p q?>é</a>")
	// encoding/xml normalises neither attribute values nor the line ends in comments.
	s, spaces := NewScanner(Kernel{}), regexp.MustCompile("[ \t\r\n]+")
	loosely := func(events string) string {
		return strings.ReplaceAll(spaces.ReplaceAllString(events, " "), ":", "")
	}
	f.Fuzz(func(t *testing.T, input string) {
		theirs, err := standardEvents(input)
		if err != nil || strings.Contains(input, "<!D") || strings.Contains(input, "<?xml") {
			return
		}
		if ours := transcribe(s, input, len(input), Options{Strict: true}); ours.err == "" {
			require.Equal(t, loosely(theirs), loosely(ours.events))
			require.Equal(t, ours, transcribe(s, input, 5))
		}
	})
}
