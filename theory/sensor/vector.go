package sensor

// These stand in for gonum/floats, whose order of summation depends on the
// processor.

func sum(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total
}

func dot(a, b []float64) float64 {
	total := 0.0
	for k, value := range a {
		total += float64(value * b[k])
	}
	return total
}

// addScaled adds scale·source to target.
func addScaled(target []float64, scale float64, source []float64) {
	for k, value := range source {
		target[k] += float64(scale * value)
	}
}

// normalised returns a copy of values that sums to 1.
func normalised(values []float64) []float64 {
	total, shares := sum(values), make([]float64, len(values))
	for k, value := range values {
		shares[k] = value / total
	}
	return shares
}

func matrix(rows, columns int) [][]float64 {
	cells, table := make([]float64, rows*columns), make([][]float64, rows)
	for r := range table {
		table[r] = cells[r*columns : (r+1)*columns : (r+1)*columns]
	}
	return table
}

func filled(n int, value float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = value
	}
	return values
}
