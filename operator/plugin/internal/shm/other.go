//go:build !linux

package shm

import (
	"errors"
	"os"
)

// Host and Guest are always nil on this system. Their methods, documented in the
// Linux files, exist so that callers need no build tags.
type (
	Host  struct{}
	Guest struct{}
)

var errSystem = errors.New("only Linux has it")

func NewHost(int) (*Host, error)                        { return nil, errSystem }
func (*Host) Bequest(int) ([]*os.File, string)          { return nil, descriptorsVar + "=" }
func (*Host) Watch(<-chan struct{})                     {}
func (*Host) Alloc(int) (*Region, error)                { return nil, errSystem }
func (*Host) Free(*Region)                              {}
func (*Host) Locate([]float64) uint64                   { return 0 }
func (*Host) Call(_, _ uint64, _ bool, _ float64) error { return errSystem }
func (*Host) Ring(_ int, _, _ uint64, _, _ int) error   { return errSystem }
func (*Host) Busy() bool                                { return false }
func (*Host) Close()                                    {}

func Inherit() *Guest                                                            { return nil }
func (*Guest) Map(_, _ uint64) error                                             { return errSystem }
func (*Guest) Unmap(uint64)                                                      {}
func (*Guest) Vector(uint64, int) ([]float64, error)                             { return nil, errSystem }
func (*Guest) ServePipe(int, func(_, _ []float64, _ bool, _ float64) error)      {}
func (*Guest) ServeLanes(_, _ int, _ func(_, _ []float64, _, _ int) error) error { return errSystem }
