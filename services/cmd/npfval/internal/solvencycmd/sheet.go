package solvencycmd

import (
	"errors"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// A sheet is a YAML file of figures. Its keys are the fields of a request's inputs, so a file and a REST call
// take the same names, and the service alone decides what is missing or contradictory.
type sheet struct {
	doc *yamldoc.Document
}

func readSheet(path string, inputs proto.Message) (sheet, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return sheet{}, err
	}
	doc, err := yamldoc.Parse(file.GetName(), file.GetContent())
	if err != nil {
		return sheet{}, err
	}
	fill(inputs.ProtoReflect(), doc.Root())
	return sheet{doc}, doc.Err()
}

// fill reads a message whose fields are strings, such messages, and lists of them.
func fill(message protoreflect.Message, node yamldoc.Node) {
	keys, fields := node.Map(), message.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		switch value := keys.Get(string(field.Name())); {
		case !value.Given():
		case field.IsList():
			for _, item := range value.Items() {
				fill(message.Mutable(field).List().AppendMutable().Message(), item)
			}
		case field.Message() != nil:
			fill(message.Mutable(field).Message(), value)
		default:
			message.Set(field, protoreflect.ValueOfString(text(field.Name(), value)))
		}
	}
}

func text(key protoreflect.Name, value yamldoc.Node) string {
	switch key {
	case "name":
		return value.Text()
	case "materiality", "norm_rate", "share_in_force":
		return value.DecimalFraction().String()
	}
	return value.Decimal().String()
}

// place gives the faults of a call their lines in the sheet. A fault that names a file concerns the earlier result.
func (s sheet) place(err error, resultPath string) error {
	faults := fault.All(rpcerror.FromStatus(err))
	if len(faults) == 0 {
		return err
	}
	var elsewhere []error
	for _, e := range faults {
		if e.Place.File != "" {
			e.Place.File = resultPath
		}
		if e.Place.File != "" || e.Place.Column == "" {
			elsewhere = append(elsewhere, e)
		} else {
			s.doc.Root().Report(e)
		}
	}
	return errors.Join(s.doc.Err(), errors.Join(elsewhere...))
}
