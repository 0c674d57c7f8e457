package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis/table"
)

// arguments accepts from least to most arguments, and quotes the usage if not.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("wrong number of arguments; the usage is: %s", cmd.UseLine())
		}
		return nil
	}
}

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   T
	allowed []T
}

func (c *choice[T]) String() string { return string(c.value) }

func (c *choice[T]) Type() string {
	words := make([]string, len(c.allowed))
	for k, word := range c.allowed {
		words[k] = string(word)
	}
	return strings.Join(words, "|")
}

func (c *choice[T]) Set(word string) error {
	if c.value = T(strings.ToLower(word)); !slices.Contains(c.allowed, c.value) {
		return fmt.Errorf("choose %s", c.Type())
	}
	return nil
}

// formatFlag adds --format to a command that prints a table.
func formatFlag(cmd *cobra.Command, more ...table.Format) *table.Format {
	format := &choice[table.Format]{table.Text, append([]table.Format{table.Text, table.CSV, table.JSON}, more...)}
	cmd.Flags().Var(format, "format", "how to print; csv and json keep every column at full precision")
	return &format.value
}
