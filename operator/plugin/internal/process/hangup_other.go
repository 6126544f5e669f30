//go:build unix && !linux

package process

import "os"

// killOnHangUp has no equivalent here. A running plugin watches the pipe itself,
// and a stopped one gets SIGHUP when its process group is orphaned.
func killOnHangUp(*os.File, int) {}
