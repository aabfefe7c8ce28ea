// Client discounts a million roubles over 1, 10 and 30 years with rates from a running npfval server.
//
//	go run ./examples/client -server 127.0.0.1:9090 -date 2022-12-31
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/client"
	"github.com/npfval/npfval/pkg/currency"
)

func main() {
	server := flag.String("server", "127.0.0.1:9090", "the server's gRPC address")
	useTLS := flag.Bool("tls", false, "connect over TLS")
	date := calendar.MustParse("2022-12-31")
	flag.TextVar(&date, "date", date, "the valuation date")
	flag.Parse()
	if err := discount(*server, client.Config{Plaintext: !*useTLS, Token: os.Getenv("NPFVAL_TOKEN")}, date); err != nil {
		log.Fatal(err)
	}
}

func discount(server string, config client.Config, date calendar.Date) error {
	npfval, err := client.New(server, config)
	if err != nil {
		return err
	}
	defer npfval.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()

	reply, err := npfval.Rates(ctx, currency.RUB, date, 12, 120, 360)
	if err != nil {
		return err
	}
	for _, warning := range reply.GetWarnings() {
		log.Println("warning:", warning.GetMessage())
	}
	for _, rate := range reply.GetRates() {
		fmt.Printf("1,000,000 in %d months is worth %.2f at %.4f %%\n", rate.GetMonths(), 1e6*rate.GetDiscountFactor(), 100*rate.GetRate())
	}
	return nil
}
