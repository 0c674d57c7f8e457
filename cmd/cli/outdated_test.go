package cli

import "testing"

func TestRunComputesOutdatedTemperedEstimatesAgain(t *testing.T) {
	t.Parallel()
	folder := copyReleased(t, "tempered/run")
	call(t, "verify", folder.dir, "--complete", "--sample", "1000") // it is whole as it is
	before := map[string]record{}
	for _, row := range callCSV(t, "export", folder.dir, "--errors", "-o", "-") {
		before[row["cell"]] = row
	}
	call(t, "run", folder.fixture+".toml", "--out", folder.dir)
	tempered := 0
	for _, after := range callCSV(t, "export", folder.dir, "--errors", "-o", "-") {
		want := "1"
		if after["method"] == "tempering" {
			want, tempered = "2", tempered+1
		}
		if after["estimator_version"] != want || (want == "1") != (after["log_error"] == before[after["cell"]]["log_error"]) {
			t.Errorf("the estimate %v became %v, want version %s", before[after["cell"]], after, want)
		}
	}
	if tempered == 0 {
		t.Error("the folder has no tempered estimate")
	}
	call(t, "verify", folder.dir, "--complete", "--sample", "1000")
}
