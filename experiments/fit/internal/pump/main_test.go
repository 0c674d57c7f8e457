package main

import (
	"os"
	"testing"
)

func TestTheShippedTableIsTheGeneratedOne(t *testing.T) {
	if shipped, err := os.ReadFile("../../../pump.csv"); err != nil || string(shipped) != table() {
		t.Errorf("pump.csv is out of date (%v); run go generate ./experiments/fit", err)
	}
}
