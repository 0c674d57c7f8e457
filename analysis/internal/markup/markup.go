// Package markup writes plain text so that LaTeX or Markdown shows it as it is.
package markup

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// blockMark matches a start of a line that makes it a list, a heading, a quotation or a rule,
// for GitHub or pandoc. Its last character is the sign to escape.
var blockMark = regexp.MustCompile(`^([-+#>=:%(]|(\d+|[a-zA-Z]|[ivxlcdm]+|[IVXLCDM]+)[.)]\B)`)

// Markdown keeps text from being read as markup, HTML, mathematics or a link, even at the
// start of a line. Spaces there would make it code, and are dropped.
func Markdown(text string) string {
	var escaped strings.Builder
	text = strings.TrimLeft(text, " \t")
	runes, blockSign := []rune(text), len(blockMark.FindString(text))-1
	inWord := func(k int) bool {
		return k >= 0 && k < len(runes) && (unicode.IsLetter(runes[k]) || unicode.IsDigit(runes[k]))
	}
	for k, r := range runes {
		switch {
		case r == '<':
			escaped.WriteString("&lt;")
		case r == '&':
			escaped.WriteString("&amp;")
		case r == '_' && inWord(k-1) && inWord(k+1): // which is no emphasis
			escaped.WriteRune(r)
		case k == blockSign, strings.ContainsRune("\\`*_[]|~^$@", r), r == ':' && k+1 < len(runes) && runes[k+1] != ' ':
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

var (
	exponent  = regexp.MustCompile(`e\+?(-?)0*(\d+)`)
	unitTimes = regexp.MustCompile(`(^|[^\d.])1\\times`)
)

// LaTeXNumbers sets a field of numbers as mathematics.
func LaTeXNumbers(field string) string {
	if field == "" {
		return ""
	}
	field = unitTimes.ReplaceAllString(exponent.ReplaceAllString(field, `\times10^{$1$2}`), "$1")
	signs := strings.NewReplacer("±", `\pm`, "≤", `{\le}`, "≥", `{\ge}`, " [", `\ [`, "+Inf", `\infty`, "Inf", `\infty`)
	return "$" + signs.Replace(field) + "$"
}

// latexCommands spells the characters that pdfLaTeX would misread or refuse.
// Brackets and stars are braced, since \\ would take them as its options.
var latexCommands = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`, '"': `\texttt{"}`,
	'–': `--`, '—': `---`, '‘': "`", '’': `'`, '“': "``", '”': `''`, '…': `\dots{}`, '−': `$-$`, '′': `$'$`,
	'≤': `$\le$`, '≥': `$\ge$`, '≠': `$\ne$`, '≈': `$\approx$`, '→': `$\to$`, '∞': `$\infty$`,
	'√': `$\surd$`, '∈': `$\in$`,
	'†': `$\dagger$`, '‡': `$\ddagger$`,
	'₁': `$_1$`, '₂': `$_2$`, 'ℓ': `$\ell$`, 'Γ': `$\Gamma$`, 'Δ': `$\Delta$`, 'Θ': `$\Theta$`, 'Λ': `$\Lambda$`,
	'Π': `$\Pi$`, 'Σ': `$\Sigma$`, 'Φ': `$\Phi$`, 'Ψ': `$\Psi$`, 'Ω': `$\Omega$`, 'ο': `$o$`,
}

// greek names the letters from α on.
var greek = strings.Fields(`alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho
	varsigma sigma tau upsilon varphi chi psi omega`)

// RaisedLetters are marks for footnotes, from a on.
const RaisedLetters = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"

// outsideOT1 is the Latin letters and signs that LaTeX's default fonts lack.
const outsideOT1 = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų"

// LaTeX keeps text as text. A character that pdfLaTeX cannot set without
// further packages is given by its code point, as in U+4E2D.
func LaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, r := range norm.NFC.String(text) {
		switch command, special := latexCommands[r]; {
		case special:
			escaped.WriteString(command)
		case r == previous && strings.ContainsRune("-',", r): // no ligature
			escaped.WriteString("{}" + string(r))
		case strings.ContainsRune(RaisedLetters, r):
			escaped.WriteString(`\textsuperscript{` + norm.NFKC.String(string(r)) + `}`)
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
