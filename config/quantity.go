package config

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Money is an amount with its currency and what it is paid for, written as
// "50000 USD", "30.6 USD/kg" or "29900 USD/ha/yr".
type Money struct {
	Amount   float64
	Currency string // in capitals
	Per      string // such as "kg" or "ha/yr"; empty for a plain sum
}

// UnmarshalText reads the written form.
func (m *Money) UnmarshalText(text []byte) error {
	amount, unit, ok := splitQuantity(string(text))
	currency, per, _ := strings.Cut(strings.ReplaceAll(unit, " ", ""), "/")
	if !ok || currency == "" {
		return errors.New("write an amount and its currency, with a decimal point and no grouping, such as 50000 USD or 30.6 USD/kg")
	}
	*m = Money{Amount: amount, Currency: strings.ToUpper(currency), Per: strings.ToLower(per)}
	return nil
}

// MarshalText gives the written form.
func (m Money) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

func (m Money) String() string {
	return strings.TrimSuffix(fmt.Sprintf("%s %s/%s", plainNumber(m.Amount), m.Currency, m.Per), "/")
}

// Quantity is an amount with its unit, written as "10 ha" or "250 t".
type Quantity struct {
	Amount float64
	Unit   string
}

// UnmarshalText reads the written form.
func (q *Quantity) UnmarshalText(text []byte) error {
	amount, unit, ok := splitQuantity(string(text))
	if !ok {
		return errors.New("write a number and its unit, with a decimal point and no grouping, such as 10 ha or 250 t")
	}
	*q = Quantity{Amount: amount, Unit: unit}
	return nil
}

// MarshalText gives the written form.
func (q Quantity) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

func (q Quantity) String() string { return plainNumber(q.Amount) + " " + q.Unit }

var quantityForm = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([\pL\p{Sc}%].*)$`)

func splitQuantity(text string) (amount float64, unit string, ok bool) {
	text = strings.TrimSpace(text)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return 0, "", false // or 1e6 would be 1 of the unit "e6"
	}
	parts := quantityForm.FindStringSubmatch(text)
	if parts == nil {
		return 0, "", false
	}
	amount, err := strconv.ParseFloat(parts[1], 64)
	return amount, parts[2], err == nil && !math.IsInf(amount, 0)
}

func plainNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
