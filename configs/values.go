package configs

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	errBudget     = errors.New("give a number of URLs, at least 1, or all")
	errDegree     = errors.New("give the most links that a page has, at least 1, or leave it out")
	errWhole      = errors.New("give a whole number, such as 16")
	errSeed       = errors.New("give a whole number from 0 to 18446744073709551615")
	errNumber     = errors.New("give a number, with a point before any decimals, such as 0.5")
	errDuration   = errors.New("give a time such as 30s, 500ms or 2m")
	errBool       = errors.New("give true or false")
	errBasicAuth  = errors.New("basic-auth has no colon; write it as USER:PASSWORD")
	errStdinTwice = errors.New("- is given twice, but stdin can be read only once; name a file")
	errNATSPair   = errors.New("only one of nats-cert and nats-key is given; give both or neither")
)

// A Budget is the most URLs that a run may consult. Zero means not given.
type Budget int

// All is the budget without a limit. It is larger than any other.
const All Budget = math.MaxInt

// parseBudget takes "all", or a number from 1 such as 2000, 2,000 or 2_000.
func parseBudget(text string) (Budget, error) {
	if strings.EqualFold(strings.TrimSpace(text), "all") {
		return All, nil
	}
	n, err := parseInt(text)
	if err != nil || n < 1 {
		return 0, errBudget
	}
	return Budget(n), nil
}

// String returns "all" or the number.
func (b Budget) String() string {
	if b == All {
		return "all"
	}
	return strconv.Itoa(int(b))
}

// MarshalJSON writes "all" or the number.
func (b Budget) MarshalJSON() ([]byte, error) {
	if b == All {
		return []byte(`"all"`), nil
	}
	return []byte(b.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (b *Budget) UnmarshalJSON(data []byte) (err error) {
	switch text := strings.Trim(string(data), `"`); text {
	case "null":
	case "0":
		*b = 0
	default:
		*b, err = parseBudget(text)
	}
	return err
}

// thousands matches digits in groups of three. A point is no separator here,
// since 2.000 could as well be two.
var thousands = regexp.MustCompile(`^[1-9]\d{0,2}([,_' \x{a0}\x{202f}]\d{3})+$`)

func ungroup(text string) string {
	if text = strings.TrimSpace(text); !thousands.MatchString(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
}

func parseInt(text string) (int, error) {
	n, err := strconv.Atoi(ungroup(text))
	if err != nil {
		return 0, errWhole
	}
	return n, nil
}

func parseDegree(text string) (int, error) {
	n, err := parseInt(text)
	if err != nil || n < 1 {
		return 0, errDegree
	}
	return n, nil
}

var errKeep = errors.New("give a number of runs, 1 or more, such as 7")

func parseKeep(text string) (int, error) {
	n, err := parseInt(text)
	if err != nil || n < 1 {
		return 0, errKeep
	}
	return n, nil
}

func parseSeed(text string) (*uint64, error) {
	n, err := strconv.ParseUint(ungroup(text), 10, 64)
	if err != nil {
		return nil, errSeed
	}
	return &n, nil
}

func parseFloat(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return 0, errNumber
	}
	return x, nil
}

// parseShare also takes a percentage.
func parseShare(text string) (float64, error) {
	if percent, ok := strings.CutSuffix(strings.TrimSpace(text), "%"); ok {
		text = strings.TrimSpace(percent) + "e-2"
	}
	return parseFloat(text)
}

func parseRate(text string) (*float64, error) {
	x, err := parseFloat(text)
	return &x, err
}

// parseDuration takes a bare number for seconds.
func parseDuration(text string) (time.Duration, error) {
	text = strings.ReplaceAll(text, " ", "")
	d, err := time.ParseDuration(text)
	if _, notBare := parseFloat(text); notBare == nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil {
		return 0, errDuration
	}
	return d, nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, errBool
}

// A value is a pflag.Value that parses into a field.
type value[T any] struct {
	field *T
	kind  string
	parse func(string) (T, error)
	show  func(T) string // nil for a setting whose zero means not given
}

func (v value[T]) Set(text string) error {
	parsed, err := v.parse(text)
	if err == nil {
		*v.field = parsed
	}
	return err
}

func (v value[T]) Type() string { return v.kind }

func (v value[T]) String() string {
	if v.show == nil {
		return ""
	}
	return v.show(*v.field)
}

// urlFiles is the flag --urls. Its first use replaces the default, and later ones add to it.
type urlFiles struct {
	settings *Settings
	given    []string
}

func (u *urlFiles) Set(name string) error {
	u.given = append(u.given, name)
	u.settings.setURLFiles(u.given)
	return nil
}

func (u *urlFiles) Type() string   { return "string" }
func (u *urlFiles) String() string { return u.settings.URLs }

func showFloat(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func parseMaxDepth(text string) (int, error) {
	clicks, err := parseInt(text)
	if err == nil && (clicks < 1 || clicks > math.MaxInt32) {
		err = errors.New("give a number of clicks, from 1 up")
	}
	return clicks, err
}
