package results

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

// Version is the release of chernoff.
const Version = "0.4.0"

// commit is set by the linker in release archives.
var commit string

// Program says which build of chernoff did some work.
type Program struct {
	Version string `json:"version"`
	// Commit ends in "+modified" if the checkout had changes, and is "unknown"
	// if the build recorded none.
	Commit    string `json:"commit"`
	GoVersion string `json:"go_version"`
	Platform  string `json:"platform"`
}

// ThisProgram describes the running build.
func ThisProgram() Program { return thisProgram() }

var thisProgram = sync.OnceValue(func() Program {
	revision := cmp.Or(commit, stampedCommit())
	if revision == "" {
		revision = cmp.Or(checkoutCommit(), "unknown")
	}
	return Program{Version, revision, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
})

func stampedCommit() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	var revision, modified string
	for _, setting := range info.Settings {
		if setting.Key == "vcs.revision" {
			revision = setting.Value
		} else if setting.Key == "vcs.modified" && setting.Value == "true" {
			modified = "+modified"
		}
	}
	return revision + modified
}

// checkoutCommit serves `go run`, which stamps no commit but has only just
// built the program from its checkout.
func checkoutCommit() string {
	executable, _ := os.Executable()
	_, source, _, ok := runtime.Caller(0)
	if !ok || !filepath.IsAbs(source) || !strings.Contains(executable, "go-build") {
		return ""
	}
	root := filepath.Dir(filepath.Dir(source))
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	output, _ := exec.CommandContext(ctx, "git", "-C", root, "describe",
		"--always", "--abbrev=40", "--exclude=*", "--dirty=+modified").Output()
	return strings.TrimSpace(string(output))
}
