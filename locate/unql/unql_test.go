package unql

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pfgrep/pfgrep/locate"
)

func evaluate(source, input string, refs ...string) (string, error) {
	p, err := Compile(source, locate.Syntax{})
	if err != nil {
		return "", err
	}
	var out strings.Builder
	_, err = p.Run(context.Background(), &out, strings.NewReader(input), Options{Refs: refs})
	return strings.ReplaceAll(out.String(), "\n", ""), err
}

// expect takes each program followed by its result.
func expect(t *testing.T, input string, refs []string, cases ...string) {
	t.Helper()
	for c := range slices.Chunk(cases, 2) {
		got, err := evaluate(c[0], input, refs...)
		require.NoError(t, err, c[0])
		assert.Equal(t, c[1], got, c[0])
	}
}

const factBook = `
<country><name> France </name><geography><area><land>1000</land><water>10</water></area></geography>
  <people><population>60000000</population><ethnicGroup>Celtic</ethnicGroup><ethnicGroup>Basque</ethnicGroup></people>
</country>
<country><name>Ireland</name><geography><area><land>200</land></area></geography>
  <people><population>4000000</population><ethnicGroup>Celtic</ethnicGroup></people><chief><name>M</name></chief>
</country>
<country><name>Belgium</name><people><ethnicGroup>Fleming</ethnicGroup></people><chief>A</chief></country>`

func TestThePapersQueries(t *testing.T) {
	expect(t, factBook, nil,
		`query Q1 := select {r: G} where {country: {name: "France", people: {ethnicGroup: G}}} in db .`,
		"<r>Celtic</r><r>Basque</r>",

		`query Q2 := select {r: N} where {country: {name: N, people: {population: P}}} in db, P > 50000000.`,
		"<r>France</r>",

		`query Q2' := select {r: {name: N, people: X}}
			where {country: {name: N, people: X}} in db, {population: P} in X, P < 5000000`,
		"<r><name>Ireland</name><people><population>4000000</population><ethnicGroup>Celtic</ethnicGroup></people></r>",

		`query Q3 := select {r: C} where {country: {name: "France", people.ethnicGroup: G}} in db,
			{country: {name: C, people.ethnicGroup: H}} in db, G = H.`,
		"<r>France</r><r>Ireland</r>",

		`query Q4 := select {r: ({g: G} U (select {c: C} where {country: {name: C, people.ethnicGroup: G}} in db))}
			where {country.people.ethnicGroup: G} in db.`,
		"<r><g>Celtic</g><c>France</c><c>Ireland</c></r><r><g>Basque</g><c>France</c></r>"+
			"<r><g>Fleming</g><c>Belgium</c></r>",

		`query Q4' := select {r: {c: C, l: L, (select{w:W} where{water:W} in X)}}
			where{country:{name:C, geography.area:X}}in db, {land: L} in X .`,
		"<r><c>France</c><l>1000</l><w>10</w></r><r><c>Ireland</c><l>200</l></r>",

		`select {r: L} where {country: {L: X}} in db`,
		"<r>name</r><r>geography</r><r>people</r><r>chief</r>",

		`select {r: N} where {country.chief.name?: N} in db, isString(N)`,
		"<r>M</r><r>A</r>",

		`select {L: N} where {_* .(land|water): N, country: {L: "Belgium"}} in db, not (N >= 1000 or N = 10.0)`,
		"<name>200</name>",
	)
}

func TestThePapersFunctions(t *testing.T) {
	const groups = "<r>Celtic</r><r>Basque</r><r>Fleming</r>"
	const squareMiles = `sfun f5({area:T}) = {area:g5(T)} | f5({L:T}) = {L:f5(T)} | f5(V) = V
		sfun g5(V) = if isInt(V) then 0.3861 * V else V | g5({L:T}) = {L:g5(T)}`
	expect(t, factBook, nil,
		`fun f1(A U B) = f1(A) U f1(B) | f1({L:T}) = if L = ethnicGroup then {r: T} else f1(T)
			| f1({}) = {} | f1(V) = {} .`, groups,
		`let sfun f1({ethnicGroup:T}) = {r: T} | f1({L:T}) = f1(T) in f1(db)`, groups,
		`let `+squareMiles+` in query Q := select {r: A}
			where {country: {name: "France", geography.area.land: A}} in f5(db) .`, "<r>386.1</r>",
		`let sfun h({country:C}) =
			let sfun k({name:"Ireland"}) = (select {r:P} where {people.population:P} in C) in k(C)
			in h(db)`, "<r>4000000</r>",
	)
	expect(t, `<x k="1"><y><z>1</z></y><y><z>1</z></y></x>`, nil,
		`sfun f2({L:T}) = {L:f2(T)} | f2(V) = V`, `<x k="1"><y><z>1</z></y></x>`,
		`sfun f3({L:T}) = {a:f3(T)} | f3(V) = V`, "<a><a>1</a><a><a>1</a></a></a>",
		`sfun even({L:T}) = {e:odd(T)} sfun odd({L:T}) = {o:even(T)}`, "<e><o/><o><e/></o></e>")
	expect(t, "<x><y>1</y></x>", nil,
		`sfun f4({L:T}) = {a:f4(T)} U {b:f4(T)} | f4(V) = V`, "<a><a>1</a><b>1</b></a><b><a>1</a><b>1</b></b>")
	expect(t, "<area><a>10</a><b>x</b></area><c>10</c>", nil,
		squareMiles, "<area><a>3.861</a><b>x</b></area><c>10</c>")
}

func TestValuesOfXML(t *testing.T) {
	expect(t, `<R xmlns:p="u"><p:a k="1" e="">t<!-- -->u</p:a><m>x <i>y</i></m><n>07</n></R>`, nil,
		`select {p:b: T, @k: K} where {R.p:a: T} in db, {@k: K} in T, T = "tu"`,
		`<p:b xmlns:p="u" k="1" e="">tu</p:b><k>1</k>`,
		`select M where {"R": {m: M}} in db`, "x <i>y</i>",
		`select {r: 1} where {R.m: M} in db, M != "q"`, "",
		`select {N: {@v: N + 1, @v: "2", "a b": {}}} where {_: {n: N, n: 7}} in db`,
		`<_07 v="8"><v>2</v><a_b/></_07>`,
		`{o: 1700000000123456 + 1, p: 0.1 + 0.2, q: 0 * -1}`, "<o>1700000000123457</o><p>0.3</p><q>0</q>",
		`{a: {c: 3, b: 2}, a: {b: 2, c: 3}, a: {"x", "y", "x"}}`, "<a><c>3</c><b>2</b></a><a>x y</a>")
}

func TestNamespaces(t *testing.T) {
	const input = `<r xmlns="d"><p:x xmlns:p="u"/><p:x xmlns:p="v"/></r>`
	for want, namespaces := range map[string]map[string]string{
		`<r xmlns="d"><p:x xmlns:p="u"/><q:x xmlns:q="v"/></r>`: {"": "d", "q": "v"},
		`warned <r><p:x xmlns:p="u"/></r>`:                      nil,
	} {
		p, err := Compile("db", locate.Syntax{Namespaces: namespaces})
		require.NoError(t, err)
		var out strings.Builder
		warn := func(*locate.SyntaxError) { out.WriteString("warned ") }
		_, err = p.Run(t.Context(), &out, strings.NewReader(input), Options{Options: locate.Options{Warn: warn}})
		require.NoError(t, err)
		assert.Equal(t, want+"\n", out.String())
	}
}

func TestCycles(t *testing.T) {
	const people = `<r><p id="a" to="b"><n>A</n></p><p id="b" to="a c gone"><n>B</n></p><p id="c"><n>C</n></p></r>`
	expect(t, people, []string{"to"},
		`select {n: N} where {r.p: P} in db, {@id: "b", @to+.n: N} in P`, "<n>C</n><n>B</n><n>A</n>",
		`sfun f({n: T}) = {n: T} | f({L: T}) = f(T)`, "<n>C</n><n>B</n><n>A</n>",
		`select {p: P} where {r.p: P} in db, {@id: "a"} in P`,
		`<p _id="n1" id="a"><to _id="n2" id="b" to="gone"><to _ref="n1"/>`+
			`<to id="c"><n>C</n></to><n>B</n></to><n>A</n></p>`)
	// Rings of any length are one value.
	expect(t, `<r><p id="a" to="b"/><p id="b" to="a"/><p id="c" to="c"/></r>`, []string{"to"},
		`sfun f({@id: T}) = {} | f({L: T}) = {L: f(T)}`, `<r><p _id="n1"><to _ref="n1"/></p></r>`)
}

func TestBisimulationAgreesWithItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n := 1 + random.IntN(9)
		r := &result{members: make([][]member, n)}
		differ := map[[2]node]bool{}
		for range random.IntN(2 * n) {
			from := random.IntN(n)
			r.members[from] = append(r.members[from], member{To: node(random.IntN(n+1) - 1)})
		}
		lacks := func(a, b node) bool {
			return slices.ContainsFunc(r.members[a], func(x member) bool {
				return !slices.ContainsFunc(r.members[b], func(y member) bool {
					return x.IsAtom() == y.IsAtom() && !differ[[2]node{x.To, y.To}]
				})
			})
		}
		for i := range node(n * n * n) {
			a, b := i%node(n), i/node(n)%node(n)
			differ[[2]node{a, b}] = lacks(a, b) || lacks(b, a)
		}
		r.partition(func() {})
		for pair, want := range differ {
			require.Equal(t, want, r.blocks[pair[0]] != r.blocks[pair[1]], r.members)
		}
	}
}

// joinable returns a document with some elements a and b, which refer to a few keys at random.
func joinable(pairs int) string {
	random := rand.New(rand.NewPCG(1, 2))
	key := func() int { return random.IntN(40) }
	var input strings.Builder
	for i := range pairs {
		fmt.Fprintf(&input, "<a i='%d'><k>k%d</k><k>k%d</k></a><b i='%[1]d' k='k%[4]d'><k%[2]d/></b>",
			i, key(), key(), key())
	}
	return "<r>" + input.String() + "</r>"
}

func TestJoinsAgreeWithLoops(t *testing.T) {
	input := joinable(100)
	for _, where := range []string{
		"{r: {a: {@i: I, k: X}, b: {@k: Y, @i: J}}} in db",
		"{r.a: {@i: I, k: X}} in db, {_*.b: {@i: J, Y: _}} in db",
		"{r: R} in db, {b: {@i: I, @k: X}} in R, {a: {k: Y, @i: J}} in R",
		"{r.a: A} in db, {r.b: B} in db, {@k: Y, @i: J} in B, {k: X, @i: I} in A",
	} {
		query := "select {p: {i: I, j: J}} where " + where
		want, err := evaluate(query+", X = Y or 1 = 2", input) // with an or, a condition makes no join
		require.NoError(t, err)
		require.NotEmpty(t, want)
		expect(t, input, nil, query+", X = Y", want, strings.Replace(query, "Y", "X", 1), want)
	}
}

func BenchmarkPrograms(b *testing.B) {
	input := joinable(500)
	for name, source := range map[string]string{
		"join":      "select {p: {i: I, j: J}} where {r.a: {@i: I, k: X}} in db, {r.b: {@i: J, @k: X}} in db",
		"recursion": "sfun f({L: T}) = {L: f(T)} | f(V) = V",
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(input)))
			for b.Loop() {
				_, err := evaluate(source, input)
				require.NoError(b, err)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"select X\nwhere {a: Y} in db":                                   "line 1: the variable X is not bound",
		"select X where {a: X} db":                                       `expected "in"`,
		"select L where {a.L.b: X, L: Y} in db":                          "a variable cannot be a step",
		"g(db)":                                                          "no function is named g",
		"sfun f({L: T}) = f({a: T})":                                     "only takes the T",
		"sfun f({L: T}) = g(f(T)) sfun g(V) = V":                         "not structural recursion",
		"sfun f({L: T}) = select X where {a: X} in f(T)":                 "can only become a part",
		"fun f(A U B) = f(A)":                                            "not structural recursion",
		"sfun f({L: T}) = let sfun g({M: S}) = f(T) in {a: isEmpty(T) }": "no function is named isEmpty",
	} {
		_, err := evaluate(source, "<a/>")
		require.ErrorAs(t, err, new(*locate.PatternError), source)
		require.ErrorContains(t, err, want, source)
	}
}

func FuzzProgram(f *testing.F) {
	f.Add(`let sfun f({@k:T}) = f(T) U {b: 1 + 2} | f(V) = if isInt(V) or V < 2 then V else {}
		in select {L: f(X)} where {a._*: {L: X}} in db, X = X`)
	f.Fuzz(func(t *testing.T, source string) {
		p, err := Compile(source, locate.Syntax{})
		if err != nil {
			return
		}
		input := strings.NewReader(`<a id="1" k="1">t<b/></a>`)
		if _, err = p.Run(t.Context(), io.Discard, input, Options{Refs: []string{"k"}}); err != nil {
			require.ErrorContains(t, err, "not structural recursion")
		}
	})
}
