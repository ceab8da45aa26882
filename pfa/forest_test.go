package pfa

import (
	"math/rand/v2"
	"strings"
)

const (
	symbolA Symbol = iota
	symbolB
)

// parse reads a forest over the letters, such as "b a(b) b".
func parse(text string) []Node {
	stack := [][]Node{nil}
	for _, c := range strings.ReplaceAll(text, " ", "") {
		switch top := len(stack) - 1; c {
		case '(':
			stack = append(stack, nil)
		case ')':
			stack[top-1][len(stack[top-1])-1].Children, stack = stack[top], stack[:top]
		default:
			stack[top] = append(stack[top], Node{Symbol: Symbol(c - 'a')})
		}
	}
	return stack[0]
}

func randomForest(random *rand.Rand, depth int) []Node {
	var forest []Node
	for depth > 0 && random.IntN(5) < 3 {
		forest = append(forest, Node{Symbol(random.IntN(2)), randomForest(random, depth-1)})
	}
	return forest
}

func runOn(t *Table, q State, forest []Node) State {
	for _, n := range forest {
		q = t.Comb(q, t.Exit(runOn(t, t.Entry(q, n.Symbol), n.Children)))
	}
	return q
}

func accepts(t *Table, forest []Node) bool { return t.Final(runOn(t, t.Start(), forest)) }

// twoLetters is the part of an automaton that only knows the alphabet.
type twoLetters struct{}

func (twoLetters) Symbols() int      { return 2 }
func (twoLetters) Effort() int       { return 64 }
func (twoLetters) Next(Key) []Symbol { return []Symbol{symbolA, symbolB} }

const ample = 1 << 26
