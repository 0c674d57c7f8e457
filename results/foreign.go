package results

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// This file knows what other programs do to a run folder: file managers, sync
// clients and version control.

// isClutter reports whether a name is hidden, or is one that a file manager or
// a file server adds to any folder.
func isClutter(name string) bool {
	name = strings.ToLower(name)
	return strings.IndexAny(name, "._~") == 0 || strings.HasSuffix(name, ":zone.identifier") || slices.Contains([]string{
		"desktop.ini", "thumbs.db", "thumbs.db:encryptable", "ehthumbs.db", "icon\r", "@eadir", "$recycle.bin",
	}, name)
}

// placeholderError says that a file stands for data that has yet to be fetched.
type placeholderError string

func (e placeholderError) Error() string { return string(e) }

// pointerIn returns an error if a file's content is only a pointer to the real one.
func pointerIn(content []byte) error {
	switch {
	case bytes.HasPrefix(content, []byte("version https://git-lfs.")):
		return placeholderError("is a Git LFS pointer, not the data; `git lfs pull` fetches it")
	case bytes.HasPrefix(content, []byte("/annex/objects/")):
		return placeholderError("is a git-annex pointer, not the data; `git annex get` fetches it")
	}
	return nil
}

// standInFor returns an error if something stands in for a file that does not exist.
func standInFor(path string) error {
	if target, err := os.Readlink(path); err == nil {
		return placeholderError("is a link to " + target + ", which is not there; fetch that, as `git annex get` does")
	}
	if _, err := os.Stat(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".icloud")); err == nil {
		return placeholderError("is in iCloud only; download the folder")
	}
	return nil
}

// rivalManifests returns the other manifests of the same study that lie beside a
// folder's own. When two machines write one, a sync client keeps both, under a
// name such as "manifest (conflicted copy).json".
func rivalManifests(dir string, own *Manifest) []*Manifest {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed shows none
	var rivals []*Manifest
	for _, entry := range entries {
		name := entry.Name()
		if name == manifestFile || !strings.HasPrefix(name, "manifest") || !strings.Contains(name, ".json") || !entry.Type().IsRegular() {
			continue
		}
		rival := new(Manifest)
		if raw, err := os.ReadFile(filepath.Join(dir, name)); err == nil && json.Unmarshal(raw, rival) == nil && own.canAdopt(rival) {
			rivals = append(rivals, rival)
		}
	}
	return rivals
}

func (m *Manifest) canAdopt(other *Manifest) bool {
	return other.FormatVersion <= FormatVersion && !slices.ContainsFunc(other.specs(), func(spec experiments.Spec) bool {
		_, err := experiments.Compile(spec)
		return err != nil || m.difference(&spec, other.SamplerVersion) != ""
	})
}

// addRivals lists the experiments of a folder's other manifests as earlier ones.
func (m *Manifest) addRivals(dir string) {
	for _, rival := range rivalManifests(dir, m) {
		m.Earlier = append(m.Earlier, rival.specs()...)
	}
}
