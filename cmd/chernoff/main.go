// Command chernoff simulates the tests of "Distributed Chernoff Test"
// (arXiv:1809.04587), and sets the results against the paper's bounds.
package main

import "github.com/chernoff/chernoff/cmd/cli"

func main() { cli.Main() }
