package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
)

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "chernoff",
		Short: "Simulate distributed Chernoff tests, and set them against the paper's bounds",
		Long: `chernoff reproduces and checks "Distributed Chernoff Test" (arXiv:1809.04587).

FILE is an experiment file, the name of a shipped experiment, or a run folder.
DIR is a run folder. Data goes to standard output, and progress to standard error.
Exit status: 0 success, 1 a check failed, 2 bad input, 3 other failure, 130 interrupted.`,
		Example: `  chernoff reproduce
  chernoff init anomaly mine.toml
  chernoff run mine.toml
  chernoff report results/runs/mine`,
		Version: results.Version, SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			_, err := protocol.Kernel()
			a.started = err == nil
			return err
		},
	}
	cobra.AddTemplateFunc("build", describeBuild)
	root.SetVersionTemplate("{{build}}\n")
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	cobra.EnableCommandSorting = false
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Start", []*cobra.Command{a.reproduceCommand(), a.listCommand(), a.initCommand(), a.fitCommand()}},
		{"Simulate", []*cobra.Command{a.planCommand(), a.runCommand(), a.slurmCommand(), a.statusCommand(), a.verifyCommand(), a.mergeCommand()}},
		{"Analyse", []*cobra.Command{
			a.boundsCommand(), a.summarizeCommand(), a.compareCommand(), a.checkCommand(), a.plotCommand(),
			a.reportCommand(), a.exportCommand(), a.replayCommand(),
		}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	return root
}

func describeBuild() string {
	program := results.ThisProgram()
	kernel, _ := protocol.Kernel()
	return fmt.Sprintf("chernoff %s (commit %s, %s, %s, kernel %s)", program.Version, program.Commit, program.GoVersion, program.Platform, kernel)
}
