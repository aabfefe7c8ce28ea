package table

import (
	"slices"

	"github.com/npfval/npfval/pkg/fault"
)

// The limits of a table that is held in memory whole.
const (
	largestGrid   = 64 << 20
	mostGridRows  = 1 << 20
	mostGridCells = 8 << 20
)

func gridTooLarge() *fault.Error {
	return pastLimit("FILE_TOO_LARGE", "holds more than %d MiB, %d rows or %d cells", largestGrid>>20, mostGridRows, mostGridCells).
		Fix("check that this is the file you meant")
}

// Grid is a whole small table, with no regard to headers. Rows may differ in length.
type Grid struct {
	Name string
	// Sheet is the name of a workbook's sheet.
	Sheet string
	// Rows leaves out blank rows. There is at least one.
	Rows []*Row
	// Unended says that the text's last row has no line end, as in a file that is cut short.
	Unended bool
}

// ReadGrids reads a small file whole. It returns at least one grid: several for a workbook whose sheet the options do not choose.
func ReadGrids(source Source, options Options) ([]*Grid, error) {
	c, err := unpack(source)
	if err != nil {
		return nil, err
	}
	defer c.close()
	sheets, err := c.sheets(options, nil)
	if err != nil {
		return nil, placed(err, source.Name)
	}
	var grids []*Grid
	var used gridSize
	for _, sheet := range sheets {
		grid := &Grid{Name: source.Name, Sheet: sheet.name}
		if err := grid.read(sheet, options, &used); err != nil {
			return nil, placed(err, source.Name)
		}
		if len(grid.Rows) > 0 {
			grids = append(grids, grid)
		}
	}
	if len(grids) == 0 {
		return nil, placed(errEmpty, source.Name)
	}
	return grids, nil
}

type gridSize struct{ bytes, rows, cells int }

func (g *Grid) read(sheet sheet, options Options, used *gridSize) error {
	s, err := sheet.open()
	if err != nil {
		return err
	}
	shared := &layout{name: g.Name, typed: s.typed, dayZero: s.dayZero}
	var buffer []byte
	var split splitter
	for {
		c, err := s.next(buffer)
		if isEnd(err) {
			shared.notation.settle(options, s.delimiter)
			return nil
		} else if err != nil {
			return err
		}
		buffer, g.Unended = c.text, c.unended
		used.bytes += len(c.text)
		for split.reset(c.charset.decode(nil, c.text), s.delimiter, c.firstRow); split.next(); {
			if split.problem != nil {
				return split.problem.At(fault.Place{Row: split.row})
			}
			if row := newGridRow(&split, shared); row != nil {
				g.Rows = append(g.Rows, row)
				used.rows, used.cells = used.rows+1, used.cells+row.Len()
			}
		}
		if used.bytes > largestGrid || used.rows > mostGridRows || used.cells > mostGridCells {
			return gridTooLarge()
		}
	}
}

// newGridRow returns the splitter's record, or nil if it is blank, and notes how its cells are written.
func newGridRow(split *splitter, shared *layout) *Row {
	length := 0
	for i, cell := range split.cells {
		if split.cells[i] = shared.clean(split.text, cell); split.cells[i].start < split.cells[i].end {
			length = i + 1
		}
	}
	if length == 0 {
		return nil
	}
	row := &Row{Number: split.row, text: split.text, cells: slices.Clone(split.cells[:length]), layout: shared}
	if !shared.typed {
		row.width = len(split.cells)
	}
	for i := range length {
		if !row.isNative(i) {
			shared.notation.observe(row.Bytes(i))
		}
	}
	return row
}
