package check

import (
	"strings"
	"testing"
)

func TestJUnitSuiteHasWhatJenkinsRequires(t *testing.T) {
	var report strings.Builder
	if err := WriteJUnit(&report, "ci", nil, false); err != nil {
		t.Fatal(err)
	}
	const want = `<testsuite name="ci" tests="0" failures="0" errors="0" time="0" skipped="0">`
	if !strings.Contains(report.String(), want) {
		t.Errorf("the report is\n%s\nwant %s", &report, want)
	}
}
