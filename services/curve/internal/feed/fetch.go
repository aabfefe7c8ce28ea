package feed

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/marketfile"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/version"
)

// request asks a publisher for one file.
type request struct {
	// name labels the reply in the history.
	name       string
	base, path string
	// form is posted if it is set.
	form url.Values
	read func(name string, content []byte) (series.File, error)
	// mayBeEmpty holds where a day or a year without values is no failure.
	mayBeEmpty bool
}

var errRedirect = errors.New("the reply redirects to another site, or in a loop")

func newClient() *http.Client {
	const mostRedirects = 5
	return &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, IdleConnTimeout: time.Minute},
		CheckRedirect: func(next *http.Request, via []*http.Request) error {
			if len(via) > mostRedirects || !sameSite(via[0].URL, next.URL) {
				return errRedirect
			}
			return nil
		},
	}
}

// sameSite allows a move to the same host or one below it, and never from https to http.
func sameSite(from, to *url.URL) bool {
	site := strings.TrimPrefix(from.Host, "www.")
	return (to.Scheme == from.Scheme || to.Scheme == "https") && (to.Host == site || strings.HasSuffix(to.Host, "."+site))
}

// longestWait bounds the wait between two tries, whatever a publisher asks for.
const longestWait = 2 * time.Minute

// fetch returns a reply's values. A reply that is no market data is tried again like a broken connection,
// because protection pages and errors come with status 200.
func (f *Feed) fetch(ctx context.Context, r request) (series.File, error) {
	waits := &backoff.ExponentialBackOff{InitialInterval: f.config.Backoff, RandomizationFactor: 0.5, Multiplier: 2, MaxInterval: longestWait}
	file, err := backoff.Retry(ctx, func() (series.File, error) {
		content, err := f.download(ctx, r)
		if err != nil {
			return series.File{}, err
		}
		file, err := r.read(r.name, content)
		if faults := fault.All(err); r.mayBeEmpty && len(faults) == 1 && faults[0].Reason == marketfile.ReasonEmpty {
			return series.File{}, nil
		}
		if file.Partial {
			return series.File{}, backoff.Permanent(fmt.Errorf("%s: the reply is only one page of several", r.name))
		}
		return file, err
	}, backoff.WithBackOff(waits), backoff.WithMaxTries(uint(f.config.Attempts)), backoff.WithMaxElapsedTime(0))
	return file, err
}

func (f *Feed) download(ctx context.Context, r request) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, f.config.Timeout)
	defer cancel()
	method := http.MethodGet
	if r.form != nil {
		method = http.MethodPost
	}
	asking, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(r.base, "/")+r.path, strings.NewReader(r.form.Encode()))
	if err != nil {
		return nil, backoff.Permanent(broken(r, err))
	}
	asking.Header.Set("User-Agent", "npfval/"+strings.ReplaceAll(version.Engine(), " ", "-"))
	if r.form != nil {
		asking.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	reply, err := f.client.Do(asking)
	if errors.Is(err, errRedirect) {
		return nil, backoff.Permanent(broken(r, err))
	}
	if err != nil {
		return nil, broken(r, err)
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return nil, refused(r, reply)
	}
	content, err := io.ReadAll(io.LimitReader(reply.Body, f.config.LargestReply+1))
	if err != nil {
		return nil, broken(r, err)
	}
	if int64(len(content)) > f.config.LargestReply {
		return nil, backoff.Permanent(fmt.Errorf("%s: the reply is larger than %d bytes", r.name, f.config.LargestReply))
	}
	return content, nil
}

// broken leaves out the URL, which may hold a mirror's credentials.
func broken(r request, err error) error {
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

func refused(r request, reply *http.Response) error {
	code := reply.StatusCode
	err := fmt.Errorf("%s: the publisher answered %d %s", r.name, code, http.StatusText(code))
	if code < http.StatusInternalServerError && code != http.StatusTooManyRequests && code != http.StatusRequestTimeout {
		return backoff.Permanent(err)
	}
	if seconds, bad := strconv.Atoi(reply.Header.Get("Retry-After")); bad == nil && seconds > 0 {
		return fmt.Errorf("%w: %w", err, backoff.RetryAfter(min(seconds, int(longestWait.Seconds()))))
	}
	return err
}
