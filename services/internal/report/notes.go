package report

import (
	_ "embed" // for NotesTemplate
	"regexp"
	"strings"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// NotesTemplate is a file of notes with every key explained and none filled in.
//
//go:embed notes.yaml
var NotesTemplate string

// topic is the key path of a text in the notes.
type topic string

const (
	fundName         topic = "fund.name"
	taxNumber        topic = "fund.tax_number"
	actuaryName      topic = "actuary.name"
	actuaryDetails   topic = "actuary.details"
	professionalBody topic = "actuary.professional_body"
	dataAdjustments  topic = "data.adjustments"
	dataShortcomings topic = "data.shortcomings"
	whyMethods       topic = "methods"
	whyExits         topic = "assumptions.exits"
	whyExpenses      topic = "assumptions.expenses"
	whyPayoutDates   topic = "assumptions.payout_dates"
	whyOther         topic = "assumptions.other"
	whyChanges       topic = "changes"
	events           topic = "events"
	recommendations  topic = "recommendations"
)

var topics = []named[topic]{
	{fundName, tr("Наименование фонда", "The fund’s name")},
	{taxNumber, tr("ИНН фонда", "The fund’s tax number (INN)")},
	{actuaryName, tr("Актуарий", "The actuary’s name")},
	{actuaryDetails, tr("Сведения об актуарии", "The actuary’s details")},
	{professionalBody, tr("Саморегулируемая организация актуариев", "The actuary’s professional body")},
	{dataAdjustments, tr("Корректировки данных и их обоснование", "Adjustments to the data, and their grounds")},
	{dataShortcomings, tr("Несоответствия данных пункту 7 и их влияние", "Where the data fall short of item 7, and the effect")},
	{whyMethods, tr("Обоснование выбора методов", "Grounds for the methods")},
	{whyExits, tr("Обоснование уровня прекращений договоров", "Grounds for the level of terminations")},
	{whyExpenses, tr("Обоснование уровня расходов", "Grounds for the level of expenses")},
	{whyPayoutDates, tr("Обоснование предполагаемых дат назначения выплат", "Grounds for the expected dates of first payment")},
	{whyOther, tr("Обоснование иных предположений", "Grounds for the other assumptions")},
	{whyChanges, tr("Обоснование изменений методов и предположений", "Grounds for the changes of methods and assumptions")},
	{events, tr("События, способные изменить величину обязательств", "Events that could move the liability")},
	{recommendations, tr("Рекомендации актуария", "The actuary’s recommendations")},
}

// notes are the actuary's own words.
type notes struct {
	reportDate, firstValuation calendar.Date
	// texts holds paragraphs, and nothing for a topic that was left empty.
	texts map[topic][]doc.Text
}

func (n notes) line(t topic) doc.Text { return doc.Join(" ", n.texts[t]...) }

func readNotes(file *commonv1.File, date calendar.Date) (notes, error) {
	n := notes{texts: map[topic][]doc.Text{}}
	if file == nil {
		return n, nil
	}
	document, err := yamldoc.Parse(file.GetName(), file.GetContent())
	if err != nil {
		return n, err
	}
	top := document.Root().Map()
	if node := top.Get("report_date"); filled(node) {
		if n.reportDate = node.Date(); n.reportDate < date {
			node.Fail(fault.Invalid("REPORT_DATE_TOO_EARLY", "is before the valuation date, %s", date).Fix("give the day the report is drawn up"))
		}
	}
	if node := top.Get("first_valuation_date"); filled(node) {
		if n.firstValuation = node.Date(); n.firstValuation > date {
			node.Fail(fault.Invalid("FIRST_VALUATION_TOO_LATE", "is after the valuation date, %s", date).Fix("correct it, or leave it empty"))
		}
	}
	groups := map[string]*yamldoc.Map{}
	for _, t := range topics {
		group, key, nested := strings.Cut(string(t.key), ".")
		node := top.Get(group)
		if nested && filled(node) {
			if groups[group] == nil {
				groups[group] = node.Map()
			}
			node = groups[group].Get(key)
		}
		if !filled(node) {
			continue
		}
		for _, item := range node.OneOrMore() {
			n.texts[t.key] = append(n.texts[t.key], paragraphs(item)...)
		}
		if number := n.line(t.key); t.key == taxNumber && !number.IsZero() && (!isTaxNumber(number.RU) || number.EN != number.RU) {
			node.Fail(fault.Invalid("INVALID_TAX_NUMBER", "is not an organisation's INN: ten digits, the last of them a check digit").
				Fix("copy it from the fund's registration"))
		}
	}
	return n, document.Err()
}

func filled(node yamldoc.Node) bool { return node.Given() && !node.IsNull() }

var blankLine = regexp.MustCompile(`\n\s*\n`)

// paragraphs reads a text, or a pair of them under ru and en. One of a pair stands in for the other.
func paragraphs(node yamldoc.Node) (texts []doc.Text) {
	read := func(node yamldoc.Node) string {
		if !filled(node) {
			return ""
		}
		return strings.TrimSpace(node.Text())
	}
	var ru, en string
	if node.IsMap() {
		pair := node.Map()
		ru, en = read(pair.Get("ru")), read(pair.Get("en"))
	} else {
		ru = read(node)
	}
	if ru != "" && en != "" {
		return []doc.Text{tr(ru, en)}
	}
	for _, paragraph := range blankLine.Split(ru+en, -1) {
		if paragraph != "" {
			texts = append(texts, doc.Same(paragraph))
		}
	}
	return texts
}

func isTaxNumber(text string) bool {
	weights := [...]int{2, 4, 10, 3, 5, 9, 4, 6, 8}
	if len(text) != len(weights)+1 || strings.Trim(text, "0123456789") != "" {
		return false
	}
	sum := 0
	for i, weight := range weights {
		sum += weight * int(text[i]-'0')
	}
	return sum%11%10 == int(text[len(weights)]-'0')
}

func inNotes(key topic) doc.Text {
	return tr("пояснения: %s", "notes: %s").With(doc.Code(string(key)))
}

// statement adds the actuary's words on a topic, or marks them as missing.
func (b *builder) statement(s *doc.Section, t topic) {
	if texts := b.notes.texts[t]; len(texts) > 0 {
		if title := nameOf(topics, t); title != s.Title {
			s.Heading(title)
		}
		s.Add(doc.Block{Statement: texts})
		return
	}
	b.missing(s, nameOf(topics, t), inNotes(t))
}
