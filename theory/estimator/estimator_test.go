package estimator

import (
	"testing"

	"github.com/chernoff/chernoff/theory"
)

func TestEachSettingGetsItsMethod(t *testing.T) {
	scheme := func(name string) theory.Scheme {
		s, _ := theory.SchemeNamed(name)
		return s
	}
	for _, test := range []struct {
		setting Setting
		want    Method
	}{
		{Setting{Scheme: scheme("cct")}, Particles},
		{Setting{Scheme: scheme("dct"), Policy: true}, Particles},
		{Setting{Scheme: scheme("central"), Policy: true}, Tempering},
		{Setting{Scheme: scheme("belief")}, Tempering},
		{Setting{Scheme: theory.Scheme{Name: "mine", Declared: true}}, Tempering},
		{Setting{Scheme: scheme("dct"), Erasures: true}, Tempering},
		{Setting{Scheme: scheme("dct"), Mismatched: true}, Tempering},
		{Setting{Scheme: scheme("dct"), Mismatched: true, Recorded: true}, ""},
	} {
		if got := test.setting.Method(); got != test.want {
			t.Errorf("%+v gets the method %q, want %q", test.setting, got, test.want)
		}
	}
}

func TestEveryReasonHasARemedyAndOldNotesAreRead(t *testing.T) {
	for r := NotAsked; int(r) < len(reasons); r++ {
		if reasons[r].cause == "" || reasons[r].remedy == "" {
			t.Errorf("reason %d says %q, want a cause and a remedy", r, r)
		}
	}
	for note, want := range map[string]Reason{
		"the paths to a wrong decision are too long for the cap of 3e+08 probes":                         TooLong,
		"within the cap of 8e+08 probes, the repeats differ too much for a standard error to be trusted": TooUneven,
		"the hypotheses' counts lie too far apart to tabulate":                                           TooLarge,
		"the paths to a wrong decision are too long for the cap on the work; use a larger cost":          TooLong,
		"the error is too small to estimate (below about 1e-170); use a larger cost":                     TooSmall,
		"no path reached a wrong decision within max_steps, or the error is too small to estimate":       NoWrongDecision,
		"the cap on the work came before the relative error asked for":                                   0,
	} {
		if got := ReasonIn(note); got != want {
			t.Errorf("the note %q is read as reason %d, want %d", note, got, want)
		}
	}
}
