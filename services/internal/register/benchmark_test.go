//go:build unix

package register

import (
	"bytes"
	"encoding/csv"
	"io"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding/charmap"

	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/table"
)

// stopwatch adds up the processor time of the whole process, and the time on the clock.
type stopwatch struct{ cpu, wall time.Duration }

func (s *stopwatch) time(b *testing.B, work func()) {
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	cpu, start := used(), time.Now()
	work()
	s.cpu, s.wall = s.cpu+used()-cpu, s.wall+time.Since(start)
}

func barePass(b *testing.B, text []byte, delimiter rune) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.ReuseRecord, reader.Comma = true, delimiter
	for {
		if _, err := reader.Read(); err == io.EOF {
			return
		} else if err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRead compares reading a register, with every check, to a bare single-threaded encoding/csv pass over the same file.
func BenchmarkRead(b *testing.B) {
	const rows = 1_000_000
	fund := generate.Options{Contracts: rows, Seed: 1, Date: valuation}
	assumptions, err := generate.Basis(fund)
	var clean bytes.Buffer
	if err != nil || generate.WriteCSV(&clean, fund) != nil {
		b.Fatal(err)
	}
	for _, form := range []struct {
		name      string
		delimiter rune
		text      func(*testing.B) []byte
	}{
		{"clean", ',', func(*testing.B) []byte { return clean.Bytes() }},
		{"1C", ';', func(b *testing.B) []byte {
			return encode(b, charmap.Windows1251, join(inRussian(cellsOf(b, clean.String())), ";", "\r\n"))
		}},
		{"quoted", ',', func(*testing.B) []byte {
			return bytes.TrimSuffix([]byte(`"`+strings.NewReplacer(",", `","`, "\n", "\"\n\"").Replace(clean.String())), []byte(`"`))
		}},
	} {
		b.Run(form.name, func(b *testing.B) {
			text := form.text(b)
			runtime.GC()
			var bare, read stopwatch
			for b.Loop() {
				bare.time(b, func() { barePass(b, text, form.delimiter) })
				read.time(b, func() {
					checks, err := Read(b.Context(), sourcesOf(table.FromBytes("r", text)), Options{Date: valuation, Basis: assumptions}, nil)
					if err != nil || !checks.GetPassed() || checks.GetRowsRead() != rows {
						b.Fatal(err, Refusal(checks))
					}
				})
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(bare.cpu)/float64(b.N*rows), "bare-cpu-ns/row")
			b.ReportMetric(float64(read.cpu)/float64(b.N*rows), "cpu-ns/row")
			b.ReportMetric(float64(read.cpu)/float64(bare.cpu), "cpu/bare")
			b.ReportMetric(float64(read.wall)/float64(bare.wall), "wall/bare")
		})
	}
}

// BenchmarkKeys compares the memory and time that ten million keys take in a keySet and in a Go map.
func BenchmarkKeys(b *testing.B) {
	const count = 10_000_000
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / (1 << 20)
	}
	var own, builtIn stopwatch
	var ownSize, builtInSize float64
	for b.Loop() {
		set, before := &keySet{}, heap()
		own.time(b, func() {
			keys := make([]key, lookAhead)
			for i := 0; i < count; i += lookAhead {
				for j := range keys {
					keys[j].hash = hashOfNumber(i + j)
				}
				set.warm(keys)
				for _, k := range keys {
					*set.value(k.hash) = 1
				}
			}
		})
		ownSize = heap() - before
		runtime.KeepAlive(set)
		hashes := map[xxh3.Uint128]uint32{}
		builtIn.time(b, func() {
			for i := range count {
				hashes[hashOfNumber(i)] = 1
			}
		})
		builtInSize = heap() - before
		runtime.KeepAlive(hashes)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ownSize, "MiB")
	b.ReportMetric(float64(own.cpu)/float64(b.N*count), "cpu-ns/key")
	b.ReportMetric(builtInSize/ownSize, "map-memory/own")
	b.ReportMetric(float64(builtIn.cpu)/float64(own.cpu), "map-cpu/own")
}
