package mtran

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate"
)

func transform(source, input string, o Options) (string, error) {
	p, err := Compile(source, locate.Syntax{Variables: map[string]string{"v": "<given>"}})
	if err != nil {
		return "", err
	}
	var out strings.Builder
	_, err = p.Run(context.Background(), &out, strings.NewReader(input), o)
	return strings.TrimSuffix(out.String(), "\n"), err
}

// An example is a program, or the name of its file, with an input and the result.
type example struct{ program, input, want string }

func TestThePapersPrograms(t *testing.T) {
	for _, c := range []example{
		{
			"pairs",
			"<m><map><name>a</name><value>1</value><value>2</value></map><map><value>3</value><name>b</name></map></m>",
			"<pairs><pair>a, 1</pair><pair>a, 2</pair><pair>b, 3</pair></pairs>",
		},
		{
			"contents",
			"<body><h1>A</h1><h2>B<i>b</i></h2><div><h3>C</h3></div><h3>D</h3><h2>E</h2>" +
				"<h1>F</h1><h3>stray</h3></body>",
			"<ul><li>A<ul><li>B<i>b</i><ul><li>C</li><li>D</li></ul></li><li>E<ul/></li></ul></li><li>F<ul/></li></ul>",
		},
		{
			"mathml",
			"<apply> <times/> <apply><plus/><cn>2</cn><cn>3</cn></apply> " +
				"<apply><plus/><cn>4</cn><apply><plus/><cn>5</cn><cn>6</cn></apply></apply></apply>",
			"<mrow><mo>(</mo><mn>2</mn><mo>+</mo><mn>3</mn><mo>)</mo><mo>*</mo>" +
				"<mo>(</mo><mn>4</mn><mo>+</mo><mn>5</mn><mo>+</mo><mn>6</mn><mo>)</mo></mrow>",
		},
		{
			"phrases",
			"<S><NP>we</NP><VP><V>fed</V><NP><NP><N>cats</N></NP><PP><P>with</P><NP><N>fish</N></NP></PP></NP></VP>" +
				"<N>twice</N></S>",
			"<objects><NP><NP><N>cats</N></NP><PP><P>with</P><NP><N>fish</N></NP></PP></NP><NP><N>cats</N></NP>" +
				"</objects>\n<nouns><N>cats</N><N>fish</N></nouns>\n<phrases><found/></phrases>",
		},
		{
			"simplify",
			"<e><group><oneOrMore><empty/></oneOrMore>" +
				"<choice><text/><group><empty/><empty/></group></choice></group></e>",
			"<e><choice><empty/><text/></choice></e>",
		},
	} {
		source, err := os.ReadFile("../../testdata/queries/" + c.program + ".mtran")
		require.NoError(t, err)
		got, err := transform(string(source), c.input, Options{})
		require.NoError(t, err, c.program)
		assert.Equal(t, c.want, got, c.program)
	}
}

func TestTemplates(t *testing.T) {
	const nested = "<A><B>e</B> <B><C><B>f</B></C></B></A>"
	for _, c := range []example{
		{"{gather x :: x in <B> & ~<B>//x :: x}", nested, "<B>e</B>\n<B><C><B>f</B></C></B>"},
		{
			"{visit x from root :: x in <B> :: X[x]}",
			nested,
			"<A><X><B>e</B></X> <X><B><C><X><B>f</B></X></C></B></X></A>",
		},
		{"{visit x :: x in <B> :: B[]}", nested, "<A><B/> <B/></A>"},
		{"{visit x :: x in <B> ::}", nested, "<A> </A>"},
		{
			"{gather c :: c in <C> :: {visit x from c :: c/x :: y[x] :: x in <C> :: z[x]}}",
			nested,
			"<z><C><y><B>f</B></y></C></z>",
		},
		// The outer visit goes on in what the inner one has left.
		{
			"{visit x :: x in <A> :: {visit y from x :: y in <C> :: D[y]} :: x in <C> :: E[]}",
			nested,
			"<A><B>e</B> <B><D><E/></D></B></A>",
		},
		{
			"{visit x :: x in <a> :: {gather y :: y in <b> :: y} :: x in <b> :: {gather y :: y in <a> :: y}}",
			"<r><a/><b/></r>",
			"<r><a/><b/></r>",
		},
		{
			`<p class="k">{gather v :: @href/v :: @to[v "!"] v} $v "\n&" </p>`,
			`<a href="x&amp;y"/>`,
			`<p class="k" to="x&amp;y!">x&amp;y&lt;given&gt;` + "\n&amp;</p>",
		},
		{
			`{visit a :: a in @k="1" :: @k["2"] @n[]}`,
			`<a k="1"><!--c--><b k="3"/><?p q?></a>`,
			`<a k="2" n=""><!--c--><b k="3"/><?p q?></a>`,
		},
		{"{gather a :: a in @k :: a}", `<a k="1"/>`, "<k>1</k>"},
		{
			"p:new[{gather x :: x in <p:b> :: x}]",
			`<a xmlns="d" xmlns:p="u"><p:b p:k="1"><c xmlns=""/></p:b></a>`,
			`<p:new xmlns:p="u"><p:b xmlns="d" p:k="1"><c xmlns=""/></p:b></p:new>`,
		},
		{`{gather v :: @k/v & ~v in $v :: v "!"}`, `<a k="1"><b k="&lt;given>"/><b k="2"/></a>`, "1!\n2!"},
		{
			"o[{gather x :: x in @* :: x}]",
			`<r xmlns:p="u" xmlns:q="u" p:k="0"><a q:k="1"/><a xmlns:p="v" p:k="2"/></r>`,
			`<o xmlns:p="u" q:k="1" xmlns:q="u" xmlns:p2="v" p2:k="2"/>`,
		},
		{`<p:o xmlns:p="w"><p:i/></p:o>`, `<r xmlns:p="u"/>`, `<p:o xmlns:p="w"><p:i/></p:o>`},
		{"root", "<a>&#1;\xff</a><b/>", "<a>\ufffd\ufffd</a>"},
	} {
		got, err := transform(c.program, c.input, Options{})
		require.NoError(t, err, c.program)
		assert.Equal(t, c.want, got, c.program)
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"a[\n{gather x :: y/x :: x}]": "line 2: y is not bound",
		"q:a[]":                       "the prefix of q:a is not bound",
		"a[b]":                        "b is not bound",
		"a[":                          `expected "]"`,
		"{gather x :: x in <a> x}":    `expected "::"`,
		"":                            "expected name[…]",
		`a["t" @k[]]`:                 "@k would come after the content",
		"a[@k[b[]]]":                  "@k would contain more than text",
	} {
		_, err := transform(source, "<a/>", Options{})
		require.ErrorAs(t, err, new(*locate.PatternError), source)
		require.ErrorContains(t, err, want)
	}
	input := "<r>" + strings.Repeat("<a>1</a>", 1000) + "</r>"
	o := Options{Options: locate.Options{MaxMemory: 10_000}}
	_, err := transform("root", input, o)
	require.ErrorAs(t, err, new(*locate.LimitError))
	o.Each = locate.MustCompile("a")
	got, err := transform("{gather t :: root/t :: t}", input, o)
	require.NoError(t, err)
	assert.Len(t, got, 1999)
}

func TestSelectionsAgreeWithTheStreamingRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	atoms := []string{
		"x/y", "x//y", "x < y", "y < x", "nextSibling(x, y)", "firstChild(y, x)",
		"x = y", "x in <a>", "y in <b>", "y/<a>", "(ex1 z: z/x & z/y)",
	}
	for range 60 {
		formula := "x in <*> & y in <*> & (" + atoms[random.IntN(len(atoms))]
		for range 2 {
			formula += []string{" & ", " | ", " & ~"}[random.IntN(3)] + "(" + atoms[random.IntN(len(atoms))] + ")"
		}
		formula += ")"
		var document strings.Builder
		var write func(depth int)
		write = func(depth int) {
			name := string("abc"[random.IntN(3)])
			fmt.Fprintf(&document, "<%s n='%04d'> ", name, document.Len())
			for range random.IntN(5 - depth) {
				write(depth + 1)
			}
			fmt.Fprintf(&document, "</%s>", name)
		}
		write(0)
		p, err := locate.Syntax{Lang: locate.MSO}.Compile(formula)
		require.NoError(t, err)
		var want []string
		for m, err := range p.Matches(t.Context(), strings.NewReader(document.String()), locate.Options{}) {
			require.NoError(t, err)
			want = append(want, fmt.Sprintf("%04d-%04d;", m.Tuple[0].Start, m.Tuple[1].Start))
		}
		slices.Sort(want)
		const pair = `{gather n :: x/@n/n :: n} "-" {gather n :: y/@n/n :: n} ";"`
		got, err := transform("{gather x :: true :: {gather y :: "+formula+" :: "+pair+"}}", document.String(), Options{})
		require.NoError(t, err)
		require.Equal(t, strings.Join(want, ""), strings.ReplaceAll(got, "\n", ""), formula)
	}
}

func FuzzProgram(f *testing.F) {
	f.Add(`pred p(x) = x/<b>;
		<a k="1">{visit x from root :: p(x) :: b[x "t"] :: x in @k :: {gather y :: x/y :: @n[y]}}</a>`)
	f.Fuzz(func(t *testing.T, source string) {
		out, err := transform(source[:min(len(source), 150)], `<a k="1">t<b/></a>`, Options{})
		if err != nil {
			return
		}
		_, err = locate.MustCompile("a").Count(t.Context(), strings.NewReader("<r>"+out+"</r>"), locate.Options{})
		require.NoError(t, err, out)
	})
}

func BenchmarkVisit(b *testing.B) {
	p, err := Compile(`{visit x :: x in <a> :: new[{gather y :: x/y & y in <b> :: y}]}`, locate.Syntax{})
	require.NoError(b, err)
	input := "<r>" + strings.Repeat(`<a k="1"><b>text</b><c/></a>`, 10_000) + "</r>"
	b.SetBytes(int64(len(input)))
	for b.Loop() {
		_, err := p.Run(b.Context(), io.Discard, strings.NewReader(input), Options{})
		require.NoError(b, err)
	}
}
