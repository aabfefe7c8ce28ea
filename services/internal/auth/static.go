package auth

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/fault"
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
	unreadable := func(cause string) error {
		return fault.Invalid(badTokensFile, "%s", cause).At(fault.Place{File: path}).
			Fix("write one YAML list, in UTF-8, of items with the keys subject, sha256, roles and expires, as `npfval token` does")
	}
	decoder := yaml.NewDecoder(bytes.NewReader(decodeText(content)))
	decoder.KnownFields(true)
	var entries []tokenEntry
	if err := decoder.Decode(&entries); err != nil && !errors.Is(err, io.EOF) {
		return nil, unreadable(strings.NewReplacer(" in type auth.tokenEntry", "", "[]auth.tokenEntry", "a list", "auth.tokenEntry", "an item").Replace(err.Error()))
	}
	var more []tokenEntry
	if err := decoder.Decode(&more); len(more) > 0 || err != nil && !errors.Is(err, io.EOF) {
		return nil, unreadable("holds more than one YAML document")
	}
	tokens := staticTokens{}
	for i, entry := range entries {
		key, grant, problem := entry.parse()
		if _, repeated := tokens[key]; repeated && problem == nil {
			problem = fault.Invalid(badTokensFile, "repeats an earlier item's").Field("sha256", "").Fix("give each subject a token of its own")
		}
		if problem != nil {
			problem.Place.Column = fmt.Sprintf("item %d, %s", i+1, problem.Place.Column)
			return nil, problem.At(fault.Place{File: path})
		}
		tokens[key] = grant
	}
	return &tokens, nil
}

func (e tokenEntry) parse() (key digest, g grant, problem *fault.Error) {
	g.identity = &Identity{Subject: strings.TrimSpace(e.Subject)}
	if g.identity.Subject == "" {
		return key, g, fault.Invalid(badTokensFile, "is missing").Field("subject", "").Fix("name the holder, for the audit log")
	}
	sum, err := hex.DecodeString(e.SHA256)
	if err != nil || len(sum) != len(key) {
		// The value is not shown: the likeliest mistake is the token itself.
		return key, g, fault.Invalid(badTokensFile, "is not 64 hexadecimal digits").Field("sha256", "").Fix("write the token's SHA-256, not the token")
	}
	if len(e.Roles) == 0 {
		return key, g, fault.Invalid(badTokensFile, "is missing").Field("roles", "").Fix("list some of %s", strings.Join(RoleNames(allRoles...), ", "))
	}
	for _, name := range e.Roles {
		role, problem := ParseRole(name)
		if problem != nil {
			return key, g, problem
		}
		g.identity.Roles = append(g.identity.Roles, role)
	}
	if e.Expires != "" {
		if g.expires, err = time.Parse(time.RFC3339, e.Expires); err != nil {
			return key, g, fault.Invalid(badTokensFile, "is not a time").Field("expires", e.Expires).Fix("write it as 2030-01-31T00:00:00Z")
		}
	}
	return digest(sum), g, nil
}
