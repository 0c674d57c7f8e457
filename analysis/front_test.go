package analysis

import (
	"reflect"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/paper"
)

// fill sets every exported number and text of a value to something of its own.
func fill(v reflect.Value, next *int64) {
	switch *next++; {
	case !v.CanSet():
	case v.CanInt():
		v.SetInt(*next)
	case v.CanFloat():
		v.SetFloat(float64(*next))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString(string(rune('A' + *next)))
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), next)
	case v.Kind() == reflect.Struct:
		for k := range v.NumField() {
			fill(v.Field(k), next)
		}
	}
}

func survives[T any](t *testing.T, roundTrip func(*T) *T) {
	t.Helper()
	sent := new(T)
	fill(reflect.ValueOf(sent).Elem(), new(int64))
	if got := roundTrip(sent); !reflect.DeepEqual(got, sent) {
		t.Errorf("sent %+v, got %+v", sent, got)
	}
}

func TestPublicTypesCarryEveryField(t *testing.T) {
	survives(t, func(f *check.Finding) *check.Finding { return publicFinding(f).internal() })
	survives(t, func(c *paper.Claim) *paper.Claim { return new(publicClaim(*c).internal()) })
}
