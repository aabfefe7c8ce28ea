package console

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"
)

func request(method, target string, header http.Header) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
	r.Header = header
	Handler().ServeHTTP(w, r)
	return w
}

func TestRoutes(t *testing.T) {
	for _, c := range []struct {
		method, target string
		status         int
	}{
		{http.MethodGet, "/", http.StatusOK},
		{http.MethodHead, "/console/main.js", http.StatusOK},
		{http.MethodPost, "/", http.StatusMethodNotAllowed},
		{http.MethodGet, "/main.js", http.StatusNotFound},
		{http.MethodGet, "/console/", http.StatusNotFound},
		{http.MethodGet, "/console/pages", http.StatusNotFound},
		{http.MethodGet, "/console/../console.go", http.StatusNotFound},
	} {
		if got := request(c.method, c.target, nil).Code; got != c.status {
			t.Errorf("%s %s: status %d, want %d", c.method, c.target, got, c.status)
		}
	}
}

func TestUnchangedFileIsNotSentAgain(t *testing.T) {
	tag := request(http.MethodGet, "/", nil).Header().Get("ETag")
	if got := request(http.MethodGet, "/", http.Header{"If-None-Match": {tag}}).Code; got != http.StatusNotModified {
		t.Errorf("status %d, want 304", got)
	}
}

func TestEveryFileIsServedWithAllThatItImports(t *testing.T) {
	imports := regexp.MustCompile(`from '([^']+)'`)
	address := regexp.MustCompile(`https?://[^\s'"]+`)
	err := fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		target := "/console" + strings.TrimPrefix(name, "static")
		response := request(http.MethodGet, target, nil)
		if response.Header().Get("Content-Type") == "" || response.Header().Get("Content-Security-Policy") != policy {
			t.Errorf("%s: headers %v", name, response.Header())
		}
		for _, match := range imports.FindAllStringSubmatch(response.Body.String(), -1) {
			if request(http.MethodGet, path.Join(path.Dir(target), match[1]), nil).Code != http.StatusOK {
				t.Errorf("%s imports %s, which is not served", name, match[1])
			}
		}
		for _, found := range address.FindAllString(response.Body.String(), -1) {
			if found != "http://www.w3.org/2000/svg" {
				t.Errorf("%s names an outside address: %s", name, found)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
