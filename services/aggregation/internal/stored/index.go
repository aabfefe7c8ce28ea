package stored

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/zeebo/xxh3"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/run"
)

// A valuation's index lets one contract be explained from the shards that hold it, and no others. For each shard
// in turn it has the number of rows and then, for each row, the low 32 bits of the XXH3 hash of its contract_id.
// All are little-endian. A hash that is shared by chance only costs the reading of one more shard.

const indexWord = 4

func writeIndex(index io.Writer, shard *aggregationv1.Shard) error {
	rows := run.Rows(shard)
	words := binary.LittleEndian.AppendUint32(make([]byte, 0, indexWord*(rows+1)), uint32(rows))
	for _, part := range shard.GetParts() {
		text := part.GetContractIds().GetText()
		for _, length := range part.GetContractIds().GetLengths() {
			words, text = binary.LittleEndian.AppendUint32(words, uint32(xxh3.Hash(text[:length]))), text[length:]
		}
	}
	_, err := index.Write(words)
	return err
}

// searchIndex returns the shards that may hold a contract.
func searchIndex(index io.Reader, contractID string) (shards []int, err error) {
	sought := uint32(xxh3.HashString(contractID))
	var words bytes.Buffer
	for shard := 0; ; shard++ {
		var rows uint32
		if err := binary.Read(index, binary.LittleEndian, &rows); errors.Is(err, io.EOF) {
			return shards, nil
		} else if err != nil {
			return nil, err
		}
		words.Reset()
		if _, err := io.CopyN(&words, index, indexWord*int64(rows)); err != nil {
			return nil, err
		}
		for word := range slices.Chunk(words.Bytes(), indexWord) {
			if binary.LittleEndian.Uint32(word) == sought {
				shards = append(shards, shard)
				break
			}
		}
	}
}
