package servecmd

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/auth"
)

func tokenCommand() *cobra.Command {
	var (
		path     string
		roles    []string
		validFor time.Duration
	)
	cmd := &cobra.Command{
		Use:   "token SUBJECT",
		Short: "Make a static token",
		Long: "Make a random token for SUBJECT, add its hash to the tokens file, and print it. It is shown only this once.\n" +
			"A server that reads the file accepts the token within a second. To revoke it, delete its item from the file.",
		Example:           "  npfval token treasury --role read_rates --tokens-file tokens.yaml",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			identity := auth.Identity{Subject: args[0]}
			for _, name := range roles {
				role, problem := auth.ParseRole(name)
				if problem != nil {
					return problem.Field("--role", name)
				}
				identity.Roles = append(identity.Roles, role)
			}
			var expires time.Time
			if validFor < 0 {
				return cli.Usage("is negative").Field("--valid-for", validFor.String())
			} else if validFor > 0 {
				expires = time.Now().Add(validFor)
			}
			token, item, err := auth.NewToken(identity, expires)
			if err != nil {
				return err
			}
			if err := appendToken(path, item); err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), token)
			return err
		},
	}
	names := auth.RoleNames(auth.Anonymous.Roles...)
	cmd.Flags().StringVar(&path, "tokens-file", "", "YAML `file` to add the token to; made if absent")
	cmd.Flags().StringSliceVar(&roles, "role", nil, "`role` to give: "+strings.Join(names, ", ")+"; repeats")
	cmd.Flags().DurationVar(&validFor, "valid-for", 0, "how long the token lasts, such as 720h; 0 for ever")
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("tokens-file"), cmd.MarkFlagRequired("role"),
		cmd.RegisterFlagCompletionFunc("role", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))))
	return cmd
}

// appendToken leaves the file as it is unless it will still be sound with the new item.
func appendToken(path string, item []byte) error {
	unwritable := func(err error) error {
		return cli.Usage("cannot be written: %v", errors.Unwrap(err)).Field("--tokens-file", path)
	}
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return unwritable(err)
	}
	if len(content) > 0 && !bytes.HasSuffix(content, []byte("\n")) {
		item = append([]byte("\n"), item...)
	}
	if err := auth.CheckTokens(path, append(content, item...)); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return unwritable(err)
	}
	_, err = file.Write(item)
	return errors.Join(err, file.Close())
}
