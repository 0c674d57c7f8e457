package table

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"golang.org/x/text/unicode/norm"
)

// leastNoteWidth is the room, in characters, that notes get under a narrow table.
const leastNoteWidth = 50

// printLaTeX writes a tabular. What never changes, and sentences, go below its last rule.
func printLaTeX(out io.Writer, p *page) {
	columns, settings := takeConstants(p.compact(), func(c *textColumn) bool { return c.isAxis() || c.numeric && len(c.fields) > 2 })
	var notes footnotes
	for _, c := range columns {
		if c.hasSentences() {
			notes.take(c)
		}
	}
	noteWidth, alignment := max(totalWidth(columns), leastNoteWidth), ""
	for _, c := range columns {
		spell, side := escapeLaTeX, "l"
		if c.numeric {
			spell, side = latexNumbers, "r"
		}
		c.name, alignment = escapeLaTeX(c.name), alignment+side
		for r, field := range c.fields {
			c.fields[r] = spell(field)
		}
	}
	fmt.Fprintf(out, "%% Needs \\usepackage{booktabs}.\n\\begin{tabular}{%s}\n\\toprule\n", alignment)
	for k, line := range alignedLines(columns, len(p.values), " & ") {
		if fmt.Fprintln(out, line, `\\`); k == 0 {
			fmt.Fprintln(out, `\midrule`)
		}
	}
	fmt.Fprintln(out, `\bottomrule`)
	for _, note := range append([]string{strings.Join(settings, ", ")}, notes...) {
		for _, line := range textwrap.Lines(note, noteWidth) {
			fmt.Fprintf(out, "\\multicolumn{%d}{l}{\\footnotesize %s} \\\\\n", len(columns), escapeLaTeX(line))
		}
	}
	fmt.Fprintln(out, `\end{tabular}`)
}

var (
	exponent  = regexp.MustCompile(`e\+?(-?)0*(\d+)`)
	unitTimes = regexp.MustCompile(`(^|[^\d.])1\\times`)
)

// latexNumbers sets a field of numbers as mathematics.
func latexNumbers(field string) string {
	if field == "" {
		return ""
	}
	field = unitTimes.ReplaceAllString(exponent.ReplaceAllString(field, `\times10^{$1$2}`), "$1")
	return "$" + strings.NewReplacer("±", `\pm`, " [", `\ [`, "+Inf", `\infty`, "Inf", `\infty`).Replace(field) + "$"
}

// latexCommands spells the characters that pdfLaTeX would misread or refuse.
// Brackets and stars are braced, since \\ would take them as its options.
var latexCommands = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`, '"': `\texttt{"}`,
	'–': `--`, '—': `---`, '‘': "`", '’': `'`, '“': "``", '”': `''`, '…': `\dots{}`, '−': `$-$`, '′': `$'$`,
	'≤': `$\le$`, '≥': `$\ge$`, '≠': `$\ne$`, '≈': `$\approx$`, '→': `$\to$`, '∞': `$\infty$`, '√': `$\surd$`, '∈': `$\in$`,
	'₁': `$_1$`, '₂': `$_2$`, 'ℓ': `$\ell$`, 'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`,
	'Π': `$\Pi$`, 'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`, 'ο': `$o$`,
}

// greek names the letters from α on.
var greek = strings.Fields(`alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho
	varsigma sigma tau upsilon varphi chi psi omega`)

// outsideOT1 is the Latin letters and signs that LaTeX's default fonts lack.
const outsideOT1 = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų"

// escapeLaTeX keeps text as text. A character that pdfLaTeX cannot set without
// further packages is given by its code point, as in U+4E2D.
func escapeLaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, r := range norm.NFC.String(text) {
		switch command, special := latexCommands[r]; {
		case special:
			escaped.WriteString(command)
		case r == previous && strings.ContainsRune("-',", r): // no ligature
			escaped.WriteString("{}" + string(r))
		case r >= 'α' && r <= 'ω':
			escaped.WriteString(`$\` + greek[r-'α'] + `$`)
		case r <= 'ž' && !unicode.IsControl(r) && !strings.ContainsRune(outsideOT1, r):
			escaped.WriteRune(r)
		default:
			fmt.Fprintf(&escaped, "(%U)", r)
		}
		previous = r
	}
	return escaped.String()
}
