// Command pump invents the measurements of the shipped example of `chernoff fit`,
// and writes them to the file that it is given. No real pump was measured.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

const rowsPerState = 150

// Each column's standard deviation, then its mean in each state. Cavitation shakes
// the inlet most, and a worn bearing warms the motor most.
var (
	states  = []string{"sound", "cavitating", "worn"}
	columns = []struct {
		name  string
		sd    float64
		means [3]float64
	}{
		{"inlet_vibration", 0.5, [3]float64{2.0, 2.6, 2.1}},
		{"inlet_heat", 2, [3]float64{40, 40.2, 41.4}},
		{"motor_vibration", 0.6, [3]float64{3.0, 3.4, 3.2}},
		{"motor_heat", 3, [3]float64{60, 60.3, 63.6}},
		{"outlet_vibration", 0.5, [3]float64{2.2, 2.6, 2.2}},
		{"outlet_heat", 2, [3]float64{45, 45, 46.6}},
	}
)

// table also has what a logger would add: the time, and a column that never changes.
func table() string {
	var text strings.Builder
	text.WriteString("time,firmware")
	for _, c := range columns {
		text.WriteString("," + c.name)
	}
	text.WriteString(",state\n")
	stream := random.NewKey(1, random.Parameters).Stream()
	for minute := range rowsPerState * len(states) {
		i := minute / rowsPerState
		fmt.Fprintf(&text, "%02d:%02d,7", 8+minute/60, minute%60)
		for _, c := range columns {
			fmt.Fprintf(&text, ",%.2f", sensor.Gaussian{Mean: c.means[i], SD: c.sd}.Sample(&stream))
		}
		text.WriteString("," + states[i] + "\n")
	}
	return text.String()
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pump FILE")
	}
	if err := os.WriteFile(os.Args[1], []byte(table()), 0o666); err != nil {
		log.Fatal(err)
	}
}
