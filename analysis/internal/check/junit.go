package check

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitReport struct {
	XMLName xml.Name   `xml:"testsuites"`
	Suite   junitSuite `xml:"testsuite"`
}

// junitSuite has the attributes that Jenkins's xUnit requires. Errors and Time stay 0: a finding
// cannot crash, and a clock would keep the report from being the same on every run.
type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Time     float64     `xml:"time,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
}

// Fails reports whether a finding fails a check. If strict, so does one that is
// inconclusive.
func (f *Finding) Fails(strict bool) bool {
	return f.Verdict == Fail || strict && f.Verdict == Inconclusive
}

// WriteJUnit writes findings as a JUnit report. Those that neither fail, pass
// nor refute are skipped.
func WriteJUnit(to io.Writer, name string, findings []*Finding, strict bool) error {
	suite := junitSuite{Name: name, Tests: len(findings)}
	for _, f := range findings {
		message := &junitMessage{string(f.Verdict) + ": " + f.Reason}
		c := junitCase{
			Class: f.Label(), Name: strings.TrimSpace(f.Cell.Describe() + " " + f.Cell.ID),
			Output: fmt.Sprintf("%s\nestimate %g, interval %g to %g, bound %g",
				message.Message, f.Estimate, f.Low, f.High, f.Bound),
		}
		if f.Fails(strict) {
			c.Failure, suite.Failures = message, suite.Failures+1
		} else if f.Verdict == Inconclusive || f.Verdict == NotApplicable {
			c.Skipped, suite.Skipped = message, suite.Skipped+1
		}
		suite.Cases = append(suite.Cases, c)
	}
	text, err := xml.MarshalIndent(junitReport{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(to, "%s%s\n", xml.Header, text)
	}
	return err
}
