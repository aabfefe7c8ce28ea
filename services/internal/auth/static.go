package auth

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

const badTokensFile fault.Reason = "BAD_TOKENS_FILE"

type staticTokens map[digest]grant

// tokenEntry is one item of a tokens file, which is a YAML list.
type tokenEntry struct {
	Subject string   `yaml:"subject"`
	SHA256  string   `yaml:"sha256"`
	Roles   []string `yaml:"roles,flow"`
	Expires string   `yaml:"expires,omitempty"`
}

// NewToken returns a random token, and the item that admits it, to be appended to a tokens file. A zero expiry is never.
func NewToken(identity Identity, expires time.Time) (token string, item []byte, err error) {
	token = "npfval_" + rand.Text() + rand.Text()
	sum := sha256.Sum256([]byte(token))
	entry := tokenEntry{Subject: identity.Subject, SHA256: hex.EncodeToString(sum[:]), Roles: RoleNames(identity.Roles...)}
	if !expires.IsZero() {
		entry.Expires = expires.UTC().Format(time.RFC3339)
	}
	item, err = yaml.Marshal([]tokenEntry{entry})
	return token, item, err
}

// CheckTokens returns what is wrong with the content of a tokens file.
func CheckTokens(path string, content []byte) error {
	_, err := parseTokens(path, content)
	return err
}

func parseTokens(path string, content []byte) (*staticTokens, error) {
	// Other YAML files fall back on Windows-1251. Here that guess could put a wrong name into the audit log.
	isUTF16 := bytes.HasPrefix(content, []byte{0xff, 0xfe}) || bytes.HasPrefix(content, []byte{0xfe, 0xff})
	if !isUTF16 && !utf8.Valid(content) {
		return nil, fault.Invalid("INVALID_ENCODING", "is not Unicode text").At(fault.Place{File: path}).Fix("save it as UTF-8")
	}
	tokens := staticTokens{}
	document, err := yamldoc.Parse(path, content)
	if problem, ok := errors.AsType[*fault.Error](err); ok && problem.Reason == "EMPTY_FILE" {
		// The last token has been revoked.
		return &tokens, nil
	} else if err != nil {
		return nil, err
	}
	for _, item := range document.Root().Items() {
		keys := item.Map()
		hash := keys.Require("sha256")
		key := readDigest(hash)
		if _, repeated := tokens[key]; repeated && hash.Given() {
			hash.Fail(fault.Invalid(badTokensFile, "repeats an earlier item's").Fix("give each subject a token of its own"))
		}
		tokens[key] = grant{readIdentity(keys), readExpiry(keys.Get("expires"))}
	}
	return &tokens, document.Err()
}

func readDigest(node yamldoc.Node) (key digest) {
	sum, err := hex.DecodeString(node.Text())
	if node.Given() && (err != nil || len(sum) != len(key)) {
		// The value is not shown: the likeliest mistake is the token itself.
		node.Fail(fault.Invalid(badTokensFile, "is not 64 hexadecimal digits").At(fault.Place{Value: "…"}).Fix("write the token's SHA-256, not the token"))
	}
	copy(key[:], sum)
	return key
}

func readIdentity(keys *yamldoc.Map) *Identity {
	subject, roles := keys.Require("subject"), keys.Require("roles")
	identity := &Identity{Subject: strings.TrimSpace(subject.Text())}
	if subject.Given() && identity.Subject == "" {
		subject.Fail(fault.Invalid(badTokensFile, "is empty").Fix("name the holder, for the audit log"))
	}
	for _, name := range roles.OneOrMore() {
		role, problem := ParseRole(name.Text())
		if problem != nil {
			name.Fail(problem)
		}
		identity.Roles = append(identity.Roles, role)
	}
	if roles.Given() && len(identity.Roles) == 0 {
		roles.Fail(fault.Invalid(badTokensFile, "is empty").Fix("list some of %s", strings.Join(RoleNames(allRoles...), ", ")))
	}
	return identity
}

// readExpiry wants a time with its zone: servers in different zones must agree on it.
func readExpiry(node yamldoc.Node) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700"} {
		if expires, err := time.Parse(layout, strings.Replace(node.Text(), " ", "T", 1)); err == nil {
			return expires
		}
	}
	if node.Given() {
		node.Fail(fault.Invalid(badTokensFile, "is not a time with its zone").Fix("write it as 2030-01-31T00:00:00Z"))
	}
	return time.Time{}
}
