package experiments

import (
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"
)

// memo keeps the most recent results of a computation. Callers that ask for
// the same key at once share one computation.
type memo[K comparable, V any] struct {
	cache *lru.Cache[K, func() (V, error)]
}

func newMemo[K comparable, V any](size int) memo[K, V] {
	cache, _ := lru.New[K, func() (V, error)](size) // fails only for a size below 1
	return memo[K, V]{cache}
}

func (m memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	once, found := m.cache.Get(key)
	if !found {
		once = sync.OnceValues(compute)
		if earlier, raced, _ := m.cache.PeekOrAdd(key, once); raced {
			once = earlier
		}
	}
	return once()
}
