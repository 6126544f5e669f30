package chart

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// maxLabels is the most tick labels that fit along an axis.
const maxLabels = 8

// position returns the place of x along an axis. A logarithmic axis is drawn as a
// linear one of exponents, because plot.LogScale leaves a wide gap above it.
func position(x float64, log bool) float64 {
	if log {
		return math.Log10(x)
	}
	return x
}

// scaleAxis chooses the ticks of an axis whose range is that of the data. A
// logarithmic one is widened to whole decades.
func scaleAxis(axis *plot.Axis, log bool) {
	switch {
	case axis.Min > axis.Max: // no data
	case log:
		axis.Min = math.Floor(axis.Min)
		axis.Max = max(math.Ceil(axis.Max), axis.Min+1)
		axis.Tick.Marker = decades(int(axis.Min), int(axis.Max))
	default:
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
}

func decades(low, high int) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	step := (high-low)/(maxLabels+1) + 1
	for e := low; e <= high; e++ {
		tick := plot.Tick{Value: float64(e)}
		if e%step == 0 {
			tick.Label = fmt.Sprintf("1e%d", e)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// roundTicks labels the multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) []plot.Tick {
	least := (high - low) / maxLabels
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	step := unit
	for _, factor := range []float64{2, 5, 10} {
		if step < least {
			step = factor * unit
		}
	}
	var ticks []plot.Tick
	for i := int(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		x := float64(i) * step
		ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', -1, 32)})
	}
	return ticks
}
