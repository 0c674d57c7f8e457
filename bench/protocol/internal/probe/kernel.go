package probe

import (
	"fmt"
	"os"
	"strings"
)

// KernelVariable is the environment variable that forces a kernel.
const KernelVariable = "CHERNOFF_KERNEL"

// Kernel is one implementation of [advancePortably].
type Kernel struct {
	Name    string
	width   int // lanes in a vector, and so the fewest banks that it can pool
	advance func(s *state, limit int64) int64
}

func (k Kernel) portable() bool { return k.Name == "portable" }

// Kernels returns the kernels that this processor can run, fastest first.
func Kernels() []Kernel { return append(vectorKernels(), Kernel{"portable", 2, advancePortably}) }

// ChosenKernel returns the kernel that [KernelVariable] names, or the fastest.
func ChosenKernel() (Kernel, error) {
	wanted := strings.ToLower(strings.TrimSpace(os.Getenv(KernelVariable)))
	var names []string
	for _, kernel := range Kernels() {
		if wanted == "" || wanted == kernel.Name {
			return kernel, nil
		}
		names = append(names, kernel.Name)
	}
	return Kernel{}, fmt.Errorf("%s=%s is not available on this processor; unset it, or choose %s",
		KernelVariable, wanted, strings.Join(names, ", "))
}
