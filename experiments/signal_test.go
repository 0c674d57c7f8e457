package experiments_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments"
)

func loadText(t *testing.T, text string) (*experiments.Experiment, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return experiments.Load(path)
}

func TestDecibelsScalePowersAboutTheNoise(t *testing.T) {
	for family, test := range map[string]struct{ noise, signal, want []float64 }{
		"gaussian":    {[]float64{1, 1}, []float64{2, 2}, []float64{1 + math.Sqrt(10), math.Sqrt(31)}},
		"exponential": {[]float64{1}, []float64{2}, []float64{11}},
		"poisson":     {[]float64{3}, []float64{3.5}, []float64{8}},
	} {
		model := experiments.Model{Family: family}
		got := model.Amplified([][][][]float64{{{test.noise}, {test.signal}}}, 10)[0]
		if !slices.Equal(got[0][0], test.noise) || !slices.Equal(got[1][0], test.want) {
			t.Errorf("10 dB make %s sensors %v, want %v and %v", family, got, test.noise, test.want)
		}
	}
}

func TestSNRIsRefusedWhereItHasNoMeaning(t *testing.T) {
	const grid = "[grid]\nprotocol = 'sct'\ncost = 0.1\n"
	const energy = "[model]\nfamily = 'exponential'\nmean = [[[2], [1]]]\n"
	for text, want := range map[string]string{
		grid + "snr_db = 3":                                           "bernoulli sensors have no signal-to-noise ratio",
		energy + grid + "snr_db = -3\ncontrast = 0.5":                 "cannot go with contrast",
		energy + grid + "snr_db = [0, 10]":                            "10 makes the sensors invalid",
		energy + grid + "snr_db = 1e3":                                "from -120 to 120",
		energy + "actual.mean = [[[9], [1]]]\n" + grid + "snr_db = 1": "1 makes the sensors invalid",
	} {
		_, err := loadText(t, text)
		if err == nil || !strings.Contains(err.Error(), "grid.snr_db") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %v, want a refusal of grid.snr_db with %q", text, err, want)
		}
	}
}

func TestModelsKeepTheFilesOrderAndCaseButNotInTheirIDs(t *testing.T) {
	const grid = "\n[grid]\nprotocol = 'sct'\ncost = 0.1\ntruth = 1\n"
	plain, err := loadText(t, "[models.'-10 db']\n[models.'-5 db']\n[models.'0.5']\n[models.'über']"+grid)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		"[models.'Über']\n[models.'0.5']\n[models.'-5 dB']\n[models.'-10 dB']" + grid,
		"Models = { 'Über' = {}, '0.5' = {}, '-5 dB' = {}, '-10 dB' = {} }" + grid + "model = ['-5 DB', '0.5', 'über', '-10 dB']",
	} {
		written, err := loadText(t, text)
		if err != nil {
			t.Fatal(err)
		}
		axis, _ := written.AxisNamed("model")
		var names []string
		for k, cell := range written.Cells {
			names = append(names, axis.Value(&cell.Axes).Text())
			if want := plain.Cells[3-k]; cell.ID != want.ID || cell.Model != want.Model {
				t.Errorf("%s has the id %s, want that of %s", cell.Describe(), cell.ID, want.Describe())
			}
		}
		if got, want := fmt.Sprint(names), "[Über 0.5 -5 dB -10 dB]"; got != want {
			t.Errorf("%s\nshows the models as %s, want %s", text, got, want)
		}
	}
}
