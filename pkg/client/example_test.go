package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/client"
	"github.com/npfval/npfval/pkg/currency"
)

// A result can be reproduced from the name of the snapshot that it was made with.
// examples/client is a whole program to run against a server.
func ExampleClient_Pin() {
	ctx, date := context.Background(), calendar.MustParse("2022-12-31")
	npfval, err := client.New("localhost:9090", client.Config{Plaintext: true})
	if err != nil {
		log.Fatal(err)
	}
	defer npfval.Close()

	snapshot, err := npfval.Snapshot(ctx, date)
	if err != nil {
		log.Fatal(err)
	}
	reply, err := npfval.Pin(snapshot.GetName()).Rates(ctx, currency.RUB, date, 12, 120)
	if err != nil {
		log.Fatal(err)
	}
	for _, rate := range reply.GetRates() {
		fmt.Println(snapshot.GetName(), rate.GetMonths(), rate.GetDiscountFactor())
	}
}
