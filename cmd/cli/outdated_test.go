package cli

import (
	"testing"
)

func TestRunComputesOutdatedTemperedEstimatesAgain(t *testing.T) {
	t.Parallel()
	folder := copyReleased(t, "tempered/run")
	call(t, "verify", folder.dir, "--complete", "--sample", "1000") // it is whole as it is
	before := callCSV(t, "export", folder.dir, "--errors", "-o", "-")
	call(t, "run", folder.fixture+".toml", "--out", folder.dir)
	tempered := 0
	for k, after := range callCSV(t, "export", folder.dir, "--errors", "-o", "-") {
		want := "1"
		if after["method"] == "tempering" {
			want, tempered = "2", tempered+1
		}
		if after["estimator_version"] != want || (want == "1") != (after["log_error"] == before[k]["log_error"]) {
			t.Errorf("the estimate %v became %v, want version %s", before[k], after, want)
		}
	}
	if tempered == 0 {
		t.Error("the folder has no tempered estimate")
	}
	call(t, "verify", folder.dir, "--complete", "--sample", "1000")
}
