package auth

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func mint(t *testing.T, subject string, expires time.Time) (string, []byte) {
	t.Helper()
	token, item, err := NewToken(Identity{subject, []commonv1.Role{commonv1.Role_ROLE_READ_RATES}}, expires)
	if err != nil {
		t.Fatal(err)
	}
	return token, item
}

func TestTokensFollowTheirFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tokens.yaml")
	synctest.Test(t, func(t *testing.T) {
		first, firstItem := mint(t, "treasury", time.Time{})
		second, secondItem := mint(t, "risk: #1", time.Now().Add(time.Hour))
		write(t, path, firstItem)
		verifier, err := NewVerifier(Config{TokensFile: path})
		if err != nil {
			t.Fatal(err)
		}
		expect := func(when, token, subject string, want error) {
			t.Helper()
			identity, err := verifier.Verify(t.Context(), token)
			if err != want || err == nil && identity.Subject != subject { //nolint:errorlint // Status errors of one code are alike to errors.Is.
				t.Errorf("%s: got %v, %v; want %q, %v", when, identity, err, subject, want)
			}
		}
		expect("listed", first, "treasury", nil)
		expect("not yet listed", second, "", errInvalid)
		expect("no token", "", "", errMissing)

		write(t, path, secondItem)
		time.Sleep(2 * reloadInterval)
		expect("revoked", first, "", errInvalid)
		expect("added", second, "risk: #1", nil)

		write(t, path, []byte("- subject: ["))
		time.Sleep(2 * reloadInterval)
		expect("while the file is broken", second, "risk: #1", nil)

		time.Sleep(time.Hour)
		expect("expired", second, "", errExpired)

		write(t, path, nil)
		time.Sleep(2 * reloadInterval)
		expect("emptied", second, "", errInvalid)
	})
}

func TestBadTokensFile(t *testing.T) {
	hash := strings.Repeat("ab", 32)
	sound := "- {subject: a, sha256: " + hash + ", roles: [administer]}\n"
	for content, want := range map[string]string{
		"tokens: []": "list",
		strings.Replace(sound, "a,", "\xd5\xc5,", 1):       "save it as UTF-8",
		strings.Replace(sound, "roles", "role", 1):         "[0].role",
		strings.Replace(sound, "administer", "admin", 1):   `row 1, [0].roles[0] "admin": is not a role`,
		strings.Replace(sound, "administer", "", 1):        "[0].roles: is empty",
		strings.Replace(sound, "subject: a, ", "", 1):      "[0].subject",
		strings.Replace(sound, hash, "npfval_secret", 1):   "is not 64",
		strings.Replace(sound, "}", ", expires: soon}", 1): `expires "soon": is not a time`,
		strings.Replace(sound, "}", ", expires: }", 1):     "[0].expires",
		sound + sound:           "repeats",
		sound + "---\n" + sound: "a second document",
	} {
		err := CheckTokens("tokens.yaml", []byte(content))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "npfval_secret") {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}

func TestTokenFileAsPowerShellWritesIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "token")
	content, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte("secret\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	write(t, path, content)
	credentials, err := BearerFromFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := credentials.GetRequestMetadata(t.Context()); got[Header] != "Bearer secret" {
		t.Errorf("got %v", got)
	}
}

func TestRolesInClaims(t *testing.T) {
	claims := []byte(`{"roles": ["read_rates", "offline_access"], "scope": "openid administer", "count": 3,
		"realm_access": {"roles": ["see_contracts"]}, "https://fund.example/roles": ["read_results"]}`)
	for path, want := range map[string][]string{
		"roles": {"read_rates"}, "scope": {"administer"}, "realm_access.roles": {"see_contracts"},
		"https://fund.example/roles": {"read_results"}, "count": {}, "absent": {}, "count.roles": {},
	} {
		if diff := cmp.Diff(want, RoleNames(rolesIn(claims, path)...)); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
	}
}

func TestIssuerMustBeSecure(t *testing.T) {
	for issuer, want := range map[string]bool{
		"https://id.example/realms/fund": true, "http://127.0.0.1:8180": true, "http://localhost": true,
		"http://id.example": false, "id.example": false, "http://localhost.id.example": false,
	} {
		if got := isSecureURL(issuer); got != want {
			t.Errorf("%s: got %v", issuer, got)
		}
	}
}

func TestNobodyHasARoleOutsideACall(t *testing.T) {
	if err := Require(t.Context(), commonv1.Role_ROLE_READ_RATES); status.Code(err) != codes.PermissionDenied {
		t.Errorf("got %v", err)
	}
}
