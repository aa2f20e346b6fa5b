package schedule

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	netmail "net/mail"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/wneessen/go-mail"

	"github.com/holdfast/holdfast/config"
	"github.com/holdfast/holdfast/internal/work"
	"github.com/holdfast/holdfast/pipeline/archive"
	"github.com/holdfast/holdfast/reports/brief"
)

func (s *watch) mailRun(ctx context.Context, run archive.Run, d *delivery) error {
	edition, err := run.Edition()
	if err != nil {
		return err
	}
	// The agency's wording where it can be read; a broken file holds up no mail.
	project, _ := config.Load(s.File, s.Overrides)
	style, err := brief.LoadStyle(project)
	if err != nil {
		if style, err = brief.LoadStyle(nil); err != nil {
			return err
		}
	}
	headlines, err := style.Headlines(edition)
	if err != nil {
		return err
	}
	subject := edition.Results.Title + ", " + edition.Run.Period
	if edition.Results.Simulated {
		subject += " (simulated data)"
	}
	body := fmt.Sprintf("%s\n\n- %s\n\nThe brief and the workbook are attached. This is run %s.\n", subject, strings.Join(headlines, "\n\n- "), edition.Run.ID)
	message := s.compose(subject, body)
	for _, name := range []string{archive.BriefFile, archive.WorkbookFile} {
		content, err := os.ReadFile(run.Path(name))
		if err != nil {
			return err
		}
		if err := message.AttachReader(name, bytes.NewReader(content), mail.WithFileContentType(contentType(name))); err != nil {
			return err
		}
	}
	owed := slices.DeleteFunc(slices.Clone(s.state.Schedule.Mail.To), func(to string) bool { return slices.Contains(d.Reached, mailbox(to)) })
	reached, err := s.post(ctx, message, owed)
	for _, to := range reached {
		d.Reached = append(d.Reached, mailbox(to))
	}
	return err
}

// mailbox is an address without the name before it.
func mailbox(to string) string {
	if address, err := netmail.ParseAddress(to); err == nil {
		return address.Address
	}
	return to
}

// contentType does not rely on the system's table, which a bare server lacks.
func contentType(name string) mail.ContentType {
	if name == archive.BriefFile {
		return "application/pdf"
	}
	return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
}

// mailFailure reports whether anyone got the mail.
func (s *watch) mailFailure(ctx context.Context, cause error) (bool, error) {
	reached, err := s.post(ctx, s.compose(s.state.Title+": the scheduled run failed", fmt.Sprintf(
		"Holdfast could not run %s:\n\n%v\n\nEarlier runs are unharmed. It will keep trying, and this is its only mail about a failure in this period.\n", s.File, cause)),
		s.state.Schedule.Mail.To)
	return len(reached) > 0, err
}

func (s *watch) compose(subject, body string) *mail.Msg {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.Subject(strings.Join(strings.Fields(subject), " "))
	message.SetDateWithValue(s.now())
	message.SetBodyString(mail.TypeTextPlain, body)
	return message
}

// errRefused marks a server's refusal of a recipient.
var errRefused = errors.New("if the address is wrong, correct it under schedule.mail.to")

// post sends one mail to all the addresses or, where the server refuses one of
// them, a mail to each. It returns those that were reached.
func (s *watch) post(ctx context.Context, message *mail.Msg, to []string) (reached []string, err error) {
	if len(to) == 0 {
		return nil, nil
	}
	if err = errors.Join(message.From(s.state.Schedule.Mail.From), message.To(to...)); err == nil {
		err = s.send(ctx, message)
	}
	if err == nil {
		return to, nil
	} else if len(to) == 1 || !errors.Is(err, errRefused) {
		return nil, err
	}
	var failures []error
	for _, address := range to {
		if ctx.Err() != nil {
			return reached, ctx.Err()
		}
		got, err := s.post(ctx, message, []string{address})
		reached, failures = append(reached, got...), append(failures, err)
	}
	return reached, errors.Join(failures...)
}

func (s *watch) send(ctx context.Context, message *mail.Msg) error {
	settings, password := s.state.Schedule.Mail, os.Getenv(config.PasswordVariable)
	options, err := s.connection(settings, password)
	if err != nil {
		return err
	}
	client, err := mail.NewClient(settings.Host, options...)
	if err == nil {
		err = converse(ctx, client, message)
	}
	if err == nil {
		return nil
	}
	text := redact(err.Error(), settings.User, password)
	switch refusal, _ := errors.AsType[*mail.SendError](err); {
	case refusal != nil && refusal.Reason == mail.ErrSMTPRcptTo:
		return fmt.Errorf("%s; %w", text, errRefused)
	case strings.Contains(text, "STARTTLS"):
		text += "; use the server's TLS port, or set schedule.mail.tls to off for a relay that you trust"
	case strings.Contains(text, "x509"):
		text += "; for a private authority, name its certificate under schedule.mail.ca_file"
	}
	return errors.New(text)
}

// converse returns as soon as ctx ends. The client heeds ctx only while it
// dials, so a silent server would hold up a signal until the timeout.
func converse(ctx context.Context, client *mail.Client, message *mail.Msg) error {
	var accepted atomic.Bool // a failed or unanswered goodbye is no reason to send twice
	done := make(chan error, 1)
	go func() {
		done <- work.Guard(func() error {
			session, err := client.DialToSMTPClientWithContext(ctx)
			if err != nil {
				return err
			}
			before := message.IsDelivered()
			err = client.SendWithSMTPClient(session, message)
			accepted.Store(err == nil || message.IsDelivered() && !before)
			_ = client.CloseWithSMTPClient(session)
			return err
		})
	}()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if accepted.Load() {
		return nil
	}
	return err
}

func (s *watch) connection(settings *config.Mail, password string) ([]mail.Option, error) {
	security := &tls.Config{ServerName: settings.Host, MinVersion: tls.VersionTLS12}
	if settings.CAFile != "" {
		pem, err := os.ReadFile(s.path(settings.CAFile))
		if err != nil {
			return nil, fmt.Errorf("schedule.mail.ca_file: %w", err)
		}
		if security.RootCAs = x509.NewCertPool(); !security.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no certificate; save the authority's certificate as PEM", settings.CAFile)
		}
	}
	options := []mail.Option{mail.WithTLSConfig(security), mail.WithTLSPolicy(mail.TLSMandatory), mail.WithTimeout(2 * time.Minute)}
	login := mail.SMTPAuthAutoDiscover
	switch settings.TLS {
	case "implicit":
		options = append(options, mail.WithSSL())
	case "off":
		options, login = append(options, mail.WithTLSPolicy(mail.NoTLS)), mail.SMTPAuthPlainNoEnc
	}
	if settings.User != "" {
		if password == "" {
			return nil, fmt.Errorf("there is no password for %s; set %s", settings.User, config.PasswordVariable)
		}
		options = append(options, mail.WithSMTPAuth(login), mail.WithUsername(settings.User), mail.WithPassword(password))
	}
	return append(options, mail.WithPort(settings.Port)), nil
}

// redact guards against a server that quotes a login back in its refusal.
func redact(text, user, password string) string {
	if password == "" {
		return text
	}
	encoded := func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }
	quoted := fmt.Sprintf("%q", password)
	for _, secret := range []string{encoded("\x00" + user + "\x00" + password), encoded(password), quoted[1 : len(quoted)-1], password} {
		text = strings.ReplaceAll(text, secret, "[password]")
	}
	return text
}
