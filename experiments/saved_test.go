package experiments

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func mustLoad(t *testing.T, experiment, data string) *Experiment {
	t.Helper()
	e, err := loadFiles(t, experiment, data)
	if err != nil {
		t.Fatalf("%v, in:\n%s\n%q", err, experiment, data)
	}
	return e
}

// asSaved returns a text in each encoding and with each line end.
func asSaved(t *testing.T, text string) []string {
	t.Helper()
	forms := []string{text, strings.ReplaceAll(text, "\n", "\r"), strings.TrimSpace(text)}
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		encoded, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		forms = append(forms, encoded)
	}
	return forms
}

var sensorFiles = []string{
	header + "1,1,1,0.25\n1,2,1,0.5\n",
	"Mesures du café\n\n Sensor ; HYPOTHESIS;Action;P\n1;2;1;0,5\n;;;\n\n1;1;1; 0,25 \n",
	"p\taction\tsensor\thypothesis\n0,25\t1\t1\t1\n0,5\t1\t1\t2\n",
	",sensor,hypothesis,action,p\n0,1,1,1,0.25\n1,1,2,1,0.5\n",
	"\"\",\"sensor\",\"hypothesis\",\"action\",\"p\"\n\"1\",1,1,1,0.25\n\"2\",1,2,1,0.5\n",
	"\"sensor\" \"hypothesis\" \"action\" \"p\"\n\"1\" 1 1 1 0.25\n\"2\" 1 2 1 0.5\n",
	"# sensor hypothesis action p\n1.0e+00 1.0e+00 1.0e+00 2.5e-01\n1.0e+00 2.0e+00 1.0e+00 5.0e-01\n",
	"sensor hypothesis table\n# sensor hypothesis p\n1 1 0.25\n1 2 0.5\n",
	header + "1,1,1,0.25\np,hypothesis,action,sensor\n0.5,2,1,1\n",
	"sep=,\n" + header + "1,1,1,\"0,25\"\n1,2,1,50%,,\n",
}

func TestSensorFilesAsPeopleSaveThem(t *testing.T) {
	want := [][][][]float64{{{{0.25}}, {{0.5}}}}
	for _, file := range sensorFiles {
		for _, saved := range asSaved(t, file) {
			if e := mustLoad(t, withSensors, saved); !reflect.DeepEqual(e.Spec.Model.Table, want) || e.Warnings != nil {
				t.Errorf("%q gave %v and the warnings %v; want %v and none", saved, e.Spec.Model.Table, e.Warnings, want)
			}
		}
	}
}

var edgeFiles = []string{
	"1,2\n2,3\n2,4\n",
	"# from NetworkX\n0 1 {}\n1 2 {'weight': 1.5, 'colour': 'red'}\n1 3 {}\n",
	"1 2 0.5\n3 2 1.0\n2 4 2.0\n2 1 0.5\n",
	"Réseau de 4 capteurs\n\nTarget; Source\n4;2\n;\n2;1\n 3 ; 2 \n",
	"A network with 4 nodes\n1\t2\n2\t3\n2\t4\n",
	",source,target\n0,1,2\n1,2,3\n2,2,4\n",
	",0,1\n0,0,1\n1,1,2\n2,1,3\n",
	"\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n\"3\",2,4\n",
	"\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 2 4\n",
	"weight,to,from\n7,1,2\n8,3,2\n9,4,2\n",
}

func TestEdgeListsAsPeopleSaveThem(t *testing.T) {
	want := [][2]int{{1, 2}, {2, 3}, {2, 4}}
	for _, file := range edgeFiles {
		for _, saved := range asSaved(t, file) {
			if got := mustLoad(t, withEdges, saved).Spec.Edges; !reflect.DeepEqual(got, want) {
				t.Errorf("%q gave the edges %v, want %v", saved, got, want)
			}
		}
	}
}

func TestExperimentFilesAsPeopleSaveThem(t *testing.T) {
	want := mustLoad(t, "title = 'Café'\ntrials = 1000000\n[grid]\nprotocol = ['cct', 'dct']\nsensors = [2, 3]\ncost = 0.01\ntopology = 'tree'\n", "")
	for _, file := range []string{
		"TRIALS = 1e6\n  Title =\u00a0'Café'\n\n[ Grid ]\nTopology = ' Tree '\nCost = [1e-2]\nSensors = [3, 2.0, 3]\nprotocol = ['DCT', 'cct']\n",
		"title = 'Café'\ntrials = 1_000_000\nseed = 1\ngrid = [{protocol = ['cct', 'dct'], sensors = [2, 3], cost = 0.01, topology = 'tree', truth = [3, 2, 1]}]\n",
	} {
		for _, saved := range asSaved(t, file) {
			if got := mustLoad(t, saved, ""); !reflect.DeepEqual(got.Spec, want.Spec) || !reflect.DeepEqual(got.Cells, want.Cells) {
				t.Errorf("%q gave\n%+v, want\n%+v", saved, got.Spec, want.Spec)
			}
		}
	}
}

func TestEachFamilyReadsTheSameInlineAndFromAFile(t *testing.T) {
	for _, c := range []struct{ family, inline, file string }{
		{"gaussian", "mean = [[[0], [-1.5]]]", "sensor,hypothesis,action,mean\n1,1,1,0\n1,2,1,−1.5\n"},
		{"gaussian", "mean = [[[0], [1]]]\nsd = 2", "sensor,hypothesis,action,sd,mean\n1,1,1,2,0\n1,2,1,2,1\n"},
		{"poisson", "rate = [[[1.25], [3]]]", "sensor;hypothesis;action;rate\n1;1;1;1,250\n1;2;1;3\n"},
		{"categorical", "p = [[[[0.1, 0.9]], [[0.6, 0.4]]]]", "sensor,hypothesis,action,symbol,p\n1,2,1,2,0.4\n1,1,1,1,0.1\n1,1,1,2,0.9\n1,2,1,1,0.6\n"},
	} {
		start := "[model]\nfamily = '" + c.family + "'\n"
		inline, file := mustLoad(t, start+c.inline+"\n"+dctGrid, ""), mustLoad(t, start+"file = 'data.csv'\n"+dctGrid, c.file)
		if !reflect.DeepEqual(inline.Spec, file.Spec) {
			t.Errorf("inline %+v\nfile   %+v", inline.Spec.Model, file.Spec.Model)
		}
	}
}
