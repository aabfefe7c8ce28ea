// Package solvency serves SolvencyService.
package solvency

import (
	"google.golang.org/grpc"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

type server struct {
	solvencyv1.UnimplementedSolvencyServiceServer
}

// Register adds SolvencyService to a server.
func Register(registrar grpc.ServiceRegistrar) {
	solvencyv1.RegisterSolvencyServiceServer(registrar, &server{})
}
