package main

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/holdfast/holdfast/config"
)

// The timer only wakes Holdfast, which keeps the calendar itself. So the units
// outlive a change of schedule, and retries need nothing more.
const (
	serviceUnit = `[Unit]
Description=Holdfast: %s
Wants=network-online.target
After=network-online.target

[Service]
Type=oneshot
User=%s
# For mail, put %s=... in this file, readable by root alone.
EnvironmentFile=-/etc/holdfast.env
ExecStart=%s
`
	timerUnit = `[Unit]
Description=Wake Holdfast, which runs when its schedule says so

[Timer]
OnCalendar=*:0/15
Persistent=true

[Install]
WantedBy=timers.target
`
)

func newScheduleUnitCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "unit", Short: "Print a systemd service and timer for the project", Args: cobra.NoArgs}
	flags, asJSON := addProjectFlags(cmd), jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		project, err := flags.load(cmd)
		if err != nil {
			return err
		}
		program, programErr := os.Executable()
		file, fileErr := filepath.Abs(project.Origin.File)
		account, accountErr := user.Current()
		if err := errors.Join(programErr, fileErr, accountErr); err != nil {
			return err
		}
		line := unitWord(program) + " schedule --once --backoff -c " + unitWord(file)
		for _, override := range flags.overrides {
			line += " --set " + unitWord(override)
		}
		title := strings.NewReplacer("%", "%%", `\`, "").Replace(strings.Join(strings.Fields(project.Title), " "))
		service := fmt.Sprintf(serviceUnit, title, account.Username, config.PasswordVariable, line)
		if *asJSON {
			return printJSON(cmd, map[string]string{"service": service, "timer": timerUnit})
		}
		fmt.Fprintf(cmd.OutOrStdout(), "# /etc/systemd/system/holdfast.service\n%s\n# /etc/systemd/system/holdfast.timer\n%s\n# Then: systemctl enable --now holdfast.timer\n", service, timerUnit)
		return nil
	}
	return cmd
}

// unitWord quotes one word of a command line by systemd's rules.
func unitWord(word string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "%", "%%", "$", "$$", "\n", `\n`).Replace(word) + `"`
}
