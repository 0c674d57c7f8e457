package markup

import "testing"

func TestMarkdownStartsNoBlock(t *testing.T) {
	for text, want := range map[string]string{
		"- 3 db": `\- 3 db`, "+ 3 db": `\+ 3 db`, "* 2": `\* 2`, "# 2": `\# 2`, "> 0": `\> 0`, "===": `\===`,
		"1. try": `1\. try`, "12) try": `12\) try`, "(a) near": `\(a) near`, "iv. far": `iv\. far`, "2.": `2\.`,
		"    deep": "deep", "  - 3": `\- 3`, ": is": `\: is`, "```": "\\`\\`\\`",
		"1.5 km": "1.5 km", "a - b # 2": "a - b # 2", "dct (tree)": "dct (tree)", "": "",
	} {
		if got := Markdown(text); got != want {
			t.Errorf("%q is written %q; want %q", text, got, want)
		}
	}
}
