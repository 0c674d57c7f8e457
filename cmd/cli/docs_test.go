//go:build slow

package cli

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var (
	update = flag.Bool("update", false, "write the real output and figures into the manual")
	// A fence gives the kind of block, and then the file to save it as, if any.
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```")
	// A block with one of these takes long or needs a cluster, and CI runs its like elsewhere.
	notRunHere = regexp.MustCompile(`chernoff (slurm|run ci|run baselines)\b`)
	// A command's comment may name the figures that it draws.
	promisedFigure = regexp.MustCompile(`figures/\S+\.pdf`)
)

// TestDocsWork runs each page's commands in order, in a folder of the page's own. A TOML block with a grid
// is saved there, as mine.toml unless its fence has a name, and must be valid. A block of output must be
// what the last command printed, and a figure that a command names must exist after it.
func TestDocsWork(t *testing.T) {
	for _, page := range manualPages() {
		if filepath.Base(page) == "tutorial.md" { // it has a test of its own
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, dir := string(must(os.ReadFile(page))), t.TempDir()
			var last string
			var outputs []string
			for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
				switch kind, file, body := block[1], cmp.Or(block[2], "mine.toml"), block[3]; {
				case kind == "toml" && strings.Contains(body, "grid]"):
					writeText(t, filepath.Join(dir, file), body)
					call(t, "bounds", filepath.Join(dir, file))
				case kind == "sh" && !notRunHere.MatchString(body):
					last = runLines(t, dir, body)
				case kind == "output":
					outputs = append(outputs, last)
				}
			}
			holdFile(t, page, withBlocks(text, "output", outputs))
		})
	}
}

func manualPages() []string { return append(must(filepath.Glob("../../docs/*.md")), "../../README.md") }

// runLines runs the lines that call chernoff, and returns what the last one printed.
func runLines(t *testing.T, dir, lines string) string {
	t.Helper()
	var printed, said strings.Builder
	for line := range strings.Lines(lines) {
		if !strings.HasPrefix(line, "chernoff ") {
			continue
		}
		printed.Reset()
		said.Reset()
		command := exec.CommandContext(t.Context(), "sh", "-c", line)
		command.Dir, command.Stdout, command.Stderr = dir, &printed, &said
		if err := command.Run(); err != nil {
			t.Fatalf("%s%v: %.2000s", line, err, said.String())
		}
		for _, figure := range promisedFigure.FindAllString(line, -1) {
			if _, err := os.Stat(filepath.Join(dir, figure)); err != nil {
				t.Errorf("%sdid not draw %s, but said: %s", line, figure, said.String())
			}
		}
	}
	return printed.String()
}

// TestDocsRankingInReadme holds the README's table to the commands above it.
func TestDocsRankingInReadme(t *testing.T) {
	t.Parallel()
	const page = "../../README.md"
	text := string(must(os.ReadFile(page)))
	at := regexp.MustCompile("(?s)```sh\n([^`]*)```\n\n<!-- printed -->\n(.*)<!-- end -->").FindStringSubmatchIndex(text)
	if at == nil {
		t.Fatal("the README has no commands that are followed by <!-- printed -->, their table and <!-- end -->")
	}
	table := runLines(t, t.TempDir(), text[at[2]:at[3]])
	holdFile(t, page, text[:at[4]]+"\n"+table+"\n"+text[at[5]:])
}

// withBlocks gives a page's blocks of one kind new bodies, in order.
func withBlocks(text, kind string, bodies []string) string {
	fence := "```" + kind + "\n"
	return fencedBlock.ReplaceAllStringFunc(text, func(block string) string {
		if strings.HasPrefix(block, fence) {
			block, bodies = fence+bodies[0]+"```", bodies[1:]
		}
		return block
	})
}

// holdFile requires a file of the manual to be as the commands make it, or with -update makes it so.
func holdFile(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		writeText(t, path, want)
	}
	if string(must(os.ReadFile(path))) != want {
		t.Errorf("%s is not what its commands give; renew it with -update, and check the sentences that quote it", path)
	}
}

// TestDocsLinks requires every link within the project to lead to a file, and to a heading if it names one.
func TestDocsLinks(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
	heading, notInAnchor := regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^\pL\d_ -]`)
	for _, page := range manualPages() {
		for _, match := range link.FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			text, err := os.ReadFile(filepath.Join(filepath.Dir(page), cmp.Or(match[1], filepath.Base(page))))
			anchors := []string{""}
			for _, title := range heading.FindAllStringSubmatch(string(text), -1) {
				anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
			}
			if err != nil || !slices.Contains(anchors, match[2]) {
				t.Errorf("%s: the link %s leads nowhere", page, match[0])
			}
		}
	}
}

func TestEveryCommandAndFlagIsDocumented(t *testing.T) {
	manual := string(must(os.ReadFile("../../docs/commands.md")))
	for _, command := range new(app).rootCommand().Commands() {
		if !strings.Contains(manual, "`"+command.Name()) || !strings.Contains(command.Example, "chernoff "+command.Name()) {
			t.Errorf("%s lacks a line in the manual, or an example in its help", command.Name())
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(manual, "--"+flag.Name) {
				t.Errorf("the manual lacks %s --%s", command.Name(), flag.Name)
			}
		})
	}
}
