package xpath

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/pfgrep/pfgrep/constraint"
)

func TestAdderIsExactUpToItsLimit(t *testing.T) {
	for limit := int64(1); limit <= 9; limit++ {
		a := newAdder(constraint.NewSystem(), limit)
		for x := range 2 * limit {
			for y := range 2 * limit {
				sum := a.sum(a.constant(x), a.constant(y))
				for n := range limit + 1 {
					assert.Equal(t, truth(x+y >= n), a.atLeast(sum, n), "%d + %d >= %d, limit %d", x, y, n, limit)
				}
				var values []int64
				a.eachValue(sum, limit, func(value int64, _ formula) { values = append(values, value) })
				assert.Equal(t, []int64{min(x+y, limit)}, values)
			}
		}
	}
}
