package report

// russianChecks describes the data checks by their names.
var russianChecks = map[string]string{}

// russianReasons names the causes of findings and warnings.
var russianReasons = map[string]string{}
