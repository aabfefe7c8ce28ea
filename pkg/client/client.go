// Package client asks an npfval server for discount rates and exchange rates.
//
// It is a thin layer over the generated clients in pkg/gen: it sets up TLS, the token, load balancing and retries,
// and takes typed dates and currencies. Any generated client can be made on [Client.Conn].
package client

import (
	"context"
	"crypto/tls"
	"math"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// Config says how to reach a server. The zero Config uses TLS with the system's authorities, and sends no token.
type Config struct {
	// Token is a bearer token with the role read_rates.
	Token string
	// TLS replaces the usual settings, to trust other authorities or to present a certificate.
	TLS *tls.Config
	// Plaintext turns TLS off, for the token too.
	Plaintext bool
	// DialOptions are applied last, and so can override the rest.
	DialOptions []grpc.DialOption
}

// Client is safe for concurrent use. Make one and keep it.
type Client struct {
	conn   *grpc.ClientConn
	curves curvev1.CurveServiceClient
	market *curvev1.MarketInputs
}

// serviceConfig spreads calls over all of a name's addresses. Every call of the curve service may be repeated.
const serviceConfig = `{
	"loadBalancingConfig": [{"round_robin": {}}],
	"methodConfig": [{
		"name": [{"service": "npfval.curve.v1.CurveService"}],
		"retryPolicy": {
			"maxAttempts": 4, "initialBackoff": "0.1s", "maxBackoff": "2s", "backoffMultiplier": 3,
			"retryableStatusCodes": ["UNAVAILABLE"]
		}
	}]
}`

const largestMessage = 64 << 20

// New returns a client of the server at a gRPC target, such as "npfval:9090". It connects on the first call.
func New(target string, config Config) (*Client, error) {
	transport := credentials.NewTLS(config.TLS)
	if config.Plaintext {
		transport = insecure.NewCredentials()
	}
	options := []grpc.DialOption{
		grpc.WithTransportCredentials(transport), grpc.WithDefaultServiceConfig(serviceConfig),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(largestMessage)),
	}
	if config.Token != "" {
		options = append(options, grpc.WithPerRPCCredentials(bearer{config.Token, !config.Plaintext}))
	}
	conn, err := grpc.NewClient(target, append(options, config.DialOptions...)...)
	if err != nil {
		return nil, err
	}
	return &Client{conn: conn, curves: curvev1.NewCurveServiceClient(conn)}, nil
}

type bearer struct {
	token    string
	needsTLS bool
}

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + b.token}, nil
}

func (b bearer) RequireTransportSecurity() bool { return b.needsTLS }

// Close ends the connection, also for the clients that Pin has made from this one.
func (c *Client) Close() error { return c.conn.Close() }

// Conn returns the connection, for the generated clients.
func (c *Client) Conn() grpc.ClientConnInterface { return c.conn }

// Rates returns the discount rates and factors of 836-P 5.14 for terms in months. Show its warnings to whoever reads the result.
func (c *Client) Rates(ctx context.Context, code currency.Code, date calendar.Date, months ...int) (*curvev1.QueryRatesResponse, error) {
	request := &curvev1.QueryRatesRequest{Currency: string(code), Date: date.String(), Market: c.market}
	for _, term := range months {
		// A term past the field's range stays out of the server's range, and is refused there.
		request.Months = append(request.Months, int32(max(min(term, math.MaxInt32), math.MinInt32)))
	}
	return c.curves.QueryRates(ctx, request)
}

// RatesOn is Rates for the dates of payments.
func (c *Client) RatesOn(ctx context.Context, code currency.Code, date calendar.Date, payments ...calendar.Date) (*curvev1.QueryRatesResponse, error) {
	request := &curvev1.QueryRatesRequest{Currency: string(code), Date: date.String(), Market: c.market}
	for _, payment := range payments {
		request.PaymentDates = append(request.PaymentDates, payment.String())
	}
	return c.curves.QueryRates(ctx, request)
}

// ExchangeRate returns the official rouble rate in force on a date.
func (c *Client) ExchangeRate(ctx context.Context, code currency.Code, date calendar.Date) (*curvev1.ExchangeRate, error) {
	return c.curves.GetExchangeRate(ctx, &curvev1.GetExchangeRateRequest{Currency: string(code), Date: date.String(), Market: c.market})
}

// Snapshot pins the market on a date. Keep its name with a result, and give it to Pin to get the same rates again.
func (c *Client) Snapshot(ctx context.Context, date calendar.Date) (*curvev1.Snapshot, error) {
	return c.curves.CreateSnapshot(ctx, &curvev1.CreateSnapshotRequest{Date: date.String(), Market: c.market})
}

// Pin returns a client on the same connection that answers from a snapshot, whatever is imported later.
func (c *Client) Pin(snapshotName string) *Client {
	return &Client{conn: c.conn, curves: c.curves, market: &curvev1.MarketInputs{Snapshot: snapshotName}}
}

// Problems returns what a refused call says is wrong, each with a reason for programs, such as STALE_CURVE.
func Problems(err error) []*commonv1.Problem {
	var problems []*commonv1.Problem
	for _, detail := range status.Convert(err).Details() {
		if problem, ok := detail.(*commonv1.Problem); ok {
			problems = append(problems, problem)
		}
	}
	return problems
}
