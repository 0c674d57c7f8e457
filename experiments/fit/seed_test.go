package fit

import "flag"

// Property tests repeat, unless -rapid.seed asks for other cases.
func init() { _, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true") }
