// Package random gives streams of random numbers keyed by a seed and by what
// they are for, and not by who draws them or when. The number of cores then
// changes no result, and every policy meets the same futures.
package random

import (
	"hash/fnv"
	"math/rand/v2"
)

// Key names one stream. Derive it step by step, for instance
// random.Seed(1).Named("urchin shock").Named(site).At(draw).At(year).
type Key uint64

// Seed returns the root of all the streams of a run.
func Seed(seed int64) Key { return Key(mix(uint64(seed))) }

// Named derives the key for a purpose or a site.
func (k Key) Named(name string) Key {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // a hash never fails to write
	return k.with(h.Sum64())
}

// At derives the key for a draw, a chain or a year.
func (k Key) At(index int) Key { return k.with(uint64(index)) }

// Stream returns a new generator at the start of the key's stream.
func (k Key) Stream() *rand.Rand {
	var source rand.PCG
	k.Reset(&source)
	return rand.New(&source)
}

// Reset moves source to the start of the key's stream, without allocating.
func (k Key) Reset(source *rand.PCG) { source.Seed(uint64(k), mix(uint64(k))) }

func (k Key) with(part uint64) Key { return Key(mix(mix(uint64(k)) ^ part)) }

// mix is one step of SplitMix64 (Steele, Lea and Flood 2014), which makes
// neighbouring inputs unrelated.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
