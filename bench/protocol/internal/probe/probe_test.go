package probe

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// drawModel draws sensors. Those with few distinct values tie often.
func drawModel(t *rapid.T) *sensor.Model {
	sensors := rapid.OneOf(rapid.Just(1), rapid.IntRange(1, 21)).Draw(t, "L")
	hypotheses := rapid.SampledFrom([]int{2, 3, 4, 5, 6, 9}).Draw(t, "M")
	actions := rapid.SampledFrom([]int{1, 1, 2, 3, 5}).Draw(t, "U")
	family := rapid.IntRange(0, 7).Draw(t, "family")
	stream := random.NewKey(rapid.Int64().Draw(t, "model"), random.Parameters).Stream()
	scale := rapid.SampledFrom([]float64{1e-90, 0.3, 1, 1e90}).Draw(t, "scale")
	table := make([][][]sensor.Distribution, sensors)
	for l := range table {
		table[l] = sensor.Bands(hypotheses, actions, 1, &stream)
		for i, row := range table[l] {
			for u, law := range row {
				switch p := law.(sensor.Bernoulli).P; family {
				case 1:
					row[u] = sensor.Bernoulli{P: float64((i+u)%hypotheses+1) / float64(hypotheses+1)}
				case 2:
					row[u] = sensor.Poisson{Rate: 5 * p}
				case 3:
					row[u] = sensor.Categorical{P: []float64{p / 2, 1 - p, p / 2}}
				case 4:
					row[u] = sensor.Gaussian{Mean: 2 * p, SD: 1}
				case 5:
					row[u] = sensor.Gaussian{Mean: scale * (p - 0.5), SD: scale * (0.1 + stream.Float64())}
				case 6:
					row[u] = sensor.Exponential{Mean: scale * p}
				case 7: // so alike that the digits of a log-likelihood may not fit an integer
					row[u] = sensor.Gaussian{Mean: scale * p * 1e-8, SD: scale}
				}
			}
		}
	}
	model, err := sensor.NewModel(table)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestEveryKernelEqualsTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := drawModel(t)
		strategy, err := model.Chernoff()
		if err != nil {
			t.Fatal(err)
		}
		m := model.Hypotheses()
		tables := NewTables(model, nil, strategy, rapid.IntRange(0, m-1).Draw(t, "truth"), 1e8)
		definition := NewBank(tables, Kernels()[0])
		definition.Trace()
		banks := []*Bank{definition}
		for _, kernel := range Kernels() {
			banks = append(banks, NewBank(tables, kernel))
		}
		perRival, mode := rapid.Bool().Draw(t, "perRival"), rapid.IntRange(0, 3).Draw(t, "mode")
		levels := rapid.SliceOfN(rapid.SampledFrom([]float64{1e-12, math.Ln2, 1, 4, 90, 900}), m+7, m+7).Draw(t, "thresholds")
		key := random.NewKey(rapid.Int64().Draw(t, "seed"), random.Probes)
		asymmetry := rapid.SampledFrom([]float64{1, 1, 0.3, 4}).Draw(t, "k")
		for _, bank := range banks {
			bank.SetAsymmetry(asymmetry)
			configure(bank, perRival, mode, levels)
			bank.Reset(key)
			bank.StartAll()
		}
		idle := rapid.IntRange(0, model.Sensors()-1).Draw(t, "idle")
		for call := range 40 {
			var want int64
			for k, bank := range banks {
				switch call {
				case 20:
					bank.Stop(idle)
				case 23:
					bank.Start(idle)
				}
				bank.Request(int64(1 + call%7*call%5 + call/37*500))
				bank.Run()
				steps := bank.Collect()
				if k == 0 {
					want = steps
				}
				if steps != want || !sameState(bank, definition) {
					t.Fatalf("call %d on the kernel %s took %d steps, want %d; its scores are\n%v, want\n%v",
						call, bank.kernel.Name, steps, want, scoresOf(bank), scoresOf(definition))
				}
			}
		}
	})
}

// The preferences are checked against the scores in nats of a pool.
func TestAsymmetryRaisesOnlyTheThresholdAgainstTheNull(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const x = 2.5
		model, k := drawModel(t), rapid.SampledFrom([]float64{0.3, 1, 4}).Draw(t, "k")
		strategy, err := model.Chernoff()
		if err != nil {
			t.Fatal(err)
		}
		totals := make([]float64, model.Hypotheses())
		tables := NewTables(model, nil, strategy, rapid.IntRange(0, len(totals)-1).Draw(t, "truth"), 1e8)
		group := NewGroup(tables, rapid.SampledFrom(Kernels()).Draw(t, "kernel"), 8)
		for _, bank := range group.Banks {
			bank.SetAsymmetry(k)
			if bank.detailed || bank.Pool(x) < 50 {
				t.Skip("no pool")
			}
		}
		bank := group.Banks[5]
		bank.Reset(random.NewKey(1, random.Probes))
		bank.StartAll()
		for step := range 50 {
			want := bank.Leader(0)
			bank.Request(1)
			bank.Run()
			bank.Collect()
			bank.Totals(totals)
			for leader, rival := want, 0; rival < len(totals); rival++ {
				needed := x
				if rival == 0 {
					needed = k * x
				}
				if rival != leader && totals[leader]-totals[rival] < Reachable(needed) {
					want = None
				}
			}
			if got := int(bank.Preferences()[0]); got != want {
				t.Fatalf("step %d: the preference is %d with the scores %v, want %d", step, got, totals, want)
			}
		}
	})
}

func TestNearestRoundsAsTheDefinitionDoes(t *testing.T) {
	for _, whole := range []float64{0, 1, 2, 3, 1<<30 - 1, 1 << 30, 1<<49 - 1} {
		x := math.Nextafter(math.Nextafter(whole+0.5, 0), 0)
		for range 5 { // the tie, and two numbers on each side
			for _, signed := range []float64{x, -x} {
				if got, want := nearest(signed)-nearest(0), int64(math.Round(signed)); got != want {
					t.Errorf("nearest(%v) is %d, want %d", signed, got, want)
				}
			}
			x = math.Nextafter(x, math.Inf(1))
		}
	}
}

func configure(bank *Bank, perRival bool, mode int, levels []float64) {
	for l := range bank.tables.sensors {
		for i := range bank.hypotheses {
			if from := (l + i) % 7; perRival {
				bank.SetRivalThresholds(l, i, levels[from:from+bank.hypotheses])
			} else {
				bank.SetThreshold(l, i, levels[from])
			}
		}
	}
	if mode > 0 {
		bank.Latch()
	}
	if bank.AwaitAll(mode == 2); mode == 3 {
		bank.FollowLead()
	}
}

func scoresOf(b *Bank) (scores []int64) {
	for j := range b.hypotheses {
		scores = append(scores, b.scoreRow(j)...)
	}
	return scores
}

func sameState(a, b *Bank) bool {
	for l, active := range a.active { // a parked lane's stream and leader mean nothing
		if active && (a.s0[l] != b.s0[l] || a.s1[l] != b.s1[l] || a.leader[l] != b.leader[l]) {
			return false
		}
	}
	return slices.Equal(scoresOf(a), scoresOf(b)) && slices.Equal(a.Preferences(), b.Preferences()) &&
		a.Changes() == b.Changes() && a.Observations == b.Observations
}

// The chances that a table gives are read off it exactly, with no sampling.
func TestAliasTableHasTheWantedChances(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		slots := 1 << rapid.IntRange(0, 6).Draw(t, "bits")
		chances := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 1e-9, 0.3, 1, 1, 7}), slots, slots).Draw(t, "weights")
		chances[0]++
		total := 0.0
		for _, weight := range chances {
			total += weight
		}
		for k := range chances {
			chances[k] /= total
		}
		table, got := make([]int64, slots), make([]float64, slots)
		buildAlias(table, chances)
		for slot, entry := range table {
			stay := float64((uint64(entry)^1<<63)>>aliasBits) / (1 << (64 - aliasBits))
			got[slot] += stay / float64(slots)
			got[entry&aliasMask] += (1 - stay) / float64(slots)
		}
		for k, want := range chances {
			if math.Abs(got[k]-want) > 1e-12 || want == 0 && got[k] != 0 {
				t.Fatalf("outcome %d has chance %v, want %v", k, got[k], want)
			}
		}
	})
}

func TestEveryOrderForTiesIsEquallyLikely(t *testing.T) {
	for _, m := range []int{3, mostTabulated + 1} {
		const draws = 100_000
		o, stream, counts := newOrders(m, 3), random.NewKey(1, random.Probes).Stream(), map[[8]int64]float64{}
		for range draws {
			var scores [8]int64
			leader := o.deal(scores[:], 1, stream.Uint64())
			if counts[scores]++; slices.Max(scores[:m])&7 != leader {
				t.Fatalf("scores %v, but leader %d", scores, leader)
			}
		}
		orders, chiSquare := math.Round(math.Gamma(float64(m+1))), 0.0
		for _, count := range counts {
			chiSquare += (count - draws/orders) * (count - draws/orders) / (draws / orders)
		}
		if len(counts) != int(orders) || chiSquare > orders+6*math.Sqrt(2*orders) {
			t.Errorf("M = %d: %d orders, χ² = %v", m, len(counts), chiSquare)
		}
	}
}
