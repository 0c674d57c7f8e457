package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/theory"
)

// LoadBounds gives every cell its bounds, once.
func (s *Study) LoadBounds(ctx context.Context) (err error) {
	for _, c := range s.Cells {
		if c.Bounds == nil {
			if c.Bounds, err = c.Experiment.Bounds(&c.Axes); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
	}
	return nil
}

// Bound returns a cell's bound, which has a NaN value if there is none.
func (c *Cell) Bound(name string, form theory.Form) *theory.Bound {
	at := slices.IndexFunc(c.Bounds, func(b theory.Bound) bool { return b.Name == name && b.Form == form })
	if at < 0 {
		return &theory.Bound{Value: math.NaN()}
	}
	return &c.Bounds[at]
}

// UpperBound returns a cell's first upper bound on the mean of a quantity, in
// the corrected form if that is asked for and exists. It is nil if there is none.
func (c *Cell) UpperBound(quantity theory.Quantity, corrected bool) *theory.Bound {
	at := slices.IndexFunc(c.Bounds, func(b theory.Bound) bool { return b.Quantity == quantity && b.Side == theory.AtMost })
	if at < 0 {
		return nil
	}
	if mended := c.Bound(c.Bounds[at].Name, theory.Corrected); corrected && mended.Name != "" {
		return mended
	}
	return &c.Bounds[at]
}

// BoundMeasure returns the bound on steps, or on risk/c. It is NaN where the
// Bound does not apply, so such a point is never drawn.
func BoundMeasure(quantity theory.Quantity, corrected bool) Measure {
	return func(c *Cell) Estimate {
		switch b := c.UpperBound(quantity, corrected); {
		case b == nil || !b.Applies:
			return stats.Unknown()
		case quantity == theory.Risk:
			return stats.Exact(b.PerCost)
		default:
			return stats.Exact(b.Value)
		}
	}
}
