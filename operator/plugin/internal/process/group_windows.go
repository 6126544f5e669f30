package process

import (
	"os"
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// FirstExtraFile is unused, since Windows passes no descriptors by number.
const FirstExtraFile = 3

// group is a job object, whose processes end when the host's handle closes.
type group struct{ job windows.Handle }

func startGroup(cmd *exec.Cmd) (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &group{job}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		// A new process group does not receive Ctrl-C.
		cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
		err = cmd.Start()
	}
	if err == nil {
		if err = g.adopt(cmd.Process.Pid); err != nil {
			_ = cmd.Process.Kill()
			_ = cmd.Wait()
		}
	}
	if err != nil {
		g.release()
		return nil, err
	}
	return g, nil
}

func (g *group) adopt(pid int) error {
	h, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return err
	}
	defer windows.CloseHandle(h) //nolint:errcheck // nothing depends on it
	return windows.AssignProcessToJobObject(g.job, h)
}

func (g *group) kill()    { _ = windows.TerminateJobObject(g.job, 1) }
func (g *group) release() { _ = windows.CloseHandle(g.job) }

// FollowHost has nothing to do: the job object ends a plugin with its host.
func FollowHost() {}

// GuardFolder removes dir at once, since a plugin on Windows listens on TCP.
func GuardFolder(dir string) (remove func()) {
	_ = os.RemoveAll(dir)
	return func() {}
}

// Trusted reports true: Windows keeps its users' temporary folders apart.
func Trusted(os.FileInfo) bool { return true }
