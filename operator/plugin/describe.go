package plugin

import (
	"context"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

// Description is what a plugin says of itself before it is configured. The
// fields are those of its [Spec].
type Description struct {
	Name       string
	Summary    string
	Params     []Param
	OpenEnded  bool
	Splittable bool
}

// Describe starts the plugin at path, asks what it is, and stops it. It builds
// no operator.
func Describe(ctx context.Context, path string) (*Description, error) {
	s, err := startSession(ctx, path, &Options{}, nil)
	if err != nil {
		return nil, err
	}
	s.stop(false)
	return s.description, nil
}

func (d *Description) paramNames() (names []string) {
	for _, p := range d.Params {
		names = append(names, p.Name)
	}
	return names
}

// String returns the name, the summary and a table of the parameters.
func (d *Description) String() string {
	heading := d.Name
	if d.Summary != "" {
		heading += ": " + d.Summary
	}
	return heading + "\n\n" + d.paramTable()
}

func (d *Description) encode() *pb.Description {
	m := &pb.Description{Name: d.Name, Summary: d.Summary, OpenEnded: d.OpenEnded, Splittable: d.Splittable}
	for _, p := range d.Params {
		m.Params = append(m.Params, &pb.Param{
			Name: p.Name, Kind: pb.Param_Kind(p.Kind), DefaultValue: p.Default, Help: p.Help,
			Choices: p.Choices, Min: p.Min, Max: p.Max, Required: p.Required,
		})
	}
	return m
}

func decodeDescription(m *pb.Description) *Description {
	d := &Description{Name: m.Name, Summary: m.Summary, OpenEnded: m.OpenEnded, Splittable: m.Splittable}
	for _, p := range m.Params {
		d.Params = append(d.Params, Param{
			Name: p.Name, Kind: Kind(p.Kind), Default: p.DefaultValue, Help: p.Help,
			Choices: p.Choices, Min: p.Min, Max: p.Max, Required: p.Required,
		})
	}
	return d
}
