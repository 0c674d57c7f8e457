package experiments_test

import (
	"slices"
	"testing"

	"github.com/chernoff/chernoff/experiments"
)

func idsOf(e *experiments.Experiment, without string) (ids []string) {
	for _, cell := range e.Cells {
		if cell.Protocol != without {
			ids = append(ids, cell.ID)
		}
	}
	return ids
}

func TestASpecKeepsItsOtherCellsWithoutAProtocolAndBesideAnotherSpec(t *testing.T) {
	const wider = "models.Z = { family = 'poisson', rate = [[[1], [2]]] }\n" +
		"grid = { protocol = 'triggered', snr_db = 1, target_error = 0.1 }"
	const all = "[grid]\nprotocol = ['sct', 'dct', 'cct', 'relay', 'belief', 'fixed', 'triggered', 'central']\n" +
		"sensors = 3\ncost = 0.1\ntopology = 'path'\nweights = 'constant'\nbeta = 0.2\nerasure = [0, 0.1]\ndelta = 1\n" +
		"policy = 'uniform'\n"
	for _, text := range []string{
		all, "model.contrast = 0.5\n" + all, "model = { family = 'gaussian', mean = [[[0], [1]]] }\n" + all,
		"[grid]\nprotocol = ['sct', 'dct', 'cct']\nsensors = 2\ncost = 0.1\ntopology = 'path'\nbits = 12\nfusion = 'simultaneous'",
	} {
		whole, err := loadText(t, text)
		other, otherErr := loadText(t, wider)
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		for _, protocol := range whole.Spec.Grid[0].Protocol {
			both, err := experiments.CompileTogether([]experiments.Spec{other.Spec, whole.Without(protocol)})
			if err != nil {
				t.Fatalf("%s\nwithout %s: %v", text, protocol, err)
			}
			if got, want := idsOf(both[1], ""), idsOf(whole, protocol); !slices.Equal(got, want) {
				t.Errorf("%s\nwithout %s has the cells %v, want %v", text, protocol, got, want)
			}
		}
	}
}
