package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/analysis"
)

// inches is a flag that takes a figure's width, with or without a unit.
type inches float64

// The point is TeX's, as \the\columnwidth prints it.
var unitsInAnInch = map[string]float64{"": 1, "in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}

func (w *inches) String() string { return "" }
func (w *inches) Type() string   { return "width" }

func (w *inches) Set(text string) error {
	text = strings.ToLower(strings.TrimSpace(text))
	digits := strings.TrimRight(text, "incmpt")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	*w = inches(number / unitsInAnInch[text[len(digits):]])
	if err != nil || !(*w >= analysis.LeastFigureWidth && *w <= analysis.MostFigureWidth) {
		return fmt.Errorf("give from %v to %v inches, as in 7, 8.5cm, 85mm or 252pt",
			analysis.LeastFigureWidth, analysis.MostFigureWidth)
	}
	return nil
}

// figureStyle is the flags of every command that draws.
type figureStyle struct {
	cmd   *cobra.Command
	width inches
	title string
	scale choice[string]
	// warned is the warnings that were printed, since many figures share a name.
	warned []string
}

func figureFlags(cmd *cobra.Command) *figureStyle {
	style := &figureStyle{cmd: cmd}
	cmd.Flags().Var(&style.width, "width",
		"the `WIDTH` of each figure, in inches or as 8.5cm, 85mm or 252pt (default 3.5)")
	cmd.Flags().StringVar(&style.title, "title", "",
		"the `TEXT` above each figure, in place of its own; '' removes the title and the notes, for a paper")
	return style
}

// scaleFlag adds --scale, for a command whose figures have an axis of time.
func (s *figureStyle) scaleFlag() {
	s.scale.allowed = []string{"linear", "log"}
	s.cmd.Flags().Var(&s.scale, "scale", "the scale of the time axis (default log)")
}

// labels is a flag that takes NAME=TEXT.
type labels []string

func labelFlag(cmd *cobra.Command) *labels {
	var given labels
	const usage = "`NAME=TEXT` prints TEXT for a protocol, model, axis or column, as in dct=DCT; may be repeated"
	cmd.Flags().Func("label", usage, func(text string) error {
		if given = append(given, text); !strings.Contains(text, "=") {
			return errors.New("give a name and its text, as in dct=DCT")
		}
		return nil
	})
	return &given
}

// apply takes a name to end at the first =, unless a model's name has that sign.
func (given *labels) apply(study *analysis.Study) error {
	if len(*given) == 0 {
		return nil
	}
	texts := map[string]string{}
	for _, label := range *given {
		name, text, _ := strings.Cut(label, "=")
		for model := range study.Run.Experiment.Spec.Models {
			if end := len(model); end > len(name) && end < len(label) && strings.EqualFold(label[:end+1], model+"=") {
				name, text = label[:end], label[end+1:]
			}
		}
		texts[strings.TrimSpace(name)] = text
	}
	return study.SetLabels(texts)
}

func (s *figureStyle) given() bool {
	return s.width > 0 || s.scale.value != "" || s.cmd.Flags().Changed("title")
}

func (s *figureStyle) apply(figure *analysis.Figure) {
	if s.scale.value != "" {
		figure.SetLogTime(s.scale.value == "log")
	}
	if s.width > 0 {
		figure.SetWidth(float64(s.width))
	}
	if s.cmd.Flags().Changed("title") {
		if strings.TrimSpace(s.title) == "" { // the title says what the figure holds fixed
			s.cmd.PrintErrf("for the caption of %s: %s\n", figure.Name, strings.TrimSpace(figure.Title()+". "+figure.RemoveNotes()))
		}
		figure.SetTitle(strings.TrimSpace(s.title))
	}
	for _, warning := range figure.Warnings() {
		if !slices.Contains(s.warned, warning) {
			s.cmd.PrintErrln("warning:", warning)
			s.warned = append(s.warned, warning)
		}
	}
}

// writeFigures writes each figure into a folder, in every format.
func (a *app) writeFigures(ctx context.Context, dir string, figures []*analysis.Figure, style *figureStyle) error {
	for _, figure := range figures {
		style.apply(figure)
	}
	if err := a.protect(ctx, func() error { return analysis.WriteFigures(ctx, dir, figures) }); err != nil {
		return err
	}
	for _, figure := range figures {
		a.say("wrote %s.{pdf,svg,png,csv}", filepath.Join(dir, figure.Name))
	}
	return nil
}
